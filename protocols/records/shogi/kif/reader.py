"""Reading the main line of a game of shogi from KIF or KI2. The two differ only in their moves."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from .....engine.errors import IllegalMoveError, InputError, quoted
from .....engine.shogi.rules.position import Position
from ...files import located
from ...text import check_length
from ..csa.moves import SIGNS
from ..japanese import ANY_MARK, MOVE, parse_move
from ..record import MAX_GAME_LINES, MAX_LINE_CHARS, ShogiRecord
from .setup import SIDES, Setup

BRANCH = re.compile(r"(?m)^[^\S\n]*+変化[：:][^\S\n]*+(\d{1,5})手")

_TELLING = re.compile(
    r"(?m)^[^\S\n]*+(?:手合割[：:]|手数--|[先後上下]手の持ち?駒[：:]"
    rf"|(?:\d{{1,5}}[^\S\n]++|(?=[{ANY_MARK}])){MOVE.pattern})"
)
_HEADER = re.compile(r"([^：:]{1,30})[：:](.*)")
_NUMBER = re.compile(r"(\d{1,5})[.\s]\s*")
_TIME = re.compile(r"\s*(?:[(（]\s*(?:(\d{1,6}):(\d{1,2}))?[\d\s:/.]*[)）])?\s*\+?\s*")
_FIRST_KI2 = re.compile(rf"(?=[{ANY_MARK}]){MOVE.pattern}\s*(?:[{ANY_MARK}]|$)")
_KI2_ENDING = re.compile(rf"(?:まで|[{ANY_MARK}])[^{ANY_MARK}]*")
_NEW_GAME = ("開始日時", "手合割", "手数--", "#KIF")
_FOUL_BEFORE = "反則勝ち"  # said at the turn of the side that did not foul
_PERPETUAL = "連続王手"
_REMARK = re.compile(r"\*\s*(\S{1,20})にて終局")  # 81Dojo's ending
_VERDICT = re.compile(r"([先後上下]手)の?(?:反則|入玉|宣言|不戦|時間|切れ|トライ)*+([勝負敗])")
_ENDINGS = {
    "投了": "TORYO",
    "中断": "CHUDAN",
    "封じ手": "CHUDAN",
    "不戦勝": "WIN_BY_DEFAULT",
    "不戦敗": "LOSS_BY_DEFAULT",
    "不戦": "CHUDAN",
    "トライ": "TRY",
    "接続切れ": "DISCONNECTED",
    "連続王手": _PERPETUAL,
    "千日手": "SENNICHITE",
    "持将棋": "JISHOGI",
    "最大手数": "MAX_MOVES",
    "不詰": "FUZUMI",
    "詰": "TSUMI",
    "切れ": "TIME_UP",
    "time-up": "TIME_UP",
    "入玉": "KACHI",
    "宣言": "KACHI",
    _FOUL_BEFORE: _FOUL_BEFORE,
    "反則": "ILLEGAL_MOVE",
    "引き分け": "HIKIWAKE",
    "手勝ち": "TORYO",
    "の勝ち": "TORYO",
    "の負け": "TORYO",
}


@dataclass(frozen=True)
class Layout:
    """Where the main line is in the text, for adding to it."""

    move_ends: list[int]  # the offset after each move and its time
    end: int  # where the variations or the next game begin
    first_number: int | None  # None in KI2, whose moves have no numbers


def find(text: str) -> re.Match[str] | None:
    """Return the first line that only KIF or KI2 would have."""
    return _TELLING.search(text)


def read_games(text: str) -> Iterator[ShogiRecord | InputError]:
    """The format has one game a file."""
    try:
        yield read_game(text)[0]
    except InputError as error:
        yield error


def read_game(text: str) -> tuple[ShogiRecord, Layout]:
    game, place, end = _Game(), "line 1", len(text)
    for number, line in enumerate(re.finditer(r"(?m)^[^\S\n]*+(.*)", text), 1):
        if number > MAX_GAME_LINES:
            raise InputError(f"the game is longer than the limit of {MAX_GAME_LINES} lines")
        if game.move_ends and (BRANCH.match(line[1]) or line[1].startswith(_NEW_GAME)):
            end = line.start()
            break
        if line[1]:
            place = game.place = f"line {number}"
            try:
                located(place, game.read_line, line[1].rstrip(), line.start(1))
            except InputError as error:
                raise game.foul or error from None  # the first fault stands
    located(place, game.finish)
    if game.foul and "ILLEGAL" not in game.ending:
        raise game.foul
    return located(place, game.record), Layout(game.move_ends, end, game.first_number)


class _Game:
    def __init__(self) -> None:
        self.place, self.ending, self.move_ends = "", "", list[int]()
        self.first_number: int | None = None
        self.foul: InputError | None = None  # an illegal move, which the ending may own up to
        self._remark = ""  # an ending in a comment, which counts if no move follows
        self._winner: int | None = None
        self._setup, self._has_table = Setup(), False
        self._position: Position | None = None
        self._headers, self._seconds = dict[str, str](), list[float | None]()
        self._comments: list[list[str]] = [[]]  # the game's, then each move's

    def finish(self) -> None:
        if self._remark and not self.ending:
            self._end(_FOUL_BEFORE if self._remark == "反則手" else self._remark)

    def record(self) -> ShogiRecord:
        if self._position is None and not (self._has_table or self._setup.has_diagram):
            raise InputError("the record stops before its moves")
        names = {SIDES[key]: name for key, name in self._headers.items() if key in SIDES}
        comment, *comments = ("\n".join(lines) for lines in self._comments)
        notes = tuple(self._seconds), tuple(comments), comment, self._headers
        black, white, foul = names.get(0, ""), names.get(1, ""), str(self.foul or "")
        record = ShogiRecord(self._now(), black, white, self.ending, *notes, foul=foul)
        if self._winner in (None, record.winner):
            return record
        # The words outweigh the turn. A bare "White wins" at White's turn does not say how.
        ending = "" if self.ending == "TORYO" else self.ending
        return replace(record, ending=ending, named_winner=self._winner)

    def _now(self, mark: str | None = None) -> Position:
        if self._position is None:
            self._position = self._setup.position(ANY_MARK.index(mark) % 2 if mark else None)
        return self._position

    def read_line(self, line: str, offset: int) -> None:
        check_length(line, MAX_LINE_CHARS)
        has_begun = self._has_table or self._position is not None
        number = _NUMBER.match(line)
        is_move = MOVE.match(line, number.end() if number else 0)
        if line[0] == "*":
            self._comments[-1].append(line[1:])
            if remark := _REMARK.fullmatch(line):
                self._remark = remark[1]
        elif line.startswith("まで") and has_begun:
            self._end(line)
        elif line[0] in "#&" or (self.ending and not is_move):
            return
        elif number and (has_begun or is_move):
            self._read_numbered(int(number[1]), line[number.end() :], offset + len(line))
        elif line[0] in ANY_MARK and (has_begun or _FIRST_KI2.match(line)):
            self._read_marked(line, offset)
        elif line.startswith("手数--"):
            self._has_table = True
        elif header := _HEADER.fullmatch(line):
            self._headers[header[1].strip()] = header[2].strip()
            self._setup.add_header(header[1].strip(), header[2].strip())
        elif has_begun and not line.startswith("盤面"):
            raise InputError(f"expected a move, not {quoted(line)}")
        else:
            self._setup.add_line(line)

    def _read_numbered(self, number: int, text: str, end: int) -> None:
        if self.first_number is None:
            self.first_number = number
        expected = self.first_number + len(self.move_ends) + bool(self.foul)
        if number != expected:
            raise InputError(f"expected move {expected}, not move {number}")
        found = MOVE.match(text)
        if found and found.end() == len(text) and not (found["origin"] or found["action"] == "打"):
            raise InputError(f"move {number}: {quoted(text)} lacks its origin")
        if found and (time := _TIME.fullmatch(text, found.end())):
            self._play(found, end, 60.0 * int(time[1]) + int(time[2]) if time[1] else None)
        elif not self._end(text):
            raise InputError(f"move {number}: invalid move {quoted(text)}")

    def _read_marked(self, line: str, offset: int) -> None:
        end = 0
        while end < len(line):
            if not (found := MOVE.match(line, end)) or not found["mark"]:
                if _KI2_ENDING.fullmatch(line, end) and self._end(line[end:]):
                    return
                place = f"move {len(self.move_ends) + 1}"
                raise InputError(f"{place}: invalid move {quoted(line[end:])}")
            self._play(found, offset + found.end(), None)
            end = len(line) - len(line[found.end() :].lstrip())

    def _play(self, found: re.Match[str], end: int, seconds: float | None) -> None:
        position, place = self._now(found["mark"]), f"move {len(self.move_ends) + 1}"
        self._remark = ""
        if self.ending or self.foul:
            raise InputError(f"{place}: {quoted(found[0])} comes after the end of the game")
        try:
            self._position = located(place, lambda: position.play(parse_move(position, found)))
        except IllegalMoveError as error:
            self.foul = IllegalMoveError(f"{self.place}: {error}")
        else:
            self.move_ends.append(end)
            self._seconds.append(seconds)
            self._comments.append([])

    def _end(self, text: str) -> bool:
        """Take the ending that `text` names, and return whether it names one."""
        if verdict := _VERDICT.search(text):
            self._winner = SIDES[verdict[1]] ^ (verdict[2] != "勝")
        codes = (code for word, code in _ENDINGS.items() if word in text.lower())
        self.ending = self.ending or next(codes, "")
        if self.ending == _PERPETUAL:  # the side that gave the checks loses
            self.ending = _FOUL_BEFORE if self._now().in_check else "ILLEGAL_MOVE"
        if self.ending == _FOUL_BEFORE:
            fouler = SIGNS[1 - self._now().to_move]
            self.ending = "ILLEGAL_MOVE" if self.foul else f"{fouler}ILLEGAL_ACTION"
        return bool(self.ending)
