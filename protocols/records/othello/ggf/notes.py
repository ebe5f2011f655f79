"""Adding a review to the first game of a GGF file, which keeps all else that it has."""

import re
from collections.abc import Sequence

from .....engine.othello.rules.position import BLACK, PASS
from ...notes import SIGNATURE, Note, inserted
from ..record import OthelloRecord
from .reader import first_properties
from .values import parse_timed_move

# An evaluation has no room for a signature, so the comment lists ours, counted without passes.
_CLAIM = f"{SIGNATURE}evaluations at "
_CLAIMED = re.compile(rf"(?: \| )?{_CLAIM}([0-9][0-9,-]*+)")
_EARLIER = re.compile(
    rf"(?: \| )?(?P<number>[0-9]{{1,3}})\. {SIGNATURE}"
    r"(?:Black [0-9]+% \((?P<score>[+-][0-9]{1,2}(?:\.[0-9])?)\))?"
    r"(?:[^|]{0,500}?Better:(?: (?:[a-h][1-8]|pass)\b)*+|[^|]*?(?= \||$))"
)


def annotate(record: OthelloRecord, text: str, notes: Sequence[Note]) -> str:
    """GGF has a place for each move's evaluation, but only one comment and no variations.

    Passes may have notes or not.
    """
    text = _without_notes(text)
    properties = list(first_properties(text))
    squares = _squares(properties)
    plies = [ply for ply in record.plies() if ply[1] != PASS or len(notes) > len(squares)]
    noted = [(ply[0], note) for ply, note in zip(plies, notes, strict=True) if ply[1] != PASS]
    additions, claimed = [], []
    for number, (found, (color, note)) in enumerate(zip(squares, noted, strict=True), 1):
        square, slash, rest = found[2].partition("/")
        if note.score is not None and not rest.partition("/")[0].strip():
            score = note.score if color == BLACK else -note.score
            offset = found.start(2) + len(square + slash)
            additions.append((offset, f"{'' if slash else '/'}{score:.2f}"))
            claimed.append(number)
    turns = [f"{n}. {note.text}" for n, note in enumerate(notes, 1) if note.variation]
    comment = " ".join(" | ".join(turns + [_CLAIM + _ranges(claimed)] * bool(claimed)).split())
    old = [found for found in properties if found[1].upper() == "CO"]
    if comment and old:
        additions.append((old[-1].end(2), " | " * bool(old[-1][2]) + comment))
    elif comment:
        first = next(found for found in properties if found[1].upper() in ("B", "W"))
        additions.append((first.start(), f"CO[{comment}]"))
    return inserted(text, additions)


def others_comment(comment: str) -> str:
    return _EARLIER.sub("", _CLAIMED.sub("", comment)).removeprefix(" | ")


def _squares(properties: list[re.Match[str]]) -> list[re.Match[str]]:
    moves = (found for found in properties if found[1].upper() in ("B", "W"))
    return [found for found in moves if parse_timed_move(found[2]).move != PASS]


def _ranges(numbers: list[int]) -> str:
    firsts = (n for n in numbers if n - 1 not in numbers)
    lasts = (n for n in numbers if n + 1 not in numbers)
    return ",".join(f"{a}-{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True))


def _without_notes(text: str) -> str:
    properties = list(first_properties(text))
    comments = [found for found in properties if found[1].upper() == "CO"]
    changes = [(found, others_comment(found[2])) for found in comments]
    for found in _our_evaluations(properties, " | ".join(found[2] for found in comments)):
        square, _, time = (f"{found[2]}//").split("/")[:3]
        changes.append((found, f"{square}//{time}" if time else square))
    for found, value in sorted(changes, key=lambda change: -change[0].start()):
        text = text[: found.start(2)] + value + text[found.end(2) :]
    return text


def _our_evaluations(properties: list[re.Match[str]], comment: str) -> list[re.Match[str]]:
    squares = _squares(properties)
    if claim := _CLAIMED.search(comment):
        spans = [
            (int(a), int(b or a)) for a, b in re.findall(r"(\d{1,2})(?:-(\d{1,2}))?", claim[1])
        ]
        return [at for n, at in enumerate(squares, 1) if any(a <= n <= b for a, b in spans)]
    # Version 1 listed none. A side's are ours if a note repeats the figure of one of its moves.
    moves, sides = [found for found in properties if found[1].upper() in ("B", "W")], set[str]()
    for note in _EARLIER.finditer(comment):
        for move in moves[int(note["number"]) - 1 :][:1] if note["score"] else ():
            side, value = move[1].upper(), parse_timed_move(move[2]).evaluation
            said = float(note["score"]) * (1 if side == "B" else -1)
            if value is not None and abs(value - said) < 0.06:
                sides.add(side)
    return [
        at
        for at in squares
        if at[1].upper() in sides and re.match(r"[^/]*/-?\d+\.\d\d(/|$)", at[2])
    ]
