"""A search on simulated ranks. Its time is virtual, so with given costs a seed repeats exactly."""

import ctypes
import math
import time
from collections.abc import Callable, Mapping
from dataclasses import replace

from ...errors import InputError
from ...native.intrinsics import function_address
from ...native.kernel import Array
from ..budget import Budget
from ..candidates import Candidate
from ..contract import Game
from ..settings import Settings
from .costs import HANDLERS, Costs
from .jobs import REPORT
from .queues import launch_jobs
from .searcher import DistributedSearcher
from .shard import Shard, entry, new_shard
from .simulated_network import new_network, run_network

MEASURING_SECONDS = 1.0
LEAST_COST = 0.01  # microseconds


class SimulatedSearcher(DistributedSearcher):
    def __init__(
        self, game: Game, settings: Settings, algorithm: str, ranks: int, costs: Costs
    ) -> None:
        self.costs, self._deadline, self._clock = costs, math.inf, 0
        if costs.unknown and not hasattr(time, "CLOCK_MONOTONIC"):
            raise InputError(f"this system can't time {', '.join(costs.unknown)}; give the costs")
        super().__init__(game, settings, algorithm, ranks)

    def _new_shard(self, megabytes: int) -> Shard:
        return new_shard(megabytes, self.ranks)

    def _compile_network(self) -> None:
        self.tree.counters["playouts_left"] = 0
        self._carry_out_plan()

    def _carry_out_plan(self) -> None:
        self._network = network = new_network(self.ranks, self._deadline * 1e6)
        timing = network.timing
        timing["handler_costs"] = [getattr(self.costs, name) or 1 for name in HANDLERS]
        for name in ("message", "kilobyte", "latency"):
            timing[name] = getattr(self.costs, name)
        if self._clock:
            timing["clock"], timing["clock_id"] = self._clock, time.CLOCK_MONOTONIC
        launch_jobs(self.shard, network.processes[0]["queues"])
        run_network(self.root, *self._workers[0], self.shard, network)

    def entries(self, keys: list[int]) -> list[Array]:
        return [entry(self.shard, key) for key in keys]

    def search(
        self,
        budget: Budget,
        interrupted: Callable[[], bool] = lambda: False,
        started: float | None = None,
        changes: Mapping[str, object] = {},
    ) -> list[Candidate]:
        """The budget's seconds are virtual. Costs that are not known yet are measured first."""
        if self.costs.unknown:
            self.measure_costs()
        self.stop()
        self._deadline = budget.seconds if budget.usual is None else budget.usual
        try:
            return super().search(Budget(budget.playouts), interrupted, None, changes)
        finally:
            self._deadline = math.inf

    def measure_costs(self, seconds: float = MEASURING_SECONDS) -> None:
        """Time the handlers whose costs are unknown, in a search of the root that is not kept."""
        self.forget()
        self._clock = function_address(ctypes.CDLL(None), "clock_gettime")
        super().search(Budget(seconds=seconds))
        self._clock, timing = 0, self._network.timing
        means = dict[str, float](
            zip(HANDLERS, timing["measured"] / timing["handled"].clip(1), strict=True)
        )
        measured = {name: max(float(means[name]), LEAST_COST) for name in self.costs.unknown}
        self.costs = replace(self.costs, **measured)
        self.forget()

    @property
    def seconds(self) -> float:
        """How long the latest search took, until its last job was home."""
        return float(self._network.processes[0]["now"]) / 1e6

    @property
    def reports(self) -> int:
        """How often, in the latest search, a result went from a node to its parent."""
        return int(self._network.timing["handled"][REPORT])

    @property
    def messages(self) -> int:
        return int(self._network.timing["messages"])
