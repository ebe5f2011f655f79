"""Adding a review to the text of a KIF or KI2 file, which keeps all else that it has."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from .....engine.errors import InputError
from .....engine.shogi.rules.position import Position
from ...notes import Note, comment_lines, earlier_notes, inserted
from ..japanese import MOVE, ki2_move, kif_move, parse_move
from ..record import MATE_SCORE
from . import reader as kif

_BEFORE_BRANCH = re.compile(r"(?m)^(?=[^\S\n]*+変化[：:][^\S\n]*+\d{1,5}手)")
_COMMENTS = re.compile(r"(?:\s*+[*&].*)*+")


def annotate(text: str, notes: Sequence[Note]) -> str:
    text = _without_notes(text.rstrip("\n") + "\n").rstrip("\n") + "\n\n"
    record, layout = kif.read_game(text)
    forks = [(index, note) for index, note in enumerate(notes) if note.variation]
    additions = []
    if layout.first_number is not None:  # KIF marks a move that has an alternative
        ends = (layout.move_ends[index] for index, _ in forks)
        additions += [(end, "+") for end in ends if text[end - 1] != "+"]
    plies = record.plies()
    afters = (position.play(move) for position, move in plies)
    additions += _comments(text, layout, map(_comment, afters, notes))
    for index, note in reversed(forks):
        number = (layout.first_number or 1) + index
        moves = _written(plies[index][0], note.variation, layout.first_number and number)
        additions.append((_place_of_branch(text, layout, number), f"変化：{number}手\n{moves}\n\n"))
    return inserted(text, additions)


def _comment(position: Position, note: Note) -> str:
    """Add the lines from which ShogiHome draws its graph and plays the best line."""
    if note.score is None:
        return note.text
    mate = f"#詰み={'先手' if note.score > 0 else '後手'}勝ち"
    mate += f":{note.mate_in}手" if note.mate_in else ""
    lines = [note.text, mate if abs(note.score) >= MATE_SCORE else f"#評価値={round(note.score)}"]
    if note.line:
        position = replace(position, previous=None)  # ShogiHome can't read 同 at a line's start
        lines.append(f"#読み筋={_written(position, note.line, None).replace(' ', '')}")
    return "\n".join([*lines, "#エンジン=Sakiyomi"])


def _without_notes(text: str) -> str:
    """Take out our earlier comments, and each variation that is just one of their better lines."""
    record, layout = kif.read_game(text)
    head, *rest = _BEFORE_BRANCH.split(text[layout.end :])
    branches = [(int(found[1]), part) for part in rest if (found := kif.BRANCH.match(part))]
    if head:  # another game follows, and the variations are its own
        head, branches = text[layout.end :], []
    main, unmarked = text[: layout.end], []
    for index, ((position, _), comment) in enumerate(
        zip(record.plies(), record.comments, strict=True)
    ):
        number = (layout.first_number or 1) + index
        for note in earlier_notes("").finditer(f"\n{comment}"):
            line = note["better"] and _moves_of(position, note["better"])
            is_removed = line and _remove(branches, number, position, line)
            # Only a variation that starts no later than those above it leaves the main line.
            if is_removed and number not in accumulate((start for start, _ in branches), min):
                unmarked.append(layout.move_ends[index])
    for end in reversed(unmarked):
        main = main[:end].removesuffix("+") + main[end:]
    return earlier_notes(r"\*").sub("", main) + head + "".join(part for _, part in branches)


def _moves_of(position: Position, text: str) -> list[int]:
    """Return the moves in a text, or none if one is illegal."""
    moves = []
    try:
        for found in MOVE.finditer(text):
            moves.append(parse_move(position, found))
            position = position.play(moves[-1])
    except InputError:
        return []
    return moves


def _remove(
    branches: list[tuple[int, str]], number: int, position: Position, line: list[int]
) -> bool:
    """A variation that has gained a comment or a variation of its own is no longer just ours."""
    for index, (start, part) in reversed(list(enumerate(branches))):
        is_forked = index + 1 < len(branches) and branches[index + 1][0] > start
        has_text = re.search(r"(?m)^[^\S\n]*+[*&]|[:：]\D", part.split("手", 1)[1])
        if start == number and not (is_forked or has_text) and _moves_of(position, part) == line:
            del branches[index]
            return True
    return False


def _comments(text: str, layout: kif.Layout, comments: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Put each after the move's own comments. In KI2, more moves may follow on the line."""
    for end, comment in zip(layout.move_ends, comments, strict=True):
        end = found.end() if (found := _COMMENTS.match(text, end)) else end
        rest = text[end : text.index("\n", end)]
        if rest.strip():
            yield end + len(rest) - len(rest.lstrip()), comment_lines("*", comment) + "\n"
        else:
            yield end + len(rest), comment_lines("*", comment)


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
