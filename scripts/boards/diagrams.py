"""The three boards as text. Without colour, every mark is still told by its character."""

from collections.abc import Collection, Mapping, Sequence

from ...engine.go.rules.handicap import fixed_handicap, max_fixed_handicap
from ...engine.go.rules.points import COLUMNS, board_points
from ...engine.shogi.rules.notation import LETTERS
from ...engine.shogi.rules.pieces import KINDS, KING, SQUARES, unpromoted
from ...protocols.records.shogi.japanese import GLYPHS, NUMERALS
from ..cli.console import Style
from .board import SIDES, Board
from .go import GoBoard
from .shogi import ShogiBoard

_HAND_ORDER = [LETTERS.index(letter) for letter in "RBGSNLP"]


def picture(board: Board, style: Style, seat: int = 0, dead: Collection[int] = ()) -> str:
    """Return the board as `seat` sees it. `dead` are points of a finished game of Go."""
    if isinstance(board, GoBoard):
        return go_picture(board, style, dead)
    if isinstance(board, ShogiBoard):
        return _shogi(board, style, seat)
    return _othello(board, style)


def _last_cell(board: Board) -> int | None:
    return None if board.last_move is None else board.path(board.last_move)[1]


def _stone(content: int, style: Style, ground: str) -> str:
    glyph = "●" if style.color and not style.plain else "XO"[content - 1]
    return style.paint(glyph, ("black", "white")[content - 1], ground)


def _dot(style: Style) -> str:
    return "." if style.plain else "·"


def _lettered(rows: Sequence[str], letters: str, numbers: Sequence[int], gap: str) -> list[str]:
    head = "    " + gap.join(letters)
    return [head, *(f"{n:2} {row} {n}" for n, row in zip(numbers, rows, strict=True)), head]


def go_picture(
    board: GoBoard, style: Style, dead: Collection[int], owners: Mapping[int, int] = {}
) -> str:
    """`owners` has the colour of each point that is to be marked as territory."""
    position, last = board.position, _last_cell(board)
    size, places = position.size, board_points(position.size)
    stars = min(max_fixed_handicap(size), 9 if size > 13 else 5)
    starred = {board.path(point)[1] for point in (fixed_handicap(size, stars) if stars else ())}

    def point(cell: int, content: int) -> str:
        if places[cell] in dead:
            return style.paint("xo"[content - 1], "crimson", "on_wood")
        if content:
            return _stone(content, style, "on_wood")
        if owner := owners.get(places[cell]):
            return style.paint("bw"[owner - 1], ("black", "white")[owner - 1], "on_wood")
        return style.paint("+" if cell in starred else _dot(style), "brown", "on_wood")

    rows, cells = [], board.cells()
    for first in range(0, size * size, size):
        gaps = [" "] * (size + 1)
        if last is not None and first <= last < first + size:
            gaps[last - first : last - first + 2] = "()"
        gaps = [style.paint(gap, "bold", "crimson", "on_wood") for gap in gaps]
        points = (gaps[n] + point(first + n, cells[first + n]) for n in range(size))
        rows.append("".join(points) + gaps[-1])
    taken = (
        f"{_stone(seat + 1, style, 'on_wood')} {SIDES[seat]} has taken {count}"
        for seat, count in enumerate(position.prisoners)
    )
    lines = _lettered(rows, COLUMNS[:size], range(size, 0, -1), " ")
    return "\n".join([*lines, f"   {'   '.join(taken)}   Komi {board.situation.komi:g}"])


def _othello(board: Board, style: Style) -> str:
    cells, last, legal = board.cells(), _last_cell(board), board.legal_moves()

    def square(cell: int, content: int) -> str:
        glyph, ink = ("*", "mint") if cell in legal else (_dot(style), "black")
        shown = _stone(content, style, "on_felt") if content else style.paint(glyph, ink, "on_felt")
        ends = "()" if cell == last else "  "
        return shown.join(style.paint(end, "bold", "white", "on_felt") for end in ends)

    squares = [square(*pair) for pair in enumerate(cells)]
    rows = ["".join(squares[first : first + 8]) for first in range(0, 64, 8)]
    counts = (
        f"{_stone(seat + 1, style, 'on_felt')} {side} {cells.count(seat + 1)}"
        for seat, side in enumerate(SIDES)
    )
    lines = _lettered(rows, "abcdefgh", range(1, 9), "  ")
    return "\n".join([*lines, f"   {'   '.join(counts)}" + "   * can be played" * bool(legal)])


def _piece(piece: int, style: Style, seat: int) -> str:
    """Return three columns. The far side's pieces are marked `v`, or White's are in lower case."""
    kind, is_far = piece & KINDS, piece and piece >> 4 != seat
    if not style.plain:
        return ("v" if is_far else " ") + GLYPHS[kind]
    letter = LETTERS[unpromoted(kind)] if kind else "."
    return f"{'+' if kind > KING else ' '}{letter.lower() if piece >> 4 else letter} "


def _hand(board: ShogiBoard, style: Style, color: int) -> str:
    counts, names = board.position.hands[8 * color :], LETTERS if style.plain else GLYPHS
    held = [f"{names[k]}{counts[k] if counts[k] > 1 else ''}" for k in _HAND_ORDER if counts[k]]
    return f"  {SIDES[color]} holds {' '.join(held) or 'nothing'}"


def _shogi(board: ShogiBoard, style: Style, seat: int) -> str:
    cells, last, way = board.cells()[:SQUARES], _last_cell(board), -1 if seat else 1

    def square(cell: int, piece: int) -> str:
        ink = "crimson" if piece & KINDS > KING else "navy" if piece >> 4 != seat else "black"
        text = _piece(piece, style, seat) + ("<" if cell == last and not style.color else " ")
        ground = "on_mark" if cell == last else "on_straw"
        return style.paint(text, ink if piece else "brown", ground)

    squares = [square(*pair) for pair in enumerate(cells)]
    ranks = [f"{n} {c}" for n, c in enumerate("abcdefghi", 1)]
    ranks = ranks if style.plain else [f"{r} {n}" for r, n in zip(ranks, NUMERALS, strict=True)]
    rows = [f"  {''.join(squares[9 * n : 9 * n + 9][::way])} {ranks[n]}" for n in range(9)]
    lines = [_hand(board, style, 1 - seat), "   " + "   ".join("987654321"[::way]), *rows[::way]]
    lines.append(_hand(board, style, seat))
    if board.position.in_check and not board.is_over():
        lines.append(style.paint("  Check!", "bold", "red"))
    return "\n".join(lines)
