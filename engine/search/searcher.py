"""Runs the search on threads. Python only watches the clock and sets the stop flags."""

import math
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait

import numpy as np

from ..errors import InputError
from ..native.kernel import Record, new_record
from .budget import Budget
from .candidates import Candidate, candidates
from .contract import SIMULATION, Game
from .machine import available_cores
from .selection import pack_policy
from .settings import Settings
from .simulation import run_simulations
from .tree import ROOT, children, clear, keep_subtree, new_tree

UNLIMITED = 1 << 62
POLL_SECONDS = 0.02


class Searcher:
    """One tree and its threads. The owner sets `root` between searches, and keeps the tree true
    to it with `advance` or `forget`."""

    def __init__(self, game: Game, settings: Settings) -> None:
        self.root = new_record(game.root)
        self._game = game
        self._settings: Settings | None = None
        self._running: list[Future[None]] = []
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        """Take new settings and start a new tree."""
        self.stop()
        old = self._settings
        if old is None or old["memory"] != settings["memory"]:
            try:
                self.tree = new_tree(settings["memory"])
            except MemoryError:
                raise InputError(f"memory: there is no room for {settings['memory']} MB") from None
        if old is None or old["seed"] != settings["seed"]:
            self._seeds = np.random.default_rng(settings["seed"])
        threads = settings["threads"] or available_cores()
        self._workers = [self.new_workspace() for _ in range(threads)]
        self._pool = ThreadPoolExecutor(threads, "search")
        self._policy = pack_policy(settings)
        self._settings = settings
        self.forget()

    def new_workspace(self) -> tuple[Record, Record]:
        """Return a state and a simulation record with a random stream of its own."""
        sim = new_record(SIMULATION)
        sim["rng"]["state"] = self._seeds.integers(2**63)
        return new_record(self._game.state), sim

    def compile(self) -> None:
        """Compile or load the kernels, without running a simulation."""
        self.forget()
        self.tree.counters["playouts_left"] = 0
        run_simulations(self.root, *self._workers[0], self.tree, self._policy)
        keep_subtree(self.tree, ROOT)

    def forget(self) -> None:
        self.stop()
        clear(self.tree)

    def advance(self, moves: Iterable[int]) -> None:
        """Keep what is known of the position after `moves`, and free the rest."""
        self.stop()
        nodes, index = self.tree.nodes, ROOT
        for move in moves:
            span = children(self.tree, index)
            matches = np.flatnonzero(nodes["move"][span.start : span.stop] == move)
            if not len(matches):
                return self.forget()
            index = span[matches[0]]
        if not children(self.tree, index):
            self.forget()  # a solved leaf knows its value, but not the move
        elif index != ROOT:
            keep_subtree(self.tree, index)

    def start(self, playouts: int | None = None) -> None:
        """Search in the background, until `stop` or for exactly `playouts` simulations."""
        self.stop()
        self.tree.counters["playouts_left"] = playouts or UNLIMITED
        for state, sim in self._workers:
            sim["stop"] = sim["finished"] = 0
            arguments = self.root, state, sim, self.tree, self._policy
            self._running.append(self._pool.submit(run_simulations, *arguments))

    def stop(self) -> None:
        """Return when every thread has finished its simulation."""
        running, self._running = self._running, []
        if running:
            for _, sim in self._workers:
                sim["stop"] = 1
            for thread in running:
                thread.result()

    def search(
        self,
        budget: Budget,
        interrupted: Callable[[], bool] = lambda: False,
        started: float | None = None,
    ) -> list[Candidate]:
        """Search within a budget that began at `started`, and return the moves, best first.

        `interrupted` is called about every 20 ms, and may report progress.
        """
        began = time.perf_counter()
        started = began if started is None else started
        self.start(budget.playouts)
        try:
            while True:
                left = budget.seconds - (time.perf_counter() - started)
                if not wait(self._running, min(POLL_SECONDS, max(left, 0.001))).not_done:
                    break
                now = time.perf_counter()
                if interrupted() or self._has_seen_enough(budget, now - started, now - began):
                    break
        finally:
            self.stop()
        return self.candidates()

    def _has_seen_enough(self, budget: Budget, elapsed: float, searched: float) -> bool:
        if elapsed >= budget.seconds:
            return True
        if budget.playouts:
            return False
        if self.solved or (budget.seconds < math.inf and len(children(self.tree, ROOT)) == 1):
            return True
        if budget.usual is None:
            return False
        return budget.is_decided(elapsed, self.simulations / searched, self.candidates(2))

    def candidates(self, limit: int | None = None, lines: bool = False) -> list[Candidate]:
        return candidates(self.tree, limit, lines)

    @property
    def simulations(self) -> int:
        """How many the latest search has made."""
        return sum(int(sim["finished"]) for _, sim in self._workers)

    @property
    def solved(self) -> bool:
        return bool(self.tree.nodes[ROOT]["proven"])
