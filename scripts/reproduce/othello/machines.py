"""The two simulated machines that the experiments run on: the paper's, and ours."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ....engine.othello.player import OthelloPlayer
from ....engine.player import Arrays
from ....engine.search.distributed.costs import Costs
from ...cli.distributed import simulated
from ...cli.options import choose

VARIANTS = ("loss", "thompson", "none")
# Measured by `bench othello --preset plain --distributed mp-mcts`, and fixed so that runs repeat.
OUR_HANDLER_COSTS = {"search": 0.3, "report": 0.3, "expand": 0.5, "playout": 1.5}


@dataclass(frozen=True)
class Machine:
    name: str
    costs: Costs
    seconds: float  # virtual, for a move
    changes: Sequence[str] = ()

    def changed(self, changes: Sequence[str]) -> "Machine":
        return replace(self, changes=(*self.changes, *changes))

    def player(self, weights: Arrays, ranks: int, variant: str, seed: int) -> OthelloPlayer:
        playouts = self.seconds * 1e6 / (self.costs.playout or 1)  # of a rank, at most
        changes = "reuse_tree=false", "jobs_per_rank=3", *self.changes, f"virtual_reward={variant}"
        options = {"memory": int(min(32 + playouts / 80, 1024)), "seed": seed}
        settings = choose("othello", preset="plain", changes=changes, **options).settings
        return OthelloPlayer(weights, settings, simulated("mp-mcts", ranks, self.costs))


def our_machine(costs: Costs, seconds: float) -> Machine:
    known = replace(costs, **{name: OUR_HANDLER_COSTS[name] for name in costs.unknown})
    return Machine("our costs", known, seconds)


# The paper gives no costs and no threshold. These are fitted to its figures 8 and 9 and its
# timings, and not to its matches.
PAPERS_MACHINE = Machine(
    "the paper's costs", Costs(500, 200, 500, 6500, 30, 0, 0), 1.0, ("expand_threshold=40",)
)
