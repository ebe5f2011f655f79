"""An engine's score and expected line, as CSA servers and records have them in a comment."""

from contextlib import suppress

from ...engine.errors import InputError
from ...engine.shogi.rules.notation import parse_move
from ...engine.shogi.rules.pieces import BLACK
from ...engine.shogi.rules.position import Position
from ..records.shogi.csa.moves import write_move
from ..usi.client import Reply

MATE_SCORE = 30_000  # less the plies to the mate
MAX_PV_MOVES = 32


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
