"""The root's rank, as a `Searcher`. A subclass supplies the network."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import reduce

from ...native.kernel import Array
from ..candidates import Candidate, candidates
from ..contract import UNPROVEN, Game
from ..proving import prove_moves
from ..searcher import UNLIMITED, Searcher
from ..settings import Settings
from ..tree import ROOT_NODE, Tree
from . import ALGORITHMS
from .history import set_policies
from .jobs import DEPTH
from .shard import Shard, child_key, follow_plan, fullness, home_rank, probe, with_jobs

KEEP_BELOW = 1 / 3  # no node is freed by itself, so a table fuller than this is emptied
LINES, LINE_LENGTH = 8, 20  # each further move of the lines is a question to the other ranks


class DistributedSearcher(Searcher, ABC):
    """`tree` is this rank's shard, whose root and its moves read like any tree's."""

    shard: Shard

    def __init__(self, game: Game, settings: Settings, algorithm: str, ranks: int) -> None:
        self.algorithm, self.ranks, self._epoch = algorithm, ranks, 0
        super().__init__(game, settings)

    @abstractmethod
    def _new_shard(self, megabytes: int) -> Shard:
        """Return what this process holds of a tree of that size."""

    @abstractmethod
    def _compile_network(self) -> None: ...

    @abstractmethod
    def _carry_out_plan(self) -> None:
        """Search until every job is home."""

    @abstractmethod
    def entries(self, keys: list[int]) -> list[Array]:
        """Between searches, return `shard.entry` for each key, from its home."""

    def _new_tree(self, settings: Settings) -> Tree:
        self.shard = self._new_shard(settings["memory"])
        return self.shard.tree

    def configure(self, settings: Settings) -> None:
        depth = min(settings["depth_limit"], DEPTH)
        limits = {"threads": 1, "prune_tree": False, "transpositions": False, "depth_limit": depth}
        # A leaf's evaluation and its expansion are two jobs here, but on the same rank.
        limits["expand_threshold"] = max(settings["expand_threshold"], 1)
        super().configure(settings.changed(limits))
        plan, jobs = self.shard.plan, self.ranks * settings["jobs_per_rank"]
        plan["algorithm"], plan["ranks"] = ALGORITHMS.index(self.algorithm), self.ranks
        plan["jobs"], plan["job_playouts"] = jobs, settings["job_playouts"]
        self.shard = with_jobs(self.shard, jobs)

    def compile(self) -> None:
        self.forget()
        probe(self.shard.slots, self._epoch, home_rank(child_key(0, 0), 1))
        if self._game.solve:
            prove_moves(self.root, *self._workers[0], self.tree, 1)
        self._compile_network()

    def forget(self) -> None:
        self.stop()
        self._epoch += 1
        self.shard.plan["epoch"], self.shard.plan["root_key"] = self._epoch, 0
        follow_plan(self.shard)

    def advance(
        self, moves: Iterable[int] | None, seconds: float = math.inf, only_if_proven: bool = False
    ) -> None:
        """A key stands for the whole line of moves, so only the new root has to move, to here."""
        self.stop()
        if moves is None or not self._settings["reuse_tree"]:
            return self.forget()
        line, nodes = list(moves), self.tree.nodes
        if line:
            key = reduce(child_key, line, self.root_key)
            found = self.entries([key])[0] if self.fullness < KEEP_BELOW else None
            if found is None or len(found) < 2:
                return self.forget()
            self._adopt(key, found)
        root = nodes[ROOT_NODE]
        if not root["child_count"] or (only_if_proven and not root["proven"]):
            self.forget()
        elif line:
            nodes[ROOT_NODE]["proven"] = UNPROVEN  # until its children show which move earns it

    def _adopt(self, key: int, found: Array) -> None:
        tree, first = self.tree, int(self.tree.counters["used"])
        edges = slice(first, first + len(found) - 1)
        tree.nodes[ROOT_NODE], tree.nodes[edges] = found["node"][0], found["node"][1:]
        tree.nodes[ROOT_NODE]["first_child"], tree.amaf[edges] = first, found["amaf"][1:]
        tree.counters["used"], self.shard.plan["root_key"] = edges.stop, key
        tree.counters["restriction"] = 0

    def start(
        self, playouts: int | None = None, changes: Mapping[str, object] = {}, pauses: bool = False
    ) -> None:
        self.stop()
        set_policies(self.shard.plan, self._settings.changed(changes))
        self.shard.plan["ends_when_solved"] = not playouts
        follow_plan(self.shard)
        self.tree.counters["playouts_left"] = playouts or UNLIMITED
        sim = self._workers[0][1]
        sim["finished"] = sim["stop"] = 0
        self._running.append(self._pool.submit(self._run))

    def _run(self) -> None:
        self._carry_out_plan()
        self.tree.counters["playouts_left"] = 0  # it has ended, and not paused

    def candidates(self, limit: int | None = None, lines: bool = False) -> list[Candidate]:
        """Lines go past their first move only between searches, when ranks can be asked."""
        moves = super().candidates(limit)
        if not lines or self._running:
            return moves
        ends = {at: child_key(self.root_key, move.move) for at, move in enumerate(moves[:LINES])}
        for _ in range(LINE_LENGTH - 1):
            entries = self.entries(list(ends.values())) if ends else []
            for at, found in zip(list(ends), entries, strict=True):
                key = ends.pop(at)
                best = candidates(self.tree._replace(nodes=found["node"]), 1) if len(found) else []
                if best and best[0].visits:
                    moves[at] = replace(moves[at], line=(*moves[at].line, best[0].move))
                    ends[at] = child_key(key, best[0].move)
        return moves

    @property
    def root_key(self) -> int:
        return int(self.shard.plan["root_key"])

    @property
    def fullness(self) -> float:
        """That of this rank, which the hash makes much like any other's."""
        return fullness(self.shard)
