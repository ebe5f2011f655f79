"""Adding a review to the first game of a GGF file, which keeps all else that it has."""

from collections.abc import Sequence

from .....engine.othello.rules.position import BLACK, PASS
from ...notes import Note, inserted
from ..record import OthelloRecord
from .reader import first_properties
from .values import parse_timed_move


def annotate(text: str, record: OthelloRecord, notes: Sequence[Note]) -> str:
    """GGF has a place for each move's evaluation, but only one comment and no variations.

    Passes may have notes or not.
    """
    properties = list(first_properties(text))
    moves = [found for found in properties if found[1].upper() in ("B", "W")]
    squares = [found for found in moves if parse_timed_move(found[2]).move != PASS]
    plies = [ply for ply in record.plies() if ply[1] != PASS or len(notes) > len(squares)]
    noted = [(ply[0], note) for ply, note in zip(plies, notes, strict=True) if ply[1] != PASS]
    additions = []
    for found, (color, note) in zip(squares, noted, strict=True):
        square, slash, rest = found[2].partition("/")
        if note.score is not None and not rest.partition("/")[0].strip():
            score = note.score if color == BLACK else -note.score
            offset = found.start(2) + len(square + slash)
            additions.append((offset, f"{'' if slash else '/'}{score:.2f}"))
    turns = [f"{n}. {note.comment}" for n, note in enumerate(notes, 1) if note.variation]
    comment = " ".join(" | ".join(turns).split())
    old = [found for found in properties if found[1].upper() == "CO"]
    if comment and old:
        additions.append((old[-1].end(2), f" | {comment}"))
    elif comment:
        additions.append((moves[0].start(), f"CO[{comment}]"))
    return inserted(text, additions)
