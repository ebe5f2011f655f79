"""Go, shogi or Othello against a person."""

from collections.abc import Mapping, Sequence
from typing import Any

from ....engine.errors import InputError
from ....engine.player import Player
from ....engine.search.levels import LEVELS, Level
from ....protocols.text import table
from ...analyze.findings import line_of, worth_showing
from ...boards.board import SIDES, Board, Outcome, given_budget
from ...boards.diagrams import picture
from ...cli.console import Style
from ..levels import HINT, level_budget
from ..session import TerminalGame
from .record import RESIGNED, Seating, write

HINTS = 3
_EXAMPLES = {"go": "D4, or pass", "othello": "f5", "shogi": "7g7f, 7776, P-7f, 8h2b+ or P*5e"}


class BoardGame(TerminalGame):
    is_reviewable = True

    def __init__(
        self, boards: Sequence[Board], seating: Seating, player: Player[Any], style: Style
    ) -> None:
        """`boards` are the game so far, from its start."""
        self._boards, (self._seat, self.level) = list(boards), seating
        self._player, self._style = player, style
        self.game = boards[0].game
        self.examples = _EXAMPLES[self.game]
        self._judge()

    @property
    def _board(self) -> Board:
        return self._boards[-1]

    def _judge(self) -> None:
        self._outcome, self._dead = self._board.judge(self._player)

    def _shown(self, board: Board, move: int) -> str:
        name, label = board.name(move), board.label(move)
        return name if self._style.plain or label == name else f"{label} ({name})"

    def _make(self, move: int, who: str) -> str:
        board = self._board
        self._boards.append(board.play(move))
        self._judge()
        return f"{len(self._boards) - 1}. {who}: {self._shown(board, move)}"

    def picture(self) -> str:
        return picture(self._board, self._style, self._seat, self._dead)

    def result(self) -> str | None:
        if self._outcome is None:
            return None
        winner, how, _ = self._outcome
        verdicts = {None: "Drawn", self._seat: "You win", 1 - self._seat: "Sakiyomi wins"}
        dead = " Stones marked x and o were counted as dead." * bool(self._dead)
        return f"{verdicts[winner]} {how}.{dead}"

    def advance(self) -> str | None:
        board = self._board
        if self._outcome:
            return None
        if board.seat == self._seat:
            is_forced = board.must_pass()
            return self._make(board.parse("pass"), "You have no move") if is_forced else None
        move = self._choose(board)
        if move is None:
            self._outcome = Outcome(self._seat, RESIGNED)
            return "Sakiyomi resigns."
        return self._make(move, "Sakiyomi")

    def _levels(self) -> Mapping[str, Level]:
        return LEVELS

    def _choose(self, board: Board) -> int | None:
        level, player = self._levels()[self.level], self._player
        if level.playouts:
            player.forget()  # or it would play on what a hint has read
        return board.choose(player, level_budget(level, player.settings))

    def prompt(self) -> str:
        return f"Your move ({SIDES[self._seat]})"

    def play(self, text: str) -> str:
        return self._make(self._board.parse(text), "You")

    def legal_moves(self) -> list[str]:
        return [self._board.name(move) for move in self._board.legal_moves()]

    def hint(self) -> str:
        board, budget = self._board, given_budget(self._player.settings) or HINT
        rows = [("move", "you win", "and then")]
        for move in worth_showing(board, board.search(self._player, budget, HINTS))[:HINTS]:
            line = board.line_text(line_of(board, move), self._style.plain).partition(" ")[2]
            rows.append((self._shown(board, move.move), f"{move.win_rate:.0%}", line))
        return table(rows, "<", indent="  ")

    def undo(self) -> None:
        is_resigned = self._outcome == Outcome(1 - self._seat, RESIGNED)
        boards = list(enumerate(self._boards[: None if is_resigned else -1]))
        choices = (n for n, at in reversed(boards) if at.seat == self._seat and not at.must_pass())
        if (last := next(choices, None)) is None:
            raise InputError("there is no move of yours to take back")
        del self._boards[last + 1 :]
        self._judge()

    def resign(self) -> None:
        self._outcome = Outcome(1 - self._seat, RESIGNED)

    def saved(self) -> bytes:
        return write(self._board, Seating(self._seat, self.level), self._outcome)
