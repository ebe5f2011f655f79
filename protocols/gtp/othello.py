"""Othello behind GTP, with the commands for Quarry and GoGui. Forced passes may be left out."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ...engine.errors import InputError, quoted
from ...engine.games import OTHELLO
from ...engine.othello.rules.position import (
    BLACK,
    COLOR_NAMES,
    PASS,
    WHITE,
    Position,
    move_name,
    opponent,
    parse_move,
)
from ...engine.othello.rules.situation import Situation
from .arguments import MAX_INT, pairs, parse_color, parse_float
from .server import command
from .session import Session

if TYPE_CHECKING:
    from ...engine.othello.player import OthelloPlayer  # noqa: F401

GAME = "Othello"
SPELLINGS = ("othello", "reversi")  # that `set_game` takes


def _is_stuck(position: Position, color: int) -> bool:
    return position.with_turn(color).legal_moves() in ([], [PASS])


class OthelloSession(Session["OthelloPlayer"]):
    game, first_size = OTHELLO, Position.size

    def start_position(self, size: int) -> Position:
        if size != Position.size:
            raise InputError("unacceptable size: Othello is played on 8x8")
        return Position()

    def parse_move(self, text: str) -> int:
        return parse_move(text)

    def move_text(self, move: int) -> str:
        return "pass" if move == PASS else move_name(move).upper()

    def played(self, position: Position, color: int, move: int) -> Position:
        if move == PASS and _is_stuck(position, color):  # out of turn, or after the end, too
            return replace(position, to_move=opponent(color), previous=position, last_move=PASS)
        # One `undo` takes back one command, with any pass that it implied.
        return replace(position.play_as(color, move), previous=position)

    def situation(self, color: int) -> Situation:
        position = self.position
        if color != position.to_move and position.must_pass():
            return Situation(position.play(PASS))
        if color != position.to_move and not _is_stuck(position, color):
            raise InputError(f"it is {COLOR_NAMES[position.to_move]}'s turn")
        return Situation(position.with_turn(color))

    def is_over(self) -> bool:
        return self.position.is_over()

    def rows(self) -> list[str]:
        """Return rows 1 to 8, as `X . O`."""
        marks = [".XO"[self.position.color_at(square)] for square in range(64)]
        return [" ".join(marks[start : start + 8]) for start in range(0, 64, 8)]

    def diagram(self) -> str:
        position = self.position
        turn = "Game over" if position.is_over() else f"{COLOR_NAMES[position.to_move]} to move"
        discs = f"Black (X) {position.black.bit_count()}, White (O) {position.white.bit_count()}"
        rows = [f"{number} {row}" for number, row in enumerate(self.rows(), 1)]
        return "\n".join(["  A B C D E F G H", *rows, f"{turn}; {discs}"])


class OthelloCommands:
    def __init__(self, session: OthelloSession) -> None:
        self._session = session

    @command("komi")
    def komi(self, komi: str) -> None:
        """Controllers send it whatever the game. It has no effect."""
        parse_float(komi, "komi", -MAX_INT)

    @command("list_games")
    def list_games(self) -> str:
        return GAME

    @command("set_game")
    def set_game(self, name: str) -> None:
        if name.lower() not in SPELLINGS:
            raise InputError(f"unsupported game {quoted(name)}")

    @command("gogui-setup")
    def setup(self, *discs: str) -> None:
        """Put discs on the board, or turn them over."""
        position = self._session.position
        sides = {BLACK: position.black, WHITE: position.white}
        for name, text in pairs(discs, "color and vertex"):
            color, square = parse_color(name), self._session.parse_move(text)
            if square == PASS:
                raise InputError("illegal setup: pass is no square")
            sides[color] |= 1 << square
            sides[opponent(color)] &= ~(1 << square)
        self._session.position = Position(sides[BLACK], sides[WHITE], position.to_move, position)

    @command("final_score", "string/Final Score")
    def final_score(self) -> str:
        if not self._session.is_over():
            raise InputError("cannot score: the game is not over")
        margin = self._session.position.margin()
        return f"{'B' if margin > 0 else 'W'}+{abs(margin)}" if margin else "0"

    @command("gogui-rules_game_id")
    def game_id(self) -> str:
        return GAME

    @command("gogui-rules_board_size")
    def board_size(self) -> str:
        return str(self._session.position.size)

    @command("gogui-rules_board")
    def board(self) -> str:
        """GoGui has row 1 at the bottom, and reads from the top."""
        return "\n".join(reversed(self._session.rows()))

    @command("gogui-rules_legal_moves", "plist/Legal Moves")
    def legal_moves(self) -> str:
        return " ".join(map(self._session.move_text, self._session.position.legal_moves()))

    @command("gogui-rules_side_to_move")
    def side_to_move(self) -> str:
        return COLOR_NAMES[self._session.position.to_move].lower()

    @command("gogui-rules_final_result")
    def final_result(self) -> str:
        if not self._session.is_over():
            return "The game is not over."
        margin = self._session.position.margin()
        outcome = (
            f"{'Black' if margin > 0 else 'White'} wins by {abs(margin)}" if margin else "Draw"
        )
        return f"{outcome}. The score is {32 + margin // 2}-{32 - margin // 2}."
