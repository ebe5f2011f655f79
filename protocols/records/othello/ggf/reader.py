"""Reading GGF, the format of the GGS server and the NBoard protocol."""

import re
from collections.abc import Callable, Iterator
from itertools import chain, islice, pairwise

from .....engine.errors import InputError, quoted
from .....engine.othello.rules.position import BLACK, PASS, WHITE, Position
from ...files import T, attempted, located
from ..record import MoveList, OthelloRecord
from .values import Move, check_game, check_type, parse_control, parse_start, parse_timed_move

MAX_GAME_CHARS = 1 << 16

_OPENING = re.compile(r"\(\s*+;(?=\s*+[A-Za-z]++\s*+\[)")
_PROPERTY = re.compile(r"\s*+([A-Za-z][A-Za-z0-9]*+)\s*+\[([^\]]*+)\]")
_CLOSING = re.compile(r"\s*+;?\s*+\)")
_COLORS = {"B": BLACK, "W": WHITE}


def is_ggf(text: str) -> bool:
    return _OPENING.search(text) is not None


def first_properties(text: str) -> Iterator[re.Match[str]]:
    """Yield the first game's properties. Group 1 is the name, and 2 the value."""
    opening = _OPENING.search(text)
    end = opening.end() if opening else len(text)
    while found := _PROPERTY.match(text, end):
        yield found
        end = found.end()


def parse_game(text: str) -> OthelloRecord:
    """Return the one game in `text`, or raise InputError naming the move or the property."""
    openings = list(islice(_OPENING.finditer(text), 2))
    if not openings:
        raise InputError(f"expected a GGF game, starting '(;GM[', not {quoted(text.strip())}")
    if len(openings) > 1:
        raise InputError("expected one GGF game, but there are more")
    return _record(text[openings[0].end() :])


def read_games(text: str) -> Iterator[OthelloRecord | InputError]:
    return _read(text, _record)


def read_move_lists(text: str) -> Iterator[MoveList | InputError]:
    return _read(text, _move_list)


def _read(text: str, read: Callable[[str], T]) -> Iterator[T | InputError]:
    """Cut the text where games open, so that a broken game cannot swallow the next."""
    line, counted = 1, 0
    openings = chain(_OPENING.finditer(text), [None])
    for number, (opening, following) in enumerate(pairwise(openings), 1):
        assert opening
        if number == 1 and ";)" in text[: opening.start()]:
            yield InputError("line 1: a game lacks its opening '(;'")
        line += text.count("\n", counted, opening.start())
        counted = opening.start()
        body = text[opening.end() : following.start() if following else None]
        yield attempted(f"game {number} at line {line}", read, body)
        if _hides_a_game(body):
            yield InputError(f"after game {number} at line {line}: a game lacks its opening '(;'")


def _hides_a_game(body: str) -> bool:
    return body.count(";)") > 1 and re.sub(r"\[[^\[\]]*\]", "", body).count(";)") > 1


def _scan(body: str) -> tuple[dict[str, str], list[tuple[int, str]]]:
    """Return the properties, and the colour and text of each move, of what follows a `(;`."""
    properties, moves, end = {}, [], 0
    while found := _PROPERTY.match(body, end, MAX_GAME_CHARS):
        name, end = found[1].upper(), found.end()
        if name in _COLORS:
            moves.append((_COLORS[name], found[2]))
        else:
            properties[name] = found[2].strip()
    located("GM", check_game, properties.get("GM", ""))
    located("TY", check_type, properties.get("TY", ""))
    if not _CLOSING.match(body, end, MAX_GAME_CHARS):
        raise _syntax_error(body, end, len(moves))
    return properties, moves


def _syntax_error(body: str, end: int, moves: int) -> InputError:
    if len(body) > MAX_GAME_CHARS:
        return InputError(f"no closing ';)' within the limit of {MAX_GAME_CHARS} characters")
    place = f"after move {moves}" if moves else "before the first move"
    found = quoted(rest) if (rest := body[end:].strip()) else "the end"
    return InputError(f"{place}: expected NAME[value] or ';)', not {found}")


def _start(properties: dict[str, str]) -> Position:
    return located("BO", parse_start, properties["BO"]) if "BO" in properties else Position()


def _parsed(moves: list[tuple[int, str]]) -> Iterator[tuple[str, int, Move]]:
    for number, (color, text) in enumerate(moves, 1):
        place = f"move {number}"
        yield place, color, located(place, parse_timed_move, text)


def _move_list(body: str) -> MoveList:
    properties, moves = _scan(body)
    return _start(properties), bytes(ply.move for *_, ply in _parsed(moves) if ply.move != PASS)


def _record(body: str) -> OthelloRecord:
    properties, moves = _scan(body)
    position, plies = _replay(_start(properties), moves)
    both, black, white = (
        located(name, parse_control, properties.get(name, "")) for name in ("TI", "TB", "TW")
    )
    control = black or both or white
    white = white or both
    return OthelloRecord(
        position,
        black=properties.get("PB", ""),
        white=properties.get("PW", ""),
        result=properties.get("RE", "").removeprefix("?"),
        control=control,
        white_control=None if white == control else white,
        seconds=tuple(ply.seconds for ply in plies),
        evals=tuple(ply.evaluation for ply in plies),
        date=properties.get("DT", ""),
        comment=properties.get("CO", ""),
    )


def _replay(position: Position, moves: list[tuple[int, str]]) -> tuple[Position, list[Move]]:
    """Return the end, and the moves with the passes that were left out."""
    plies = []
    for place, color, ply in _parsed(moves):
        if ply.move == PASS and position.is_over():
            continue  # some programs end a game with passes
        if color != position.to_move:
            plies.append(Move(PASS, None, None))
        position = located(place, position.play_as, color, ply.move)
        plies.append(ply)
    return position, plies
