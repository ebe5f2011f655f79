"""Telling a record's game and format by its content."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeAlias

from ....engine.errors import InputError
from ....protocols.records.go import read as go_formats
from ....protocols.records.go.sgf import reader as sgf
from ....protocols.records.othello import pgn, transcripts, wthor
from ....protocols.records.othello import read as othello_formats
from ....protocols.records.othello import sgf as othello_sgf
from ....protocols.records.othello.boards import find_board, on_one_line
from ....protocols.records.shogi import jkf, usi_lines
from ....protocols.records.shogi import read as shogi_formats
from ....protocols.records.shogi.csa import reader as csa
from ....protocols.records.shogi.kif import reader as kif
from ....protocols.records.sources import first_content
from ....protocols.records.text import SAMPLE_CHARS, decode_text, first_line, place_of
from . import go, othello, shogi
from .recorded import Recorded, Source

Reader: TypeAlias = Callable[[Source], Recorded]

_SUFFIXES = (*go_formats.SUFFIXES, *shogi_formats.SUFFIXES, *othello_formats.SUFFIXES)
_FORMATS = "SGF, GIB, NGF, UGF, KIF, KI2, CSA, JKF, USI, GGF, WTHOR, PGN, OBF or a transcript"
_GGF = re.compile(r"(?i)GM\s*\[\s*(?:othello|reversi)|\bBO\s*\[\s*8[\s*O-]{64}")


def read_record(path: Path) -> Recorded:
    """Return a file's first game, or raise InputError with the place and the cause."""
    return parse_record(first_content(path, _SUFFIXES))


def parse_record(data: bytes) -> Recorded:
    if wthor.is_wthor(data):
        return othello.from_wthor(data)
    text = decode_text(data)
    if not text.strip():
        raise InputError("the file is empty")
    sample = text[:SAMPLE_CHARS]
    nul = sample.find("\0")
    if not (found := _format_of(sample)):
        why = (
            "it has a NUL byte, so it is not text"
            if nul >= 0
            else f"it holds no game as {_FORMATS}"
        )
        raise InputError(f"unknown format: {why}")
    start, read = found
    if nul >= 0 and (read != go.from_sgf or nul < start):
        raise InputError(f"{place_of(text, nul)}: a NUL byte, so it is damaged or is not text")
    return read(Source(data, text, start))


def _format_of(sample: str) -> tuple[int, Reader] | None:
    """Return where a record begins, and its reader. A comment may quote another format."""
    tree, server = sgf.SIGN.search(sample), go_formats.find_server_format(sample)
    signs = [
        (tree, _tree_reader(sample, tree.start()) if tree else go.from_sgf),
        (jkf.SIGN.search(sample), shogi.from_jkf),
        (_firm_sign(sample, kif.find, kif.read_games), shogi.from_kif),
        (_firm_sign(sample, csa.find, csa.read_games), shogi.from_csa),
        (first_line(sample, usi_lines.is_game), shogi.from_usi),
    ]
    found = [(sign.start(), read) for sign, read in signs if sign]
    if found := found + ([(server[0], go.from_server)] if server else []):
        return min(found, key=lambda pair: pair[0])
    # Prose may look like any of these, so they come last.
    if tag := pgn.SIGN.search(sample):
        return tag.start(), othello.from_pgn
    line = first_line(
        on_one_line(sample), lambda line: find_board(line) or transcripts.is_game(line)
    )
    if line:
        return line.start(), othello.from_board if find_board(line[1]) else othello.from_transcript
    if line := kif.find(sample):
        return line.start(), shogi.from_kif
    return (sample.find("(;"), go.from_sgf) if "(;" in sample else None


def _tree_reader(sample: str, start: int) -> Reader:
    """GGF looks like SGF, and SGF may be of either game."""
    if _GGF.search(sample, 0, start + 2000):
        return othello.from_ggf
    game = re.compile(r"(?i)(?<![A-Z])G(?:aMe|M)\s*+\[[^\]\\]*+\]").search(sample, start)
    return othello.from_sgf if game and othello_sgf.SIGN.match(game[0]) else go.from_sgf


def _firm_sign(
    sample: str,
    find: Callable[[str], re.Match[str] | None],
    read_games: Callable[[str], Iterator[object]],
) -> re.Match[str] | None:
    """One line of any text may begin like KIF or CSA, so it counts only if it makes a game."""
    if not (first := find(sample)) or find(sample[first.end() :]):
        return first
    return None if isinstance(next(read_games(sample), InputError()), InputError) else first
