"""Shogi as a `Board`."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...engine.errors import InputError, quoted
from ...engine.search.budget import Budget
from ...engine.shogi.rules import notation
from ...engine.shogi.rules.pieces import (
    GOLD,
    KING,
    PROMOTED,
    RESIGN,
    SQUARES,
    board_move,
    make_piece,
    split_move,
)
from ...engine.shogi.rules.position import Position
from ...engine.shogi.rules.sfen import START
from ...engine.shogi.rules.situation import Situation
from ...protocols.records.shogi import japanese
from ...protocols.records.shogi.csa import moves as csa_moves
from ...protocols.records.shogi.kif.setup import HANDICAPS, handicap_position
from ...protocols.records.shogi.moves import checked_drop, holds, only_move, origins_of, square_of
from .board import Board, Outcome, Study, Valued, logistic

if TYPE_CHECKING:
    from ...engine.search.candidates import Candidate
    from ...engine.shogi.player import ShogiPlayer
    from ...engine.shogi.solver.problems import Solution

WIN_SCALE = 600  # the score at which the log-odds of winning are 1
MATE_SCORE = 30_000
MATE_WORTH = 4000  # in a loss: a lead of this much wins about as surely
MATE_SECONDS, PROBLEM_SECONDS = 5.0, 30.0  # to look for a mate in a position by itself
LINE_SECONDS = 2.0  # and in each position of a problem that comes with moves
HANDICAP_NAMES = {
    "even": "平手",
    "lance": "香落ち",
    "bishop": "角落ち",
    "rook": "飛車落ち",
    "rook-lance": "飛香落ち",
    "2": "二枚落ち",
    "4": "四枚落ち",
    "6": "六枚落ち",
    "8": "八枚落ち",
    "10": "十枚落ち",
}

_SQUARE = "[1-9][1-9A-I]"
_SQUARES = re.compile(rf"({_SQUARE})[-X]?({_SQUARE})([+=]?)")
_WESTERN = re.compile(rf"(\+?)([PLNSBRGK])({_SQUARE})?([-X*'@]?)({_SQUARE})([+=]?)")
_CSA = re.compile(r"[+-]?([0-9]{4}[A-Z]{2})")


def _square(text: str) -> int:
    return square_of(int(text[0]), "ABCDEFGHI".find(text[1]) + 1 or int(text[1]))


def _cell(square: int) -> int:
    return 9 * (square % 9) + 8 - square // 9


@dataclass(frozen=True)
class ShogiBoard(Board["ShogiPlayer"]):
    """A cell holds a piece. The counts of the two hands follow the 81 cells."""

    position: Position = START
    game = "shogi"
    title = "Shogi"
    unit, least_score_loss = "in evaluation", 500

    @staticmethod
    def start(handicap: str) -> ShogiBoard:
        name = HANDICAP_NAMES.get(handicap.lower(), handicap)
        if name not in HANDICAPS:
            known = ", ".join(HANDICAP_NAMES)
            raise InputError(f"unknown handicap {quoted(handicap)}; the handicaps are {known}")
        return ShogiBoard(handicap_position(name))

    @property
    def seat(self) -> int:
        return self.position.to_move

    @property
    def last_move(self) -> int | None:
        return self.position.last_move if self.position.previous else None

    def parse(self, text: str) -> int:
        plain = "".join(unicodedata.normalize("NFKC", text).upper().split())
        if found := _SQUARES.fullmatch(plain):
            return board_move(_square(found[1]), _square(found[2]), found[3] == "+")
        if found := _WESTERN.fullmatch(plain):
            return self._western(found)
        if found := _CSA.fullmatch(plain):
            return csa_moves.parse_move(self.position, csa_moves.SIGNS[self.seat] + found[1])
        if found := japanese.MOVE.fullmatch(plain):
            return japanese.parse_move(self.position, found)
        raise InputError(f"invalid move {quoted(text)}")

    def _western(self, found: re.Match[str]) -> int:
        """Read `P-7f`, `Bx22+`, `G6i-5h` or `P*5e`."""
        text, (promoted, letter, origin, link, square, suffix) = found[0], found.groups()
        kind, target = notation.LETTERS.index(letter), _square(square)
        kind += PROMOTED * (bool(promoted) and kind < GOLD)
        origins = origins_of(self.position, kind, target)
        is_only_drop = not (origins or link or origin or suffix) and holds(self.position, kind)
        if is_only_drop or link in ("*", "'", "@"):
            return checked_drop(text, kind, target)
        origins = [at for at in origins if not origin or at == _square(origin)]
        return only_move(text, origins, target, suffix == "+")

    def name(self, move: int) -> str:
        return notation.move_name(move)

    def label(self, move: int) -> str:
        return japanese.ki2_move(self.position, move).replace("\N{IDEOGRAPHIC SPACE}", "")

    def play(self, move: int) -> ShogiBoard:
        return ShogiBoard(self.position.play(move))

    def legal_moves(self) -> list[int]:
        return self.position.legal_moves()

    def outcome(self) -> Outcome | None:
        """Whoever may declare a win is taken to do so."""
        ending = self.position.outcome()
        if not ending and not self.position.can_declare():
            return None
        winner, reason = ending or (self.seat, "declaration")
        score = 0 if winner is None else MATE_SCORE * (1 - 2 * winner)
        return Outcome(winner, f"by {reason}", score)

    def cells(self) -> bytes:
        cells = self.position.cells
        return b"".join(cells[rank::9][::-1] for rank in range(9)) + self.position.hands

    def path(self, move: int) -> tuple[int | None, int]:
        origin, target, _ = split_move(move)
        return _cell(origin) if origin < SQUARES else None, _cell(target)

    def search(self, player: ShogiPlayer, budget: Budget, moves: int = 1) -> list[Valued]:
        player.analyze(Situation(self.position), budget, moves=moves)
        return [_valued(player, found) for found in player.candidates()]

    def choose(self, player: ShogiPlayer, budget: Budget) -> int | None:
        move = player.choose_move(Situation(self.position), budget)
        return None if move == RESIGN else move

    def _lacks_king(self, seat: int) -> bool:
        """That marks the attacker of a problem."""
        return make_piece(seat, KING) not in self.position.cells

    def solved(self, player: ShogiPlayer) -> Study | None:
        is_defending = self._lacks_king(1 - self.seat) and self.position.in_check
        if not (is_defending or self._lacks_king(self.seat)):
            return None
        seconds = player.settings["seconds"] or LINE_SECONDS
        found = player.find_mate(self.position, seconds, is_defending=is_defending)
        return _mate(player, found, not is_defending) if found.line else None

    def study(self, player: ShogiPlayer, budget: Budget) -> Study:
        """A mate by checks is the whole answer."""
        is_problem = self._lacks_king(self.seat)
        seconds = player.settings["seconds"] or (PROBLEM_SECONDS if is_problem else MATE_SECONDS)
        found = player.find_mate(self.position, seconds)
        if found.line:
            return _mate(player, found, True)
        remark = "There is no mate by checks."
        if not found.is_proved:
            remark = "No mate by checks was found, but there may be one."
        return Study(super().study(player, budget).moves, remark * is_problem)

    def fall(self, before: float, after: float) -> float:
        if max(abs(before), abs(after)) >= MATE_SCORE:
            before, after = (min(max(each, -MATE_WORTH), MATE_WORTH) for each in (before, after))
        return before - after

    def mate_in(self, move: Valued) -> int | None:
        return move.found.plies if abs(move.score or 0) >= MATE_SCORE else None

    def basis(self, move: Valued) -> str:
        if not (plies := self.mate_in(move)):
            return super().basis(move)
        return f"{'mate' if move.win_rate else 'mated'} in {plies}"

    def score_text(self, score: float, is_exact: bool = False) -> str:
        return (
            f"{'+' if score > 0 else '-'}mate" if abs(score) >= MATE_SCORE else f"{round(score):+}"
        )


def _mate(player: ShogiPlayer, found: Solution, wins: bool) -> Study:
    from ...engine.search.candidates import Candidate

    line = found.line
    move = Candidate(line[0], 0, float(wins), 1.0, True, line, plies=len(line))
    remark = "" if found.is_proved else "This line mates, but is not proved the shortest."
    return Study([_valued(player, move)], remark)


def _valued(player: ShogiPlayer, found: Candidate) -> Valued:
    if found.proven:
        return Valued(found, found.value, round((2 * found.value - 1) * MATE_SCORE), is_exact=True)
    score = min(max(player.score(found), 1 - MATE_SCORE), MATE_SCORE - 1)
    return Valued(found, logistic(score / WIN_SCALE), score)
