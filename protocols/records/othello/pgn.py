"""PGN, as Edax and the WTHOR exports write it: tags, numbered moves and a closing result."""

import re
from collections.abc import Iterator

from ....engine.errors import InputError, quoted
from ....engine.othello.rules.position import PASS, Position, parse_move
from ..files import attempted, located
from .boards import find_board, on_one_line, split_board
from .record import RESULT, OthelloRecord, parse_result, replay
from .text import parse_board

MAX_GAME_CHARS = 1 << 20

SIGN = re.compile(r'(?m)^[^\S\n]*+\[\s*+\w++[^\S\n]++["“].*\][^\S\n]*+$')

_TAG = re.compile(r'\[\s*+(\w++)\s++["“]((?:[^"”\\\n]|\\.)*+)["”]\s*+\]')
_TAGS = re.compile(r'(?m)(?:^[^\S\n]*+\[\s*+\w++[^\S\n]++["“].*+\n?(?:[^\S\n]*+\n)*+)++')
_TOKEN = re.compile(
    rf"(?i)\{{(?P<comment>[^}}]*+)\}}|[;#%].*+|(?P<result>{RESULT})|\d++\s*+\.[.\s]*+|[\s,!?]++|\$\d++"
    r"|(?P<move>[a-h][1-8](?!\d)|pass|pa\b|ps\b|--|@@@@)|(?P<bracket>[()])|-|(?P<other>\S++)"
)


def read_games(text: str) -> Iterator[OthelloRecord | InputError]:
    """Each run of tags begins a game."""
    line, counted = 1, 0
    headings = _TAGS.finditer(text)
    heading, number = next(headings, None), 1
    while heading:
        following = next(headings, None)
        line += text.count("\n", counted, heading.start())
        counted = heading.start()
        body = text[heading.end() : following.start() if following else None]
        yield attempted(f"game {number} at line {line}", _record, heading[0], body)
        heading, number = following, number + 1


def _record(heading: str, body: str) -> OthelloRecord:
    if len(heading) + len(body) > MAX_GAME_CHARS:
        raise InputError(f"longer than the limit of {MAX_GAME_CHARS:,} characters")
    pairs = _TAG.findall(heading)
    tags = {name.lower(): re.sub(r"\\(.)", r"\1", value).strip() for name, value in pairs}
    if stray := _TAG.sub("", heading).strip():
        raise InputError(f"invalid tag {quoted(stray)}")
    tags = {name: value for name, value in tags.items() if value.strip("?.")}
    start, body = _start(tags), on_one_line(body).lstrip()
    top, _, below = body.partition("\n")
    if top[:1] not in "{;#%" and find_board(top):
        start, rest = split_board(top)
        body = f"{rest}\n{below}"
    moves, result, comments = _movetext(body)
    position = replay(moves, start)
    black, white, date = (tags.get(name, "") for name in ("black", "white", "date"))
    result = parse_result(tags.get("result", "").strip("*") or result, position)
    return OthelloRecord(position, black, white, result, date=date, comment=" ".join(comments))


def _start(tags: dict[str, str]) -> Position:
    for name in ("variant", "game"):
        if not re.fullmatch(r"(?i)\d*|(?:othello|reversi|standard|normal|xot)", tags.get(name, "")):
            raise InputError(f"unsupported {name} {quoted(tags[name])}")
    for name in ("fen", "board", "position", "start"):
        if name in tags:
            return located(f"{name.upper()} {quoted(tags[name])}", _parse_position, tags[name])
    if tags.get("setup", "0") != "0":
        raise InputError(f"SetUp is {quoted(tags['setup'])}, but no FEN gives the position")
    return Position()


def _parse_position(text: str) -> Position:
    """Edax's FEN runs from the eighth row down, with `p` for black and `P` for white."""
    if "/" not in text:
        return parse_board(text)
    board, mover, *_ = [*text.split(), ""]
    rows = [re.sub("[1-8]", lambda empty: "-" * int(empty[0]), row) for row in board.split("/")]
    if len(rows) != 8 or not all(re.fullmatch("[-pP]{8}", row) for row in rows):
        raise InputError("expected eight rows of eight squares, with p for black and P for white")
    return parse_board("".join(rows[::-1]).replace("p", "X").replace("P", "O") + mover)


def _movetext(body: str) -> tuple[list[int], str, list[str]]:
    """Return the main line's moves, the closing result and the comments."""
    moves, comments, depth = list[int](), list[str](), 0
    for token in _TOKEN.finditer(body):
        if token["bracket"]:
            depth += 1 if token["bracket"] == "(" else -1
        if token["other"] or depth < 0:
            raise InputError(f"move {len(moves) + 1}: expected a square, not {quoted(token[0])}")
        if depth:
            continue
        if token["result"]:
            return moves, token["result"], comments
        if name := token["move"]:
            moves.append(parse_move(name) if name[-1].isdigit() else PASS)
        elif token["comment"]:
            comments.append(" ".join(token["comment"].split()))
    if depth:
        raise InputError(f"after move {len(moves)}: a variation lacks its closing bracket")
    return moves, "", comments
