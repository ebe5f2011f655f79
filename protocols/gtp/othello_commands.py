"""The commands that only Othello has: Quarry's choice of game, and the rules for GoGui."""

from ...engine.errors import InputError, quoted
from ...engine.othello.position import BLACK, PASS, WHITE, Position, opponent
from .arguments import COLOR_NAMES, MAX_INT, pairs, parse_color, parse_float
from .othello_session import OthelloSession
from .server import command

GAME = "Othello"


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
        if name.lower() not in ("othello", "reversi"):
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
        return COLOR_NAMES[self._session.position.to_move]

    @command("gogui-rules_final_result")
    def final_result(self) -> str:
        if not self._session.is_over():
            return "The game is not over."
        margin = self._session.position.margin()
        outcome = (
            f"{'Black' if margin > 0 else 'White'} wins by {abs(margin)}" if margin else "Draw"
        )
        return f"{outcome}. The score is {32 + margin // 2}-{32 - margin // 2}."
