"""A saved board game is an ordinary record, with a comment that says how to go on with it."""

import re
from typing import NamedTuple

from ....engine.errors import InputError
from ....engine.go.rules.rule_sets import RULES
from ....engine.go.rules.scoring import result_text
from ....protocols.records.go.sgf import writer as sgf_writer
from ....protocols.records.othello.ggf import writer as ggf_writer
from ....protocols.records.othello.record import OthelloRecord
from ....protocols.records.shogi.csa import writer as csa_writer
from ....protocols.records.shogi.record import ShogiRecord
from ...boards.board import SIDES, Board, Outcome
from ...boards.go import GoBoard
from ...boards.othello import OthelloBoard
from ...boards.records.recorded import Recorded
from ...boards.shogi import ShogiBoard
from ..levels import parse_level

SAVE_VERSION = 1
RESIGNED = "by resignation"
_TAG = re.compile(r"Sakiyomi saved game, version ([0-9]{1,9})(?:: (Black|White) against (\w+))?")
_SHOGI_ENDINGS = {
    RESIGNED: "TORYO",
    "by checkmate": "TSUMI",
    "by repetition": "SENNICHITE",
    "by declaration": "KACHI",
}


class Seating(NamedTuple):
    seat: int  # the person's
    level: str


def seating_of(game: Recorded) -> Seating | None:
    """Return what a saved game's comment says. Another program's record has no such comment."""
    if not (tag := _TAG.search(game.comments[0])):
        return None
    if int(tag[1]) > SAVE_VERSION:
        raise InputError("its format is newer than this release's; upgrade Sakiyomi")
    return Seating(SIDES.index(tag[2]), parse_level(tag[3])) if tag[2] else None


def write(board: Board, seating: Seating, outcome: Outcome | None) -> bytes:
    seat, level = seating
    tag = f"Sakiyomi saved game, version {SAVE_VERSION}: {SIDES[seat]} against {level}"
    black, white = ("You", f"Sakiyomi ({level})")[:: 1 - 2 * seat]
    if isinstance(board, GoBoard):
        situation, result = board.situation, _go_result(outcome) if outcome else ""
        rules = next(name for name, rules in RULES.items() if rules == situation.rules)
        terms = {"rules": rules, "black": black, "white": white, "result": result, "comment": tag}
        return sgf_writer.write_game(board.position, komi=situation.komi, time_limit=None, **terms)
    if isinstance(board, ShogiBoard):
        ending = _shogi_ending(outcome) if outcome else ""
        record = ShogiRecord(board.position, black, white, ending, comment=tag)
        return csa_writer.write_game(record).encode()
    assert isinstance(board, OthelloBoard)
    result = _othello_result(outcome) if outcome else ""
    game = OthelloRecord(board.position, black, white, result, comment=tag)
    return f"{ggf_writer.write_game(game)}\n".encode()


def _go_result(outcome: Outcome) -> str:
    if outcome.how == RESIGNED:
        return "W+R" if outcome.winner else "B+R"
    return result_text(outcome.score)


def _shogi_ending(outcome: Outcome) -> str:
    """Perpetual check is a foul by the loser."""
    return _SHOGI_ENDINGS.get(outcome.how, f"{'+' if outcome.winner else '-'}ILLEGAL_ACTION")


def _othello_result(outcome: Outcome) -> str:
    if outcome.how == RESIGNED:
        return "-64:r" if outcome.winner else "+64:r"
    return f"{outcome.score:+g}"
