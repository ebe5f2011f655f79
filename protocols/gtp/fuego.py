"""Fuego: its settings for fair runs, and as a teacher of Go."""

from collections.abc import Sequence

from ...engine.errors import InputError, quoted
from ...engine.go.rules.points import COLOR_NAMES
from ...engine.go.rules.situation import Situation
from ..process.process import EngineFailure
from ..records.go.labels import move_words
from ..text import shown
from .client import GtpClient, GtpError

FLAGS = ("--nobook", "--quiet")
NO_EARLY_STOP = "uct_param_search move_select value"


def fair_setup(seconds: float | None, playouts: int | None, megabytes: int = 512) -> list[str]:
    """Return the commands for one thread, with no pondering, no reuse and no fixed opening."""
    setup = [
        "uct_param_search number_threads 1",
        f"uct_max_memory {megabytes << 20}",
        "uct_param_player ponder 0",
        "uct_param_player reuse_subtree 0",
        "uct_param_player forced_opening_moves 0",
        "go_rules cgos",
        f"go_param timelimit {seconds or 10**6}",
    ]
    return setup + [f"uct_param_player max_games {playouts}"] * bool(playouts)


class FuegoTeacher:
    """Every failure is an InputError that names the teacher and what it did."""

    def __init__(self, command: str | Sequence[str], playouts: int, timeout: float) -> None:
        self._client = GtpClient(command, timeout)
        try:
            self.name = shown(f"{self._ask('name')} {self._ask('version')}", 60)
            if "uct_value" not in self._ask("list_commands").split():
                raise InputError(f"the teacher, {self.name}, lacks uct_value: it must be Fuego")
            unhurried = NO_EARLY_STOP, "uct_param_player early_pass 0", "book_clear"
            for line in (*fair_setup(None, playouts), *unhurried):
                self._ask(line)
        except BaseException:
            self.close()
            raise

    def value(self, situation: Situation) -> float:
        """Return the chance that the side to move wins."""
        position = situation.position
        for line in (f"boardsize {position.size}", "clear_board", f"komi {situation.komi}"):
            self._ask(line)
        for move in move_words(position):
            self._ask(f"play {move}")
        self._ask(f"reg_genmove {COLOR_NAMES[position.to_move]}")
        answer = self._ask("uct_value")
        try:
            if -0.1 <= float(answer) <= 1.1:  # its rewards have a small term for the margin
                return min(max(float(answer), 0.0), 1.0)
        except ValueError:
            pass
        raise InputError(f"the teacher's uct_value is {quoted(answer)}, not a number from 0 to 1")

    def close(self) -> None:
        self._client.close()

    def _ask(self, line: str) -> str:
        try:
            return self._client.ask(line)
        except (GtpError, EngineFailure) as error:
            raise InputError(f"the teacher failed: {error}") from error
