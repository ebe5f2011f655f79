"""Runs the search on threads. Python only watches the clock and sets the stop flags."""

import math
import os
import time
from collections.abc import Callable, Collection, Iterable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait

import numpy as np

from ..errors import InputError
from ..native.kernel import Array, Record, new_record
from ..native.memory import point_to
from .budget import Budget
from .candidates import Candidate, candidates
from .compaction import keep_subtree, prune
from .contract import AT_MOST, REST, SIMULATION, UNPROVEN, Game, Simulation, State
from .machine import available_cores
from .proving import prove_moves
from .restriction import new_restriction
from .selection import pack_tree_policy
from .settings import Settings
from .simulation import run_simulations
from .tree import ROOT_NODE, Tree, children, clear, move_nodes, new_tree

UNLIMITED = 1 << 62
POLL_SECONDS = 0.02
COMPACT_SECONDS = 20e-9  # a cautious cost of `keep_subtree`, for each node in the arena


class Searcher:
    """One tree and its threads. The owner sets `root` between searches, and keeps the tree in step
    with it by `advance` or `forget`."""

    def __init__(self, game: Game, settings: Settings) -> None:
        self.root = new_record(game.root)
        self._game = game
        self._buffer: Array | None = None
        self._running: list[Future[None]] = []
        self._process = os.getpid()
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        """Take new settings and start a new tree."""
        self.stop()
        old: Settings | None = getattr(self, "_settings", None)
        if old is None or any(old[name] != settings[name] for name in ("memory", "transpositions")):
            try:
                self.tree = self._new_tree(settings)
            except MemoryError:
                raise InputError(f"memory: there is no room for {settings['memory']} MB") from None
        self.tree.counters["has_lead"] = self._game.has_lead
        if old is None or old["seed"] != settings["seed"]:
            self._seeds = np.random.default_rng(settings["seed"])
        threads = settings["threads"] or available_cores()
        self._workers = [self.new_workspace() for _ in range(threads)]
        self._pool = ThreadPoolExecutor(threads, "search")
        self._tree_policy = pack_tree_policy(settings)
        self._settings = settings
        self.forget()

    def _new_tree(self, settings: Settings) -> Tree:
        return new_tree(settings["memory"], settings["transpositions"])

    def share(self, buffer: Array) -> None:
        """Point the root's `buffer` at bytes that won't change, on every thread or rank."""
        self._buffer = buffer
        point_to(self.root["buffer"], buffer)

    @property
    def states(self) -> list[Record]:
        """The states of this process's threads, in which a game may gather statistics."""
        return [state for state, _ in self._workers]

    def new_workspace(self) -> tuple[State, Simulation]:
        """Return a state and a simulation record with a random stream of its own."""
        sim = new_record(SIMULATION)
        sim["rng"]["state"] = self._seeds.integers(2**63)
        return new_record(self._game.state), sim

    def reseed(self, seed: int | None) -> None:
        """Start a new tree and new random streams, so that what follows depends on `seed` alone."""
        self.forget()
        self._seeds = np.random.default_rng(seed)
        self._workers = [self.new_workspace() for _ in self._workers]

    def compile(self) -> None:
        """Compile or load the kernels, without running a simulation."""
        self.forget()
        self.tree.counters["playouts_left"] = 0
        run_simulations(self.root, *self._workers[0], self.tree, self._tree_policy)
        keep_subtree(self.tree, ROOT_NODE)
        if self._game.solve:
            prove_moves(self.root, *self._workers[0], self.tree, 1)

    def forget(self) -> None:
        self.stop()
        clear(self.tree)

    def advance(
        self, moves: Iterable[int] | None, seconds: float = math.inf, only_if_proven: bool = False
    ) -> None:
        """Keep what is known of the position after `moves`, and free the rest.

        None means that no moves lead to the new position. Without `reuse_tree` nothing is kept.
        Keeping can't be interrupted, so all is freed if it might take a third of `seconds`.
        """
        if moves is None or not self._settings["reuse_tree"]:
            return self.forget()
        self.stop()
        nodes, index = self.tree.nodes, ROOT_NODE
        for move in moves:
            places = move_nodes(self.tree, index)
            matches = places[nodes["move"][places] == move]
            if not len(matches):
                return self.forget()
            index = int(matches[0])
        is_slow = index != ROOT_NODE and self._is_slow_to_compact(seconds)
        is_leaf = not children(self.tree, index)  # if solved, it knows its value but not the move
        if is_leaf or is_slow or (only_if_proven and not nodes[index]["proven"]):
            self.forget()
        elif index != ROOT_NODE:
            keep_subtree(self.tree, index)
            self.tree.counters["restriction"] = 0
            nodes[ROOT_NODE]["proven"] = UNPROVEN  # until its children show which move earns it
            # A proof that runs through here is in the game's table, so ask for it at once.
            nodes[ROOT_NODE]["attempts"] = max(nodes[ROOT_NODE]["attempts"] - 1, 0)

    def restrict(self, allowed: Collection[int] = (), avoided: Collection[int] = ()) -> None:
        """Keep the root to the `allowed` moves, if any are given, and from the `avoided` ones.

        An owner that uses this calls it before every search, after `advance`. The tree is kept
        only if its root was searched under the same restriction. One that leaves no move is void.
        """
        restriction = new_restriction(allowed, avoided)
        if restriction.tobytes() != self.tree.counters["restriction"].tobytes():
            self.forget()
            self.tree.counters["restriction"] = restriction

    def start(
        self, playouts: int | None = None, changes: Mapping[str, object] = {}, pauses: bool = False
    ) -> None:
        """Search in the background, until `stop` or for exactly `playouts` simulations.

        `changes` to the tree policy hold for this search alone. With `pauses`, it ends when full.
        """
        self.stop()
        self.tree.counters["playouts_left"] = playouts or UNLIMITED
        self.tree.counters["pauses_when_full"] = pauses
        for _, sim in self._workers:
            sim["finished"] = 0
        self._current = self._tree_policy
        if changes:
            self._current = pack_tree_policy(self._settings.changed(changes))
        self._launch(run_simulations, self._current)

    def _launch(self, task: Callable[..., None], argument: object) -> None:
        for state, sim in self._workers:
            sim["stop"] = 0
            arguments = self.root, state, sim, self.tree, argument
            self._running.append(self._pool.submit(task, *arguments))

    def stop(self) -> None:
        """Return when every thread has finished its simulation."""
        if self._process != os.getpid():
            self._recover_from_fork()
        running, self._running = self._running, []
        if running:
            for _, sim in self._workers:
                sim["stop"] = 1
            for thread in running:
                thread.result()

    def _recover_from_fork(self) -> None:
        """A forked process has this object but not its threads, so it would wait for ever."""
        was_running, self._running, self._process = self._running, [], os.getpid()
        self._pool = ThreadPoolExecutor(len(self._workers), "search")
        # Threads cut off leave the tree half written. Without a seed, forks must not all be alike.
        if was_running or self._settings["seed"] is None:
            self.reseed(self._settings["seed"])

    def search(
        self,
        budget: Budget,
        interrupted: Callable[[], bool] = lambda: False,
        started: float | None = None,
        changes: Mapping[str, object] = {},
    ) -> list[Candidate]:
        """Search within a budget that began at `started`, and return the moves, best first.

        `interrupted` is called about every 20 ms, and may report progress.
        """
        began = time.perf_counter()
        started = began if started is None else started

        def is_done() -> bool:
            now = time.perf_counter()
            return interrupted() or self._has_seen_enough(budget, now - started, now - began)

        # The threads pause by themselves, so that pruning too repeats exactly.
        counters, deadline = self.tree.counters, started + budget.seconds
        self.start(budget.playouts, changes, pauses=self._settings["prune_tree"])
        while self._wait(deadline, is_done) and counters["playouts_left"] > 0 and not is_done():
            if not self._is_slow_to_compact(deadline - time.perf_counter()):
                prune(self.tree)
            counters["pauses_when_full"] = self.fullness < 0.8
            self._launch(run_simulations, self._current)
        return self.candidates()

    def _is_slow_to_compact(self, seconds: float) -> bool:
        return self.tree.counters["used"] * COMPACT_SECONDS > seconds / 3

    def forget_partial_root(self) -> bool:
        """Start a new tree if the root was kept with some moves under REST. Say whether it was."""
        self.stop()
        span = children(self.tree, ROOT_NODE)
        is_partial = bool(span) and self.tree.nodes[span[-1]]["move"] == REST
        if is_partial:
            self.forget()
        return is_partial

    def prove(
        self,
        exact_moves: int = 1,
        deadline: float = math.inf,
        interrupted: Callable[[], bool] = lambda: False,
    ) -> list[Candidate]:
        """After a search, have the game's solver prove its moves, and return them, best first.

        The best `exact_moves` get exact values, and the rest may get only upper bounds.
        """
        if self.forget_partial_root():  # the solver plays each of the root's children
            self.search(Budget(playouts=1))
        span = children(self.tree, ROOT_NODE)
        proven = self.tree.nodes["proven"][span.start : span.stop]
        proven[proven == AT_MOST] = UNPROVEN  # an earlier call may have wanted fewer
        self._launch(prove_moves, exact_moves)
        self._wait(deadline, interrupted)
        return self.candidates()

    def _wait(self, deadline: float, is_done: Callable[[], bool]) -> bool:
        """Return whether the threads ended by themselves."""
        try:
            while True:
                pause = min(POLL_SECONDS, max(deadline - time.perf_counter(), 0.001))
                if not wait(self._running, pause).not_done:
                    return True
                if time.perf_counter() >= deadline or is_done():
                    return False
        finally:
            self.stop()

    def _has_seen_enough(self, budget: Budget, elapsed: float, searched: float) -> bool:
        if budget.usual is None:
            return self.solved and not budget.playouts
        if self.solved or len(children(self.tree, ROOT_NODE)) == 1:
            return True
        return budget.is_decided(elapsed, self.simulations / searched, self.candidates(2))

    def candidates(self, limit: int | None = None, lines: bool = False) -> list[Candidate]:
        return candidates(self.tree, limit, lines, self._settings["lcb"])

    @property
    def simulations(self) -> int:
        """How many the latest search has made."""
        return sum(int(sim["finished"]) for _, sim in self._workers)

    @property
    def fullness(self) -> float:
        """The share of the arena that is in use."""
        return min(int(self.tree.counters["used"]) / len(self.tree.nodes), 1.0)

    @property
    def solved(self) -> bool:
        return bool(self.tree.nodes[ROOT_NODE]["proven"])
