"""What is kept of a finished game."""

from dataclasses import dataclass
from enum import StrEnum

from ..process.process import EngineFailure, EngineFlood, EngineHang
from .schedule import Fixture


class Ending(StrEnum):
    """How a game ended. Results files hold these values."""

    SCORE = "score"
    RESIGNATION = "resignation"
    CHECKMATE = "checkmate"
    REPETITION = "repetition"
    PERPETUAL_CHECK = "perpetual check"
    DECLARATION = "declaration"
    MOVE_LIMIT = "move limit"
    TIME = "time"
    ILLEGAL_MOVE = "illegal move"
    REFUSAL = "refusal"  # to move, or to accept a legal move
    CRASH = "crash"
    HANG = "hang"
    FLOOD = "flood"


FORFEITS = (Ending.ILLEGAL_MOVE, Ending.REFUSAL, Ending.CRASH, Ending.HANG, Ending.FLOOD)


def ending_of(failure: EngineFailure) -> Ending:
    return {EngineHang: Ending.HANG, EngineFlood: Ending.FLOOD}.get(type(failure), Ending.CRASH)


def points_of(margin: float) -> float:
    return 0.5 if margin == 0 else int(margin > 0)


class Loss(Exception):
    """Ends a game at once against the engine in `seat`."""

    def __init__(self, seat: int, ending: Ending, detail: str = "") -> None:
        super().__init__(detail)
        self.seat, self.ending, self.detail = seat, ending, detail


@dataclass(frozen=True)
class GameResult:
    fixture: Fixture
    score: float  # of the first seat: 1, 0.5 or 0
    ending: Ending
    result: str  # as the game's records write it
    detail: str
    moves: int
    seconds: tuple[float, float]  # thinking time, by seat
    digest: str  # of the moves, to notice repeated games
    warning: str = ""  # shown as the game ends, and not stored
    margin: int | None = None  # the first seat's final lead, in a game where its size matters
    adjudicated: bool = False  # in Go, Sakiyomi had to say which stones were dead or in seki

    @property
    def comment(self) -> str:
        """How the game ended, for its record."""
        return f"{self.ending}: {self.detail}" if self.detail else ""

    def score_of(self, engine: int) -> float:
        return self.score if self.fixture.seats[0] == engine else 1 - self.score

    @property
    def loser(self) -> int | None:
        return None if self.score == 0.5 else self.fixture.seats[int(self.score)]
