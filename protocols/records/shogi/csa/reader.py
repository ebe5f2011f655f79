"""Reading games of shogi from CSA files, V2 to V3."""

import re
import unicodedata
from collections.abc import Iterator

from .....engine.errors import IllegalMoveError, InputError, quoted
from .....engine.shogi.rules.position import Position
from ...files import located
from ...text import check_length, filled_lines
from ..record import MAX_GAME_LINES, MAX_LINE_CHARS, ShogiRecord
from .moves import SIGNS, Setup, parse_move

_TELLING = re.compile(
    r"(?im)^[^\S\n]*+(?:V[23][.0-9]*+ *$|PI(?:[0-9]{2}|, *[P+-]| *$)"
    r"|P[1-9+-][ *+0-9-]|[+-][0-9]{4}[A-Z])"
)
_FIRST = re.compile(r"(?i)V[0-9.]++(?:,|\s*$)|N[+-]|\$\w+:|[+-]\s*$")
_VERSION = re.compile(r"V[0-9]+(?:\.[0-9]+)?")
_OPENER = re.compile(r"(?i)V[0-9]|N[+-]|P[I1]")
_PLAY = re.compile(r"[+%-]")
_SECONDS = re.compile(r"T([0-9]{1,9}(?:\.[0-9]{0,9})?)")
_ENDING = re.compile(r"%[+-]?[A-Z_]{1,30}")


def find(text: str) -> re.Match[str] | None:
    """Return the first line that only CSA would have."""
    return _TELLING.search(text)


def record_lines(text: str) -> Iterator[tuple[str, str]]:
    """Like `filled_lines`, but of any prose before the first statement, only the comments."""
    lines = filled_lines(text)
    for place, line in lines:
        is_statement = _FIRST.match(line) or _TELLING.match(line)
        if is_statement or line[0] == "'":
            yield place, line
        if is_statement:
            yield from lines


def read_games(text: str) -> Iterator[ShogiRecord | InputError]:
    """A `/` line parts games. So does a new heading, as where files have been joined."""
    game = _Game()
    for place, line in record_lines(text):
        is_divider = line.rstrip() == "/"
        if is_divider or (game.has_begun and _OPENER.match(line)):
            yield from game.finish()
            game = _Game()
        if not is_divider:
            game.feed(place, line.rstrip())
    yield from game.finish()


class _Game:
    """One game, fed line by line. Its first error stands, and the rest of it is skipped."""

    def __init__(self) -> None:
        self.has_begun = False  # whether its heading is over
        self._place, self._lines = "", 0  # of the last line that was no comment; of all lines
        self._error: InputError | None = None
        self._foul: InputError | None = None  # an illegal move, which the ending may own up to
        self._setup = Setup()
        self._position: Position | None = None
        self._names, self._ending = ["", ""], ""
        self._headers = dict[str, str]()
        self._seconds = list[float | None]()
        self._comments: list[list[str]] = [[]]  # the game's, then each move's

    def feed(self, place: str, line: str) -> None:
        self.has_begun = self.has_begun or bool(_PLAY.match(line))
        if self._error is None:
            try:
                located(place, self._read_line, place, line)
            except InputError as error:
                self._error = self._foul or error

    def finish(self) -> Iterator[ShogiRecord | InputError]:
        if self._error:
            yield self._error
        elif self._foul and "ILLEGAL" not in self._ending:
            yield self._foul
        elif self._position:
            comment, *comments = ("\n".join(lines) for lines in self._comments)
            black, white = self._names
            notes = tuple(self._seconds), tuple(comments), comment, self._headers
            foul = str(self._foul or "")
            yield ShogiRecord(self._position, black, white, self._ending, *notes, foul=foul)
        elif self._place:
            yield InputError(f"{self._place}: the game stops before its side to move, + or -")

    def _read_line(self, place: str, line: str) -> None:
        self._lines += 1
        if self._lines > MAX_GAME_LINES:
            raise InputError(f"the game is longer than the limit of {MAX_GAME_LINES} lines")
        check_length(line, MAX_LINE_CHARS)
        if line[0] in "'*":  # score comments that have lost their mark do occur
            self._add_comment(line.removeprefix("'"))
            return
        self._place = place
        # Names, headers and comments run to the end of the line, commas and all.
        if line[:2].upper() in ("N+", "N-"):
            self._names[SIGNS.index(line[1])] = line[2:].strip()
        elif line[0] == "$":
            key, _, value = line[1:].partition(":")
            self._headers[key.strip().upper()] = value.strip()
        else:
            self._read_statements(line)

    def _read_statements(self, line: str) -> None:
        statements, mark, comment = line.partition("'")
        for statement in unicodedata.normalize("NFKC", statements).upper().split(","):
            if statement := statement.strip():
                self._read_statement(statement)
        if mark:
            self._add_comment(comment)

    def _add_comment(self, text: str) -> None:
        if not text.lower().startswith(("csa encoding=", "encoding=")):
            self._comments[0 if self._ending or self._foul else -1].append(text)

    def _read_statement(self, text: str) -> None:
        if text[0] in SIGNS:
            self._read_play(text)
        elif text[0] == "P" and not self._position:
            self._setup.add(text)
        elif seconds := _SECONDS.fullmatch(text):
            if self._seconds and not (self._ending or self._foul):
                self._seconds[-1] = float(seconds[1])
        elif _ENDING.fullmatch(text):
            self._ending = self._ending or text[1:]
        elif text[0] == "#":  # a server's verdict, which some clients copy into their records
            if text in ("#TIME_UP", "#ILLEGAL_MOVE", "#SENNICHITE", "#MAX_MOVES"):
                self._ending = self._ending or text[1:]
        elif not (self._ending or _VERSION.fullmatch(text)):  # prose may follow a game
            raise InputError(f"expected a CSA statement, not {quoted(text)}")

    def _read_play(self, text: str) -> None:
        """Read the side to move or a move. The first move can stand for both."""
        self.has_begun = True
        if self._position is None:
            self._position = self._setup.position(SIGNS.index(text[0]), composed=True)
            if len(text) == 1:
                return
        place = f"move {self._position.plies + 1}"
        if self._ending or self._foul:
            raise InputError(f"{place}: {quoted(text)} comes after the end of the game")
        try:
            self._position = located(place, _play, self._position, text)
        except IllegalMoveError as error:
            self._foul = IllegalMoveError(f"{self._place}: {error}")
        else:
            self._seconds.append(None)
            self._comments.append([])


def _play(position: Position, text: str) -> Position:
    return position.play(parse_move(position, text))
