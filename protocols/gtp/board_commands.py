"""The commands that set up and change any game's board, and the engine's settings."""

from ...engine.errors import InputError
from .arguments import pairs, parse_color, parse_int
from .server import command
from .session import Session


class BoardCommands:
    def __init__(self, session: Session) -> None:
        self._session = session

    @command("boardsize")
    def boardsize(self, size: str) -> None:
        self._session.new_game(parse_int(size, "the size"))

    @command("clear_board")
    def clear_board(self) -> None:
        self._session.new_game(self._session.position.size)

    @command("play")
    def play(self, color: str, vertex: str) -> None:
        self.play_sequence(color, vertex)

    @command("gogui-play_sequence")
    def play_sequence(self, *moves: str) -> None:
        session = self._session
        position = session.position
        for color, vertex in pairs(moves, "color and vertex"):
            position = session.played(position, parse_color(color), session.parse_move(vertex))
        session.position = position

    @command("undo")
    def undo(self) -> None:
        self.undo_several()

    @command("gg-undo")
    def undo_several(self, moves: str = "1") -> None:
        position = self._session.position
        for _ in range(parse_int(moves, "the number of moves")):
            position = position.previous
            if position is None:
                raise InputError("cannot undo")
        self._session.position = position

    @command("gogui-setup_player")
    def setup_player(self, color: str) -> None:
        self._session.position = self._session.position.with_turn(parse_color(color))

    @command("showboard", "string/Show Board")
    def showboard(self) -> str:
        return "\n" + self._session.diagram()

    @command("kgs-game_over")
    def game_over(self) -> None:
        self._session.stop_pondering()

    @command("sakiyomi-param", "param/Settings")
    def param(self, name: str | None = None, value: str | None = None) -> str | None:
        """List the settings in the form of GoGui's parameter dialog, or show or change one."""
        settings = self._session.settings
        if name is None:
            return "\n".join(map(self._param_line, settings))
        if value is None:
            return self._param_line(settings.find(name).name).split()[-1]
        self._session.change_setting(name, value)

    def _param_line(self, name: str) -> str:
        setting, value = self._session.settings.declared[name], self._session.settings[name]
        if setting.kind is bool:
            return f"[bool] {name} {int(value)}"
        kind = "/".join(["list", *setting.choices]) if setting.choices else "string"
        return f"[{kind}] {name} {str(value).lower()}"
