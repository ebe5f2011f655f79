"""Records of Othello as boards."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from ....engine.errors import InputError
from ....engine.othello.rules.position import PASS
from ....protocols.records.files import first
from ....protocols.records.go.sgf import notes as sgf_notes
from ....protocols.records.notes import Note, others_comment
from ....protocols.records.othello import pgn, sgf, transcripts, wthor
from ....protocols.records.othello.boards import on_one_line
from ....protocols.records.othello.ggf import notes as ggf_notes
from ....protocols.records.othello.ggf import reader as ggf
from ....protocols.records.othello.ggf import writer as ggf_writer
from ....protocols.records.othello.record import OthelloRecord
from ....protocols.records.text import charset_for_copy
from ..board import SIDES
from ..othello import OthelloBoard
from .recorded import Annotate, Recorded, Source

_RESULT = re.compile(r"([+-]?[0-9]{1,2}(?:\.[0-9]*)?)(?::([rt]))?")


def from_ggf(source: Source) -> Recorded:
    record = first(ggf.read_games(source.text))
    annotate = source.in_place(partial(ggf_notes.annotate, record))
    return _recorded(record, annotate, ".ggf", passes=True)


def from_sgf(source: Source) -> Recorded:
    annotate = source.in_place(partial(sgf_notes.annotate, sgf.notation(source.text)))
    return _recorded(first(sgf.read_games(source.data)), annotate, ".sgf")


def from_transcript(source: Source) -> Recorded:
    record, end = transcripts.read_wrapped(source.text, source.start)
    return _recorded(record, source.below(end), ".txt")


def from_board(source: Source) -> Recorded:
    """`source.start` is an offset in the text that has each board on one line."""
    record, _ = transcripts.read_wrapped(on_one_line(source.text), source.start)
    return _as_ggf(record, lambda: [record], "utf-8")


def from_pgn(source: Source) -> Recorded:
    games = partial(pgn.read_games, source.text)
    return _as_ggf(first(games()), games, charset_for_copy(source.data))


def from_wthor(data: bytes) -> Recorded:
    record = first(wthor.read_games(data))
    wthor.check_whole(data)
    return _as_ggf(record, partial(wthor.read_games, data), "utf-8")


def _as_ggf(
    record: OthelloRecord, games: Callable[[], Iterable[OthelloRecord | InputError]], charset: str
) -> Recorded:
    """For a format that has no room for notes. Each of the file's sound games is written."""

    def written(game: OthelloRecord) -> str:
        if not _RESULT.fullmatch(game.result):  # GGF's result must have a margin
            game = replace(game, result="", comment=f"{game.comment} {game.result}")
        return f"{ggf_writer.write_game(game)}\n"

    def annotate(notes: Sequence[Note]) -> bytes:
        text = "".join(written(game) for game in games() if isinstance(game, OthelloRecord))
        return ggf_notes.annotate(record, text, notes).encode(charset, "replace")

    return replace(_recorded(record, annotate, ".ggf"), is_converted=True)


def _result(text: str) -> str:
    """Put a result such as `+4` or `-64:r` into words."""
    if not (found := _RESULT.fullmatch(text)):
        return text
    margin = float(found[1])
    how = {"r": "by resignation", "t": "on time"}.get(found[2], f"by {abs(margin):g}")
    return f"{SIDES[margin < 0]} wins {how}" if margin else "Drawn"


def _recorded(
    record: OthelloRecord, annotate: Annotate, suffix: str, passes: bool = False
) -> Recorded:
    """Without `passes`, the forced ones count as no moves, as in the formats that omit them."""
    history = list(record.position.history())[::-1]
    plies = [(at.previous, at.last_move) for at in history if at.previous]
    plies = [(position, move) for position, move in plies if passes or move != PASS]
    return Recorded(
        [*(OthelloBoard(position) for position, _ in plies), OthelloBoard(record.position)],
        [move for _, move in plies],
        (record.black, record.white),
        _result(record.result),
        [others_comment(ggf_notes.others_comment(record.comment))] + [""] * len(plies),
        annotate,
        suffix,
    )
