"""Runs a match of any game: resumes it, plays games side by side, and stops it cleanly."""

import sys
import threading
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Protocol

from tqdm import tqdm

from ..text import shown
from .identity import Identity
from .pool import JUDGE, REFEREE, EnginePool
from .results import FORFEITS, Ending, GameResult
from .schedule import Fixture, round_robin
from .statistics import Sprt
from .store import Store, locked
from .summary import summarize, tally_of

MAX_NAME = 40
SIGNAL_SECONDS = 0.25  # how long after the engines a signal to the whole job may reach the match


class Game(Protocol):
    """What a game supplies."""

    record_suffix: ClassVar[str]

    def settings(self) -> dict[str, Any]:
        """Return, as JSON values, whatever must stay the same when a match resumes."""
        ...

    def downloads(self, commands: Sequence[str]) -> list[Path]:
        """Return the files that one of these engines would play on, once they are downloaded."""
        return []

    def pool(self, commands: Sequence[str]) -> EnginePool[Any]:
        """Return one thread's engines, none of them started yet."""
        ...

    def play(
        self, pool: EnginePool[Any], fixture: Fixture, names: Sequence[str]
    ) -> tuple[GameResult, bytes]:
        """Play one game, and return its result and its record."""
        ...


@dataclass(frozen=True)
class Plan:
    engines: Sequence[str]  # their commands
    games: int  # for each pairing
    names: Sequence[str] = ()  # for the first engines, in place of their own
    parallel: int = 1
    folder: Path | None = None
    sprt: Sprt | None = None
    force: bool = False  # whether to replace files in the folder that are not the match's own
    files: Sequence[str] = ()  # what the engines may read, besides the files in their commands


@dataclass(frozen=True)
class Report:
    results: list[GameResult]
    summary: str
    interrupted: bool


def run_match(game: Game, plan: Plan) -> Report:
    """Play the games of the plan that its folder lacks. Ctrl-C gives a report of those so far."""
    with locked(plan.folder):
        store = _open_store(game, plan)
        interrupted = False
        try:
            _Run(game, plan, store).play()
        except KeyboardInterrupt:
            interrupted = True
    summary = summarize(store.results, store.names, plan.sprt)
    return Report(store.results, summary, interrupted)


def check_match(game: Game, plan: Plan) -> None:
    """Raise the InputError that `run_match` would over what is in the plan's folder."""
    if plan.folder and plan.folder.exists():
        with locked(plan.folder):
            _open_store(game, plan)


def _open_store(game: Game, plan: Plan) -> Store:
    settings = {**game.settings(), "engines": plan.engines}
    identity = Identity(settings, plan.files, game.downloads(plan.engines))
    fixtures = round_robin(len(plan.engines), plan.games)
    return Store(plan.folder, identity, fixtures, game.record_suffix, plan.force)


def distinct_names(names: Sequence[str]) -> list[str]:
    """Return the names fit to print, with each engine's number added where they are equal."""
    names = [shown(name, MAX_NAME) or "engine" for name in names]
    while len(set(names)) < len(names):
        names = [
            f"{name} #{number}" if names.count(name) > 1 else name
            for number, name in enumerate(names, 1)
        ]
    return names


class _Run:
    """Each thread has engines of its own, and takes the next fixture until none is left."""

    def __init__(self, game: Game, plan: Plan, store: Store) -> None:
        self._game, self._plan, self._store = game, plan, store
        self._pending = deque(store.missing)
        self._lock = threading.Lock()
        self._stop = threading.Event()
        self._error: Exception | None = None
        self._threads: list[threading.Thread] = []

    def play(self) -> None:
        plan = self._plan
        if not self._pending or self._decided():
            self._name_engines(self._store.names)
            return
        threads = min(plan.parallel, len(self._pending))
        pools = [self._game.pool(plan.engines) for _ in range(threads)]
        try:
            self._name_engines(pools[0].introduce())
            self._play_with(pools)
        finally:
            with self._lock:  # after this, a killed engine is not taken for a crashed one
                self._stop.set()
            for pool in pools:
                pool.abort()
            for thread in self._threads:
                thread.join()
        if self._error is not None:
            raise self._error

    def _name_engines(self, own_names: Sequence[str]) -> None:
        given = self._plan.names
        self._store.set_names(distinct_names([*given, *own_names[len(given) :]]))

    def _play_with(self, pools: Sequence[EnginePool[Any]]) -> None:
        done = len(self._store.results)
        with tqdm(total=done + len(self._pending), initial=done, unit="game", smoothing=0) as bar:
            for pool in pools:
                thread = threading.Thread(target=self._work, args=(pool, bar), daemon=True)
                thread.start()
                self._threads.append(thread)
            for thread in self._threads:
                while thread.is_alive() and not self._stop.is_set():
                    thread.join(0.1)  # in slices, or Windows would not deliver Ctrl-C

    def _work(self, pool: EnginePool[Any], bar: tqdm) -> None:
        try:
            while fixture := self._next_fixture():
                pool.keep_only({*fixture.seats, REFEREE, JUDGE})
                self._keep(*self._game.play(pool, fixture, self._store.names), bar)
            pool.keep_only(())
        except Exception as error:
            with self._lock:
                if not self._stop.is_set():
                    self._error = error
                self._stop.set()

    def _next_fixture(self) -> Fixture | None:
        with self._lock:
            return self._pending.popleft() if self._pending and not self._stop.is_set() else None

    def _keep(self, result: GameResult, record: bytes, bar: tqdm) -> None:
        if result.ending == Ending.CRASH or result.warning:
            self._stop.wait(SIGNAL_SECONDS)  # systemd and Slurm stop the engines too: no forfeit
        with self._lock:
            if self._stop.is_set():
                return
            self._store.add(result, record)
            self._show(result, bar)
            if self._decided():
                self._stop.set()

    def _show(self, result: GameResult, bar: tqdm) -> None:
        names = self._store.names
        if result.ending in (*FORFEITS, Ending.TIME) and result.loser is not None:
            loss = f"{names[result.loser]} loses by {result.ending}"
            bar.write(f"game {result.fixture.label}: {loss}: {result.detail}", file=sys.stderr)
        if result.warning:
            bar.write(f"game {result.fixture.label}: {result.warning}", file=sys.stderr)
        tally = tally_of(0, self._store.results)
        bar.set_postfix_str(f"{names[0]} +{tally.wins} ={tally.draws} -{tally.losses}", False)
        bar.update()

    def _decided(self) -> bool:
        sprt = self._plan.sprt
        return sprt is not None and sprt.verdict(tally_of(0, self._store.results)) is not None
