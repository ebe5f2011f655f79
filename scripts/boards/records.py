"""The first game of a record as boards, whatever its game and format. The content tells those."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeAlias

from ...engine.errors import InputError
from ...engine.go.rules.rule_sets import RULES, rules_for
from ...engine.go.rules.situation import Situation
from ...engine.othello.rules.position import PASS
from ...protocols.records.files import T, located, open_regular
from ...protocols.records.go.sgf import notes as sgf_notes
from ...protocols.records.go.sgf import reader as sgf
from ...protocols.records.notes import Note, add_below
from ...protocols.records.othello import read as othello
from ...protocols.records.othello import transcripts, wthor
from ...protocols.records.othello.ggf import notes as ggf_notes
from ...protocols.records.othello.ggf import reader as ggf
from ...protocols.records.othello.ggf import writer as ggf_writer
from ...protocols.records.othello.record import OthelloRecord
from ...protocols.records.shogi import read as shogi
from ...protocols.records.shogi import usi_lines
from ...protocols.records.shogi.csa import notes as csa_notes
from ...protocols.records.shogi.csa import reader as csa
from ...protocols.records.shogi.kif import notes as kif_notes
from ...protocols.records.shogi.kif import reader as kif
from ...protocols.records.shogi.record import ShogiRecord
from ...protocols.records.sources import walk
from ...protocols.records.text import SAMPLE_CHARS, decode_text, first_line, place_of, rewritten
from .board import SIDES, Board
from .go import GoBoard
from .othello import OthelloBoard
from .shogi import ShogiBoard

Annotate: TypeAlias = Callable[[Sequence[Note]], bytes]

_SUFFIXES = (".sgf", *shogi.SUFFIXES, *othello.SUFFIXES)
_TREE = re.compile(r"\(\s*+(?:(?:;\s*+)++[A-Za-z]{1,30}\s*+|[A-Z]{2})\[")
_GGF = re.compile(r"(?i)GM\s*\[\s*(?:othello|reversi)|\bBO\s*\[\s*8[\s*O-]{64}")
_ENDINGS = {
    "TORYO": "by resignation",
    "TSUMI": "by checkmate",
    "TIME_UP": "on time",
    "KACHI": "by declaration",
    "SENNICHITE": "Repetition",
    "JISHOGI": "Impasse",
    "CHUDAN": "Interrupted",
}


@dataclass(frozen=True)
class Recorded:
    """A game whose moves are all legal. Its texts are the file's, and may hold anything."""

    boards: Sequence[Board]  # before each move, and at the end
    moves: Sequence[int]
    players: tuple[str, str]
    result: str
    comments: Sequence[str]  # one for each board
    annotate: Annotate  # returns the file with a review added
    suffix: str  # of that file
    foul: str = ""  # the error of an illegal move, by which the record says that the game was lost
    names_rules: bool = False


def read_record(path: Path) -> Recorded:
    """Return a file's first game, or raise InputError with the place and the cause."""
    open_regular(path).close()
    _, content = next(walk([path], _SUFFIXES), ("", InputError("the archive holds no record")))
    return parse_record(_unwrapped(content))


def parse_record(data: bytes) -> Recorded:
    if wthor.is_wthor(data):
        return _from_wthor(data)
    text = decode_text(data)
    if not text.strip():
        raise InputError("the file is empty")
    sample = text[:SAMPLE_CHARS]
    start, read = _format_of(sample)
    if (nul := sample.find("\0")) >= 0 and (read != _from_sgf or nul < start):
        raise InputError(f"{place_of(text, nul)}: a NUL byte, so it is damaged or is not text")
    if read is None:
        raise InputError("it holds no game as SGF, KIF, KI2, CSA, USI, GGF, WTHOR or a transcript")
    return read(data, text, start)


def _format_of(sample: str) -> tuple[int, Callable[[bytes, str, int], Recorded] | None]:
    """Return where a record begins, and its reader. A comment may quote another format."""
    tree = _TREE.search(sample)
    signs = [
        (tree, _from_ggf if tree and _GGF.search(sample, 0, tree.end() + 2000) else _from_sgf),
        (None if _only_quotes_kif(sample) else kif.find(sample), _from_kif),
        (csa.find(sample), _from_csa),
        (first_line(sample, usi_lines.is_game), _from_usi),
    ]
    if found := [(sign.start(), read) for sign, read in signs if sign]:
        return min(found, key=lambda pair: pair[0])
    # Prose may look like any of these, so they come last.
    if line := first_line(sample, transcripts.is_game):
        return line.start(), _from_transcript
    if line := kif.find(sample):
        return line.start(), _from_kif
    return sample.find("(;"), _from_sgf if "(;" in sample else None


def _only_quotes_kif(sample: str) -> bool:
    """A heading of any game, or a remark on one, may begin like a line of KIF."""
    if not (first := kif.find(sample)) or kif.find(sample[first.end() :]):
        return False
    return isinstance(next(kif.read_games(sample)), InputError)


def _unwrapped(item: T | InputError) -> T:
    if isinstance(item, InputError):
        raise item
    return item


