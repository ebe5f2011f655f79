"""Adding a review to the text of a KIF or KI2 file, which keeps all else that it has."""

import re
from collections.abc import Iterator, Sequence

from .....engine.shogi.rules.position import Position
from ...notes import Note, comment_lines, inserted
from ..japanese import ki2_move, kif_move
from . import reader as kif

_COMMENTS = re.compile(r"(?:\s*+[*&].*)*+")


def annotate(text: str, notes: Sequence[Note]) -> str:
    text = text.rstrip("\n") + "\n"
    record, layout = kif.read_game(text)
    forks = [(index, note) for index, note in enumerate(notes) if note.variation]
    additions = []
    if layout.first_number is not None:  # KIF marks a move that has an alternative
        ends = (layout.move_ends[index] for index, _ in forks)
        additions += [(end, "+") for end in ends if text[end - 1] != "+"]
    additions += _comments(text, layout, notes)
    plies = record.plies()
    for index, note in reversed(forks):
        number = (layout.first_number or 1) + index
        moves = _written(plies[index][0], note.variation, layout.first_number and number)
        additions.append(
            (_place_of_branch(text, layout, number), f"\n変化：{number}手\n{moves}\n\n")
        )
    return inserted(text, additions)


def _comments(text: str, layout: kif.Layout, notes: Sequence[Note]) -> Iterator[tuple[int, str]]:
    """Put each after the move's own comments. In KI2, more moves may follow on the line."""
    for end, note in zip(layout.move_ends, notes, strict=True):
        end = found.end() if (found := _COMMENTS.match(text, end)) else end
        rest = text[end : text.index("\n", end)]
        if rest.strip():
            yield end + len(rest) - len(rest.lstrip()), comment_lines("*", note.comment) + "\n"
        else:
            yield end + len(rest), comment_lines("*", note.comment)


def _written(position: Position, moves: Sequence[int], first_number: int | None) -> str:
    texts = []
    for index, move in enumerate(moves):
        if first_number is None:
            texts.append(ki2_move(position, move))
        else:
            texts.append(f"{first_number + index:4} {kif_move(position, move)}")
        position = position.play(move)
    return (" " if first_number is None else "\n").join(texts)


def _place_of_branch(text: str, layout: kif.Layout, number: int) -> int:
    """A variation leaves the line before it, so it must precede any that leaves the game sooner."""
    if not kif.BRANCH.match(text, layout.end):
        return layout.end
    branches = kif.BRANCH.finditer(text, layout.end)
    return next((branch.start() for branch in branches if int(branch[1]) < number), len(text))
