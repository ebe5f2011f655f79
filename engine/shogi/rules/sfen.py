"""Positions as USI writes them: SFEN, and a start followed by moves."""

import re

from ...errors import InputError, quoted
from .notation import LETTERS, move_name, parse_move
from .pieces import GOLD, KINDS, KING, PAWN, PROMOTED, SQUARES, make_piece, unpromoted
from .position import Position

START_SFEN = "lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b - 1"
_HAND_ORDER = [LETTERS.index(letter) for letter in "RBGSNLP"]


def _symbol(piece: int) -> str:
    text = "+" * (piece & KINDS > KING) + LETTERS[unpromoted(piece & KINDS)]
    return text.lower() if piece >> 4 else text


_KINDS = [kind for kind in range(PAWN, KINDS) if kind != GOLD + PROMOTED]
_SYMBOLS = {make_piece(c, kind): _symbol(make_piece(c, kind)) for c in (0, 1) for kind in _KINDS}
_PIECES = {symbol: piece for piece, symbol in _SYMBOLS.items()}


def _parse_board(text: str) -> bytes:
    rows, cells = text.split("/"), bytearray(SQUARES)
    if len(rows) != 9:
        raise InputError(f"the board has {len(rows)} ranks, not 9")
    for rank, row in enumerate(rows):
        pieces = list[int]()
        for token in re.findall(r"\+?.", row[:100]):
            if token not in _PIECES and token not in "123456789":
                raise InputError(f"unknown piece {quoted(token)}")
            pieces += [_PIECES[token]] if token in _PIECES else [0] * int(token)
        if len(pieces) != 9:
            raise InputError(f"rank {rank + 1} has {len(pieces)} squares, not 9")
        cells[rank::9] = pieces[::-1]
    return bytes(cells)


def _parse_hands(text: str) -> bytes:
    if not re.fullmatch(r"-|([0-9]{0,2}[PLNSBRGplnsbrg]){1,40}", text):
        raise InputError(f"invalid pieces in hand {quoted(text)}")
    hands = [0] * 16
    for count, letter in re.findall(r"([0-9]*)([a-zA-Z])", text):
        hands[8 * letter.islower() + LETTERS.index(letter.upper())] += int(count or 1)
    return bytes(min(count, 255) for count in hands)


def parse_sfen(text: str, composed: bool = False) -> Position:
    """Read `BOARD TURN HANDS [NUMBER]`. The move number counts only towards a move limit."""
    fields = text.split()
    try:
        if len(fields) not in (3, 4) or not all(map(str.isdecimal, fields[3:])):
            raise InputError("expected a board, a turn, the hands and a move number")
        if fields[1].lower() not in ("b", "w"):
            raise InputError(f"the turn must be b or w, not {quoted(fields[1])}")
        turn = "bw".index(fields[1].lower())
        cells, hands = _parse_board(fields[0]), _parse_hands(fields[2])
        number = int(min(float(fields[3]), 1e9)) if fields[3:] else 1
        return Position(cells, hands, turn, earlier_plies=max(number - 1, 0)).checked(composed)
    except InputError as error:
        raise InputError(f"invalid SFEN: {error}") from error


def write_sfen(position: Position) -> str:
    cells, hands = position.cells, ""
    rows = [
        "".join([_SYMBOLS.get(piece, "1") for piece in cells[rank::9][::-1]]) for rank in range(9)
    ]
    board = re.sub("11+", lambda run: str(len(run[0])), "/".join(rows))
    for color in (0, 1):
        for kind in _HAND_ORDER:
            if count := position.hands[8 * color + kind]:
                hands += f"{count if count > 1 else ''}{_SYMBOLS[make_piece(color, kind)]}"
    return f"{board} {'bw'[position.to_move]} {hands or '-'} {position.plies + 1}"


START = parse_sfen(START_SFEN)


def parse_position(
    text: str, known: Position | None = None, composed: bool = False, passes: bool = False
) -> Position:
    """Read `startpos [moves ...]` or `sfen ... [moves ...]`.

    Whatever the game shares with that of `known` is not played again. With `passes`, a move may be
    `pass` or `0000`, and the history then begins after it.
    """
    words = text.split()
    lowered = [word.lower() for word in words]
    split = lowered.index("moves") if "moves" in lowered else len(words)
    if lowered[:split] == ["startpos"]:
        position = START
    elif lowered[:1] == ["sfen"]:
        position = parse_sfen(" ".join(words[1:split]), composed)
    else:
        raise InputError(f"expected startpos or sfen, not {quoted(' '.join(words[:split]))}")
    earlier = list(known.history()) if known else []
    if earlier and earlier[-1] == position and earlier[-1].earlier_plies == position.earlier_plies:
        position = earlier.pop()
    for number, word in enumerate(words[split + 1 :], 1):
        try:
            if passes and word.lower() in ("pass", "0000"):
                position = position.passed()
                continue
            move = parse_move(word)
            is_known = (
                earlier and earlier[-1].previous is position and earlier[-1].last_move == move
            )
            position = earlier.pop() if is_known else position.play(move)
        except InputError as error:
            raise type(error)(f"move {number}: {error}") from error
    return position


def write_position(position: Position) -> str:
    """Return the whole game, as `parse_position` reads it."""
    first, moves = position.start_and_moves()
    start = "startpos" if first == START else f"sfen {write_sfen(first)}"
    return " ".join([start, "moves", *map(move_name, moves)]) if moves else start
