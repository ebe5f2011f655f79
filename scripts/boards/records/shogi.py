"""Records of shogi as boards."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ....protocols.records.files import first, located
from ....protocols.records.notes import Note, others_comment
from ....protocols.records.shogi import jkf, usi_lines
from ....protocols.records.shogi.csa import notes as csa_notes
from ....protocols.records.shogi.csa import reader as csa
from ....protocols.records.shogi.kif import notes as kif_notes
from ....protocols.records.shogi.kif import reader as kif
from ....protocols.records.shogi.kif import writer as kif_writer
from ....protocols.records.shogi.record import ShogiRecord
from ....protocols.records.text import place_of
from ..board import SIDES
from ..shogi import ShogiBoard
from .recorded import Annotate, Recorded, Source

_WINS = {
    "TORYO": " by resignation",
    "TSUMI": " by checkmate",
    "TIME_UP": " on time",
    "KACHI": " by declaration",
    "TRY": " by the try rule",
    "DISCONNECTED": " by a lost connection",
    **dict.fromkeys(("WIN_BY_DEFAULT", "LOSS_BY_DEFAULT"), " by default"),
    **dict.fromkeys(("ILLEGAL_MOVE", "+ILLEGAL_ACTION", "-ILLEGAL_ACTION"), " by a foul"),
}
_UNDECIDED = {
    "SENNICHITE": "Repetition",
    "JISHOGI": "Impasse",
    "CHUDAN": "Interrupted",
    **dict.fromkeys(("HIKIWAKE", "MAX_MOVES"), "Drawn"),
}


def from_kif(source: Source) -> Recorded:
    record, layout = kif.read_game(source.text)
    suffix = ".ki2" if layout.first_number is None else ".kif"
    return _recorded(record, source.in_place(kif_notes.annotate), suffix)


def from_csa(source: Source) -> Recorded:
    record = first(csa.read_games(source.text))
    return _recorded(record, source.in_place(partial(csa_notes.annotate, record)), ".csa")


def from_usi(source: Source) -> Recorded:
    line = source.text[source.start :].partition("\n")[0]
    record = located(place_of(source.text, source.start), usi_lines.parse_line, line.strip())
    return _recorded(record, source.below(source.start + len(line)), ".usi")


def from_jkf(source: Source) -> Recorded:
    record = jkf.read_game(source.text)

    def annotate(notes: Sequence[Note]) -> bytes:
        text = kif_writer.write_game(record, jkf.read_forks(source.text, record))
        return kif_notes.annotate(text, notes).encode()

    return replace(_recorded(record, annotate, ".kif"), is_converted=True)


def _recorded(record: ShogiRecord, annotate: Annotate, suffix: str) -> Recorded:
    plies, result = record.plies(), _UNDECIDED.get(record.ending, "")
    if record.winner is not None:
        result = f"{SIDES[record.winner]} wins{_WINS.get(record.ending, '')}"
    return Recorded(
        [*(ShogiBoard(position) for position, _ in plies), ShogiBoard(record.position)],
        [move for _, move in plies],
        (record.black, record.white),
        result,
        [record.comment, *map(others_comment, record.comments or [""] * len(plies))],
        annotate,
        suffix,
        record.foul,
    )
