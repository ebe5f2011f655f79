"""What refereeing is in any game for two: the clocks, the forfeits and the result."""

import hashlib
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from typing import Any, Generic, TypeVar

from ...engine.errors import InputError
from ...engine.search.clock import Clock, TimeControl
from ..process.process import EngineFailure, EngineHang, Refusal
from .pool import ClientT, EnginePool
from .results import Ending, GameResult, Loss, ending_of
from .schedule import Fixture

LATE_SECONDS = 1.0  # an engine that answers this soon after its flag fell needs no restart

T = TypeVar("T")


@dataclass(frozen=True)
class Timing:
    """A match's clock and timeouts, in seconds."""

    clock: TimeControl | None = None
    margin: float = 0.0  # a move that overruns the clock by no more counts as just in time
    time_left: bool = True  # whether GTP engines are told their time before each move
    setup_timeout: float = 180.0
    move_timeout: float = 300.0  # without a clock

    def settings(self, *names: str) -> dict[str, Any]:
        """Return the clock and the named fields as JSON values, for a results file."""
        return {name: asdict(self)[name] for name in ("clock", *names)}


UNTIMED = Timing()


class Referee(Generic[ClientT]):
    """The two engines of one game, by seat. Whatever costs one the game is raised as Loss."""

    def __init__(self, timing: Timing, pool: EnginePool[ClientT], fixture: Fixture) -> None:
        self._timing, self._pool, self._fixture = timing, pool, fixture
        self._engines = [pool.get(engine) for engine in fixture.seats]
        self._clocks = [timing.clock.start()] * 2 if timing.clock else []
        self._seconds = [0.0, 0.0]
        self._has_moved = [False, False]

    def clock(self, seat: int) -> Clock | None:
        return self._clocks[seat] if self._clocks else None

    @contextmanager
    def talking_to(self, seat: int) -> Iterator[ClientT]:
        """Yield a seat's engine, which loses the game if it fails meanwhile."""
        try:
            yield self._engines[seat]
        except EngineFailure as failure:
            raise Loss(seat, ending_of(failure), str(failure)) from failure
        except Refusal as error:
            self._engines[seat].close()  # its board may no longer be ours
            raise Loss(seat, Ending.REFUSAL, str(error)) from error

    @contextmanager
    def setting_up(self, seat: int) -> Iterator[ClientT]:
        """Like `talking_to`, but a refusal stops the match: every game would meet it."""
        with self.talking_to(seat) as engine:
            try:
                yield engine
            except Refusal as error:
                raise self._pool.unusable(self._fixture.seats[seat], error) from error

    @contextmanager
    def judging(self, seat: int) -> Iterator[None]:
        """Take an InputError for the seat's illegal move."""
        try:
            yield
        except InputError as error:
            self._engines[seat].close()
            raise Loss(seat, Ending.ILLEGAL_MOVE, str(error)) from error

    def timed(self, seat: int, ask: Callable[[float], T]) -> tuple[T, float]:
        """Call `ask` with its timeout, on the seat's clock. Return its answer and the seconds."""
        started = time.perf_counter()
        try:
            answer = ask(self._timeout(seat))
        except EngineHang as hang:
            if self._clocks:
                raise Loss(seat, Ending.TIME, str(hang)) from hang
            raise
        finally:
            seconds = time.perf_counter() - started
            self._seconds[seat] += seconds
        self._has_moved[seat] = True
        self.charge(seat, seconds)
        return answer, seconds

    def charge(self, seat: int, seconds: float) -> None:
        """Count a move on the seat's clock."""
        if clock := self.clock(seat):
            is_excused = clock.limit < seconds <= clock.limit + self._timing.margin
            self._clocks[seat] = clock.after_move(clock.limit if is_excused else seconds)
            if self._clocks[seat].flagged:
                raise Loss(seat, Ending.TIME, f"took {seconds:.2f} s with {clock.limit:.2f} s left")

    def result(
        self, points: float, ending: Ending, text: str, detail: str, moves: Sequence[object]
    ) -> GameResult:
        digest = hashlib.sha256(repr(moves).encode()).hexdigest()[:16]
        seconds = (self._seconds[0], self._seconds[1])
        return GameResult(self._fixture, points, ending, text, detail, len(moves), seconds, digest)

    def _timeout(self, seat: int) -> float:
        if clock := self.clock(seat):
            return clock.limit + self._timing.margin + LATE_SECONDS
        # An engine may put off loading or compiling until its first move.
        loading = 0 if self._has_moved[seat] else self._timing.setup_timeout
        return self._timing.move_timeout + loading