def _first(games: Iterator[T | InputError]) -> T:
    return _unwrapped(next(games, InputError("it holds no game")))


def _on_text(data: bytes, annotate: Callable[[str, Sequence[Note]], str]) -> Annotate:
    return lambda notes: rewritten(data, lambda text: annotate(text, notes))


def _below(data: bytes, text: str, end: int) -> Annotate:
    last_line = text.count("\n", 0, end)
    return _on_text(data, lambda text, notes: add_below(text, last_line, notes))


def _from_sgf(data: bytes, text: str, start: int) -> Recorded:
    record = _first(sgf.read_games(data))
    terms = record.komi or 0.0, RULES[record.rules or "chinese"], "never"
    boards = [GoBoard(Situation(position, *terms)) for position in record.positions()]
    return Recorded(
        boards,
        [point for _, point in record.moves],
        (record.black, record.white),
        record.result,
        ["\n".join(record.comments.get(played, ())) for played in range(len(boards))],
        _on_text(data, lambda text, notes: sgf_notes.annotate(text, record.size, notes)),
        ".sgf",
        names_rules=record.rules is not None,
    )


def with_terms(game: Recorded, komi: float | None, rules: str) -> Recorded:
    """Return a game of Go with another komi if one is given, and with `rules` if it names none."""
    situations = [board.situation for board in game.boards if isinstance(board, GoBoard)]
    if komi is not None:
        situations = [replace(each, komi=komi) for each in situations]
    if not game.names_rules:
        situations = [replace(each, rules=rules_for(rules, each.komi)) for each in situations]
    return replace(game, boards=list(map(GoBoard, situations)))


def _shogi(record: ShogiRecord, annotate: Annotate, suffix: str) -> Recorded:
    plies, result = record.plies(), _ENDINGS.get(record.ending, "")
    if record.winner is not None:
        result = f"{SIDES[record.winner]} wins {result or 'by a foul'}"
    return Recorded(
        [*(ShogiBoard(position) for position, _ in plies), ShogiBoard(record.position)],
        [move for _, move in plies],
        (record.black, record.white),
        result,
        [record.comment, *(record.comments or [""] * len(plies))],
        annotate,
        suffix,
        record.foul,
    )


def _from_kif(data: bytes, text: str, start: int) -> Recorded:
    record, layout = kif.read_game(text)
    suffix = ".ki2" if layout.first_number is None else ".kif"
    return _shogi(record, _on_text(data, kif_notes.annotate), suffix)


def _from_csa(data: bytes, text: str, start: int) -> Recorded:
    record = _first(csa.read_games(text))
    return _shogi(
        record, _on_text(data, lambda text, notes: csa_notes.annotate(text, record, notes)), ".csa"
    )


def _from_usi(data: bytes, text: str, start: int) -> Recorded:
    line = text[start:].partition("\n")[0]
    record = located(place_of(text, start), usi_lines.parse_line, line.strip())
    return _shogi(record, _below(data, text, start + len(line)), ".usi")


def _othello_result(text: str) -> str:
    """Put a result such as `+4` or `-64:r` into words."""
    if not (found := re.fullmatch(r"([+-]?[0-9]{1,2}(?:\.[0-9]*)?)(?::([rt]))?", text)):
        return text
    margin = float(found[1])
    how = {"r": "by resignation", "t": "on time"}.get(found[2], f"by {abs(margin):g}")
    return f"{SIDES[margin < 0]} wins {how}" if margin else "Drawn"


def _othello(record: OthelloRecord, annotate: Annotate, suffix: str, passes: bool) -> Recorded:
    """Without `passes`, the forced ones count as no moves, as in the formats that omit them."""
    history = list(record.position.history())[::-1]
    plies = [(at.previous, at.last_move) for at in history if at.previous]
    plies = [(position, move) for position, move in plies if passes or move != PASS]
    return Recorded(
        [*(OthelloBoard(position) for position, _ in plies), OthelloBoard(record.position)],
        [move for _, move in plies],
        (record.black, record.white),
        _othello_result(record.result),
        [record.comment] + [""] * len(plies),
        annotate,
        suffix,
    )


def _from_ggf(data: bytes, text: str, start: int) -> Recorded:
    record = _first(ggf.read_games(text))
    annotate = _on_text(data, lambda text, notes: ggf_notes.annotate(text, record, notes))
    return _othello(record, annotate, ".ggf", passes=True)


def _from_transcript(data: bytes, text: str, start: int) -> Recorded:
    record, end = transcripts.read_wrapped(text, start)
    annotate = _below(data, text, end)
    return _othello(record, annotate, ".txt", passes=False)


def _from_wthor(data: bytes) -> Recorded:
    record = _first(wthor.read_games(data))
    wthor.check_whole(data)

    def annotate(notes: Sequence[Note]) -> bytes:
        """WTHOR has no room for notes, so all of its games are written as GGF."""
        games = (ggf_writer.write_game(_unwrapped(game)) for game in wthor.read_games(data))
        return ggf_notes.annotate("\n".join(games) + "\n", record, notes).encode()

    return _othello(record, annotate, ".ggf", passes=False)
