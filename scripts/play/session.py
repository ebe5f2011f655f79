"""The loop of a game in the terminal (show, ask, obey), and what it needs of a game."""

import re
import textwrap
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable

from ...engine.errors import InputError
from ...engine.search.levels import LEVELS, parse_level
from ...protocols.records.files import cause
from ...protocols.text import shown, table
from ..cli.console import Style
from .files import SaveFiles

MAX_LINE = 1000
_HELP = (
    ("hint", "the engine's best moves for you"),
    ("moves", "every legal move"),
    ("undo", "take back your last move"),
    ("level [NAME]", "show or change the level: " + ", ".join(LEVELS)),
    ("board", "show the game again"),
    ("save [FILE]", "write the game to a file; add --force to replace any file"),
    ("resign", "give up"),
    ("quit", "leave; the game is kept"),
)
_JAPANESE = {"投了": "resign", "待った": "undo", "ヒント": "hint", "終了": "quit"}
_JAPANESE |= {"とうりょう": "resign", "負けました": "resign", "まった": "undo"}


def _command(line: str) -> str | None:
    """Return the command that a Japanese word stands for, even as a record or a player puts it."""
    return _JAPANESE.get(unicodedata.normalize("NFKC", line).strip("▲△☗☖!。"))


class TerminalGame(ABC):
    """A game between a person and the engine. A method that raises InputError changes nothing."""

    game: str
    level: str
    examples: str  # of how to type a move
    rules = ""  # in short, where they vary or a person may well be new to them
    is_reviewable = False  # whether `sakiyomi analyze` reads what is saved

    def own_commands(self) -> dict[str, tuple[str, Callable[[], str]]]:
        """Return what the help says of each further command, and what gives its answer."""
        return {}

    @abstractmethod
    def picture(self) -> str: ...

    @abstractmethod
    def result(self) -> str | None:
        """Return how the game ended, once it has."""

    @abstractmethod
    def advance(self) -> str | None:
        """Make a move that the person has no say in, and tell of it; or return None."""

    @abstractmethod
    def prompt(self) -> str: ...

    @abstractmethod
    def play(self, text: str) -> str:
        """Make the person's move, and tell of it."""

    @abstractmethod
    def legal_moves(self) -> list[str]: ...

    @abstractmethod
    def hint(self) -> str: ...

    @abstractmethod
    def undo(self) -> None:
        """Go back to before the person's last choice."""

    @abstractmethod
    def resign(self) -> None: ...

    @abstractmethod
    def saved(self) -> bytes: ...


class Session:
    """The game is kept in `files` after every change."""

    def __init__(
        self, game: TerminalGame, style: Style, say: Callable[[str], object], files: SaveFiles
    ) -> None:
        self._game, self._style, self._say, self._files = game, style, say, files
        self.is_kept = self._has_warned = False
        self._commands: dict[str, Callable[[], object]] = {
            "hint": lambda: say(self._ongoing().hint()),
            "moves": lambda: say(textwrap.fill(", ".join(self._ongoing().legal_moves()), 78)),
            "undo": lambda: self._change(game.undo),
            "resign": lambda: self._change(self._ongoing().resign),
            "board": self._show,
            "help": self._help,
            "?": self._help,
        }
        for name, (_, answer) in game.own_commands().items():
            self._commands[name] = lambda answer=answer: say(answer())

    def run(self, ask: Callable[[str], str]) -> None:
        """Play until `quit`. `ask` may end it sooner, by raising EOFError."""
        if self._game.level == "beginner":
            self._say_rules()
        self._say(f"Level: {self._game.level}. Type a move such as {self._game.examples}.")
        words = ", ".join(["hint", *self._game.own_commands(), "undo", "save", "quit"])
        self._say(f"Or type {words}, or help for {'the rules and ' * bool(self._game.rules)}more.")
        self._catch_up()
        while True:
            prompt = "Game over" if self._game.result() else self._game.prompt()
            line = ask(f"{prompt}> ").replace("\ufeff", "").strip()
            line = _command(line) or line
            if line.lower() in ("quit", "exit"):
                return
            try:
                self._obey(line)
            except InputError as error:
                advice = "; type help for what you can do" * str(error).startswith("invalid")
                message = f"{str(error)[0].upper()}{str(error)[1:]}{advice}."
                self._say(self._style.paint(message, "red"))

    def _obey(self, line: str) -> None:
        if len(line) > MAX_LINE:
            raise InputError(f"the line is longer than the limit of {MAX_LINE:,} characters")
        word, *rest = line.split(maxsplit=1) or [""]
        if word.lower() == "save":
            name, forces = re.subn(r"^--force(\s+|$)|\s+--force$", "", "".join(rest))
            self._save(name.strip("\"'"), bool(forces))
        elif word.lower() == "level":
            self._set_level("".join(rest))
        elif line.lower() in self._commands:
            self._commands[line.lower()]()
        elif line:
            self._change(lambda: self._say(self._ongoing().play(line)))

    def _ongoing(self) -> TerminalGame:
        if self._game.result():
            raise InputError("the game is over; you can undo, save or quit")
        return self._game

    def _change(self, change: Callable[[], object]) -> None:
        change()
        try:
            self._catch_up()
        finally:
            self._keep()

    def _catch_up(self) -> None:
        while (news := self._game.advance()) is not None:
            if news:
                self._say(news)
        self._show()

    def _show(self) -> None:
        self._say(f"\n{self._game.picture()}\n")
        if result := self._game.result():
            self._say(self._style.paint(result, "bold"))

    def _help(self) -> None:
        self._say(f"Type a move such as {self._game.examples}, or one of these:")
        own = [(name, text) for name, (text, _) in self._game.own_commands().items()]
        self._say(table([*own, *_HELP], "<", indent="  "))
        self._say_rules()

    def _say_rules(self) -> None:
        if self._game.rules:
            self._say(textwrap.fill(self._game.rules, 78))

    def _set_level(self, text: str) -> None:
        if text:
            self._game.level = parse_level(text)
        if self.is_kept:
            self._keep()
        self._say(f"Level: {self._game.level}.")

    def _keep(self) -> None:
        try:
            self._files.keep(self._game.saved())
            self.is_kept = True
        except OSError as error:
            if not self._has_warned:
                self._say(f"Can't keep the game in {shown(self._files.autosave)}: {cause(error)}.")
            self.is_kept, self._has_warned = False, True

    def _save(self, name: str, force: bool) -> None:
        try:
            file = self._files.save(self._game.saved(), name, force)
        except InputError:
            raise
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"can't write {shown(name or 'the game')}: {cause(error)}") from error
        self._say(f"Saved to {shown(file)}.")
