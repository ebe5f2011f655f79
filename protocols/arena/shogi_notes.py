"""What a match writes into a CSA record besides the moves."""

from contextlib import suppress

from ...engine.errors import InputError
from ...engine.search.clock import TimeControl
from ...engine.shogi.notation import parse_move
from ...engine.shogi.pieces import BLACK
from ...engine.shogi.position import Position
from ..records.csa_moves import SIGNS, write_move
from .results import Ending
from .usi_reply import Reply

MATE_SCORE = 30_000  # less the plies to the mate
MAX_PV_MOVES = 32

_ENDINGS = {
    Ending.CHECKMATE: "TSUMI",
    Ending.RESIGNATION: "TORYO",
    Ending.REPETITION: "SENNICHITE",
    Ending.DECLARATION: "KACHI",
    Ending.MOVE_LIMIT: "MAX_MOVES",
    Ending.TIME: "TIME_UP",
    Ending.ILLEGAL_MOVE: "ILLEGAL_MOVE",
}


def csa_ending(ending: Ending, black_score: float) -> str:
    """The loser of the other endings need not be the side to move, so the word names it."""
    return _ENDINGS.get(ending) or f"{SIGNS[int(black_score)]}ILLEGAL_ACTION"


def csa_headers(control: TimeControl | None, max_moves: int) -> dict[str, str]:
    times = (control.main, control.period, control.increment) if control else ()
    clock = "+".join(f"{seconds:.3f}".rstrip("0").rstrip(".") for seconds in times)
    return ({"TIME": clock} if clock else {}) | {"MAX_MOVES": str(max_moves), "JISHOGI": "27"}


def score_comment(reply: Reply, after: Position) -> str:
    """Return Black's score, the line expected after the move, and the nodes."""
    score = reply.score
    if reply.mate is not None:
        score = (MATE_SCORE if reply.mate > 0 else -MATE_SCORE) - reply.mate
    if score is None:
        return ""
    line = _line(after, reply.pv[1:]) if reply.pv[:1] == (reply.move,) else []
    nodes = [] if reply.nodes is None else [f"#{reply.nodes}"]
    return " ".join(["**", str(-score if after.to_move == BLACK else score), *line, *nodes])


def _line(position: Position, names: tuple[str, ...]) -> list[str]:
    line = []
    with suppress(InputError):  # a line out of a hash table may end in nonsense
        for move in map(parse_move, names[:MAX_PV_MOVES]):
            before, position = position, position.play(move)
            line.append(write_move(before, move))
    return line
