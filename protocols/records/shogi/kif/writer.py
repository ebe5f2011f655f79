"""Writing a game of shogi as KIF."""

from collections.abc import Iterable, Iterator

from .....engine.shogi.rules.pieces import BLACK, HAND_KINDS, KINDS, WHITE
from .....engine.shogi.rules.position import Position
from ..japanese import FILES, GLYPHS, NUMERALS, kif_move
from ..record import ShogiRecord
from .setup import KIF_HANDICAPS, handicap_position

MAX_TEXT_CHARS = 10_000

_ENDINGS = {
    **{"TORYO": "投了", "CHUDAN": "中断", "SENNICHITE": "千日手", "JISHOGI": "持将棋"},
    **{"TSUMI": "詰み", "FUZUMI": "不詰", "TIME_UP": "切れ負け", "KACHI": "入玉勝ち"},
    **{"ILLEGAL_MOVE": "反則負け", "HIKIWAKE": "引き分け", "MAX_MOVES": "最大手数"},
}


def write_game(record: ShogiRecord, branches: Iterable[ShogiRecord] = ()) -> str:
    """Return a text to be saved as UTF-8. A branch has comments for just its own moves."""
    lines = ["#KIF version=2.0 encoding=UTF-8", *_headers(record), *_start(record.start)]
    lines += ["手数----指手---------消費時間--", *_comment(record.comment), *_moves(record)]
    for branch in branches:
        number = branch.position.plies - len(branch.comments) + 1
        lines += ["", f"変化：{number}手", *_moves(branch)]
    return "\n".join(lines) + "\n"


def _line(text: str) -> str:
    kept = text[:MAX_TEXT_CHARS]
    return "".join(char if char.isprintable() or char == "\u3000" else " " for char in kept)


def _headers(record: ShogiRecord) -> Iterator[str]:
    """A key that would read as the position or as a move is left out."""
    for key, value in record.headers.items():
        is_word = key.replace("_", "").isalnum() and len(key) <= 30 and not key[0].isdigit()
        if is_word and key not in ("手合割", "変化") and "の持" not in key:
            yield f"{key}：{_line(value)}"


def _comment(text: str) -> list[str]:
    return [f"*{_line(line)}" for line in text.splitlines()]


def _start(start: Position) -> list[str]:
    if name := next((name for name in KIF_HANDICAPS if handicap_position(name) == start), None):
        return [f"手合割：{name}"]
    border, rows = f"+{'-' * 27}+", []
    for rank, numeral in enumerate(NUMERALS):
        cells = (" v"[piece >> 4] + GLYPHS[piece & KINDS] for piece in start.cells[rank::9][::-1])
        rows.append(f"|{''.join(cells)}|{numeral}")
    board = [f"  {' '.join(FILES[::-1])}", border, *rows, border]
    turn = "後手番" if start.to_move == WHITE else "先手番"
    return [
        f"後手の持駒：{_hand(start, WHITE)}",
        *board,
        f"先手の持駒：{_hand(start, BLACK)}",
        turn,
    ]


def _hand(position: Position, color: int) -> str:
    texts = []
    for kind in HAND_KINDS:
        if count := position.hands[8 * color + kind]:
            units = NUMERALS[count % 10 - 1] if count % 10 and count > 1 else ""
            texts.append(f"{GLYPHS[kind]}{'十' * (count >= 10)}{units}")
    return "\u3000".join(texts) or "なし"


def _moves(record: ShogiRecord) -> Iterator[str]:
    totals = [0, 0]
    for (position, move), seconds, comment in zip(
        record.last_plies(), record.seconds, record.comments, strict=True
    ):
        time = ""
        if seconds is not None:
            total = totals[position.to_move] = totals[position.to_move] + int(seconds)
            minutes, rest = divmod(int(seconds), 60)
            so_far = f"{total // 3600:02}:{total // 60 % 60:02}:{total % 60:02}"
            time = f"   ({minutes:2}:{rest:02}/{so_far})"
        yield f"{position.plies + 1:4} {kif_move(position, move)}{time}"
        yield from _comment(comment)
    ending = _ENDINGS.get(record.ending)
    if record.ending.endswith("ILLEGAL_ACTION"):
        ending = "反則勝ち" if record.winner == record.position.to_move else "反則負け"
    if ending:
        yield f"{record.position.plies + 1:4} {ending}"
