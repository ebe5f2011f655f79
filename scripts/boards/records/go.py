"""Records of Go as boards."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ....engine.go.rules.points import parse_vertex
from ....engine.go.rules.rule_sets import RULES, rules_for
from ....engine.go.rules.situation import Situation
from ....protocols.records.go.read import parse_game
from ....protocols.records.go.record import GoRecord
from ....protocols.records.go.sgf import notes as sgf_notes
from ....protocols.records.go.sgf.values import point_name
from ....protocols.records.go.sgf.writer import write_record
from ....protocols.records.notes import Note, others_comment
from ....protocols.records.text import charset_for_copy
from ..go import GoBoard
from .recorded import Annotate, Recorded, Source


def from_sgf(source: Source) -> Recorded:
    record = parse_game(source.data)
    return _recorded(record, source.in_place(partial(sgf_notes.annotate, _notation(record))))


def from_server(source: Source) -> Recorded:
    """GIB, NGF and UGF, whose reviews are written as SGF."""
    record = parse_game(source.data)

    def annotate(notes: Sequence[Note]) -> bytes:
        charset = charset_for_copy(source.data)
        text = write_record(record, declares_utf8=charset == "utf-8").decode()
        return sgf_notes.annotate(_notation(record), text, notes).encode(charset, "replace")

    return replace(_recorded(record, annotate), is_converted=True)


def _notation(record: GoRecord) -> sgf_notes.Notation:
    size = record.size
    return sgf_notes.Notation(
        lambda at: point_name(at, size), lambda name: parse_vertex(name, size)
    )


def _recorded(record: GoRecord, annotate: Annotate) -> Recorded:
    record, foul = record.legal_part()
    terms = record.komi or 0.0, RULES[record.rules or "chinese"], "never"
    boards = [GoBoard(Situation(position, *terms)) for position in record.positions()]
    return Recorded(
        boards,
        [point for _, point in record.moves],
        (record.black, record.white),
        record.result,
        [others_comment("\n".join(record.comments.get(n, ()))) for n in range(len(boards))],
        annotate,
        ".sgf",
        foul,
        names_rules=record.rules is not None,
        notices=record.notices,
    )


def with_terms(game: Recorded, komi: float | None, rules: str) -> Recorded:
    """Return a game of Go with another komi if one is given, and with `rules` if it names none."""
    situations = [board.situation for board in game.boards if isinstance(board, GoBoard)]
    if komi is not None:
        situations = [replace(each, komi=komi) for each in situations]
        game = replace(game, notices=tuple(n for n in game.notices if not n.startswith("Komi")))
    if not game.names_rules:
        situations = [replace(each, rules=rules_for(rules, each.komi)) for each in situations]
    return replace(game, boards=list(map(GoBoard, situations)))
