"""A saved board game is an ordinary record, with a comment that says how to go on with it."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from ....engine.errors import InputError
from ....engine.go.rules.rule_sets import RULES
from ....engine.go.rules.scoring import result_text
from ....engine.search.levels import parse_level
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
    return _WRITERS[board.game](board, outcome, black=black, white=white, comment=tag)


def _sgf(board: GoBoard, outcome: Outcome | None, **terms: Any) -> bytes:
    situation, result = board.situation, result_text(outcome.score) if outcome else ""
    if outcome and outcome.how == RESIGNED:
        result = "W+R" if outcome.winner else "B+R"
    rules = next(name for name, rules in RULES.items() if rules == situation.rules)
    terms |= {"komi": situation.komi, "rules": rules, "result": result, "time_limit": None}
    return sgf_writer.write_game(board.position, **terms)


def _csa(board: ShogiBoard, outcome: Outcome | None, **terms: Any) -> bytes:
    ending = ""
    if outcome:  # perpetual check is a foul by the loser
        ending = _SHOGI_ENDINGS.get(outcome.how, f"{'+' if outcome.winner else '-'}ILLEGAL_ACTION")
    return csa_writer.write_game(ShogiRecord(board.position, ending=ending, **terms)).encode()


def _ggf(board: OthelloBoard, outcome: Outcome | None, **terms: Any) -> bytes:
    result = f"{outcome.score:+g}" if outcome else ""
    if outcome and outcome.how == RESIGNED:
        result = "-64:r" if outcome.winner else "+64:r"
    game = OthelloRecord(board.position, result=result, **terms)
    return f"{ggf_writer.write_game(game)}\n".encode()


_WRITERS: dict[str, Callable[..., bytes]] = {"go": _sgf, "shogi": _csa, "othello": _ggf}
