"""Solving a mate problem: the shortest mate against the longest defence, or that there is none.

The first proof bounds the length. Then a mate two plies shorter is asked for, until there is none.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce
from itertools import islice

from ...errors import IllegalMoveError
from ...native.kernel import Array
from ..rules.pieces import KINDS, KING, NOWHERE, SQUARES, split_move
from ..rules.position import Position
from .prover import Prover, Stopped
from .table import ANY_LENGTH

MOST_LINES = 32  # of equal length, that are looked through for one that uses up the hand
FIRST_EFFORT = 10_000  # of a try at a shorter mate; it grows with each that settles nothing
LINE_SHARE = 256  # a passing line gives each defence this much less effort


@dataclass(frozen=True)
class Solution:
    line: tuple[int, ...] = ()  # a mate, if one was found
    plies: int = 0  # that no defence outlasts; the line's length, once it is proved
    is_proved: bool = False  # that the line is the shortest; without one, that there is no mate
    nodes: int = 0


Watch = Callable[[Solution], bool]  # is often shown what is known, and says whether to stop
_Mate = tuple[Position, int]  # a position, and the plies that its mate takes at most


def interposed_square(position: Position, evasion: int) -> int:
    """Return the square on which an evasion blocks the check, or NOWHERE."""
    origin, target, _ = split_move(evasion)
    is_flight = origin < SQUARES and position.cells[origin] & KINDS == KING
    return NOWHERE if is_flight or position.cells[target] else target


def _without_rounds(end: Position) -> Position:
    """Leave out each round that comes back to a board with only unneeded pieces gained.

    Those come of interposing against a horse that zigzags away, and count as useless too.
    """
    start, moves = end.start_and_moves()
    boards = [(at.cells, at.to_move) for at in end.history()][::-1]
    last_at = {board: ply for ply, board in enumerate(boards)}
    for ply, board in enumerate(boards):
        if last_at[board] > ply:
            with suppress(IllegalMoveError):
                shorter = reduce(Position.play, moves[:ply] + moves[last_at[board] :], start)
                if end.has_move() or not shorter.has_move():
                    return _without_rounds(shorter)
    return end


class _Problem:
    def __init__(self, position: Position, attacker: int, memory: Array, watch: Watch) -> None:
        self._start = Position(position.cells, position.hands, position.to_move)
        self._attacker, self._found = attacker, Solution()
        self._prover = Prover(attacker, memory, lambda: watch(self._solution()))

    def _solution(self) -> Solution:
        return replace(self._found, nodes=self._prover.nodes)

    def solve(self, within: int, skips_useless: bool) -> Solution:
        prover = self._prover
        prover.skips_useless = skips_useless
        with suppress(Stopped):
            # If a piece that is taken for free still makes the longest defence, the line shows it.
            # It is then longer than was counted, and another attack may do better.
            if prover.mates(self._start, within) and self._shorten() < len(self._found.line):
                prover.skips_useless = False
                if prover.mates(self._start, len(self._found.line) - 2):
                    self._shorten()
            self._found = replace(self._found, is_proved=True)
        return self._solution()

    def _shorten(self) -> int:
        """Improve on the mate that was just proved, and return the fewest plies that it takes."""
        prover, start, effort = self._prover, self._start, FIRST_EFFORT
        plies, too_few, shown_at = prover.plies, 0, -math.inf
        while plies - 2 > too_few:
            if prover.nodes - shown_at >= FIRST_EFFORT:
                self._choose_line(plies, effort // LINE_SHARE, 1)
                shown_at = prover.nodes
            # A first proof can be many times too long, which steps of two would never mend.
            half = plies - plies // 4 * 2
            within = half if too_few < half < plies - 4 and effort == FIRST_EFFORT else plies - 2
            is_mate = prover.mates(start, within, effort)
            if is_mate:
                plies, effort = prover.plies, FIRST_EFFORT
            elif is_mate is None:
                effort *= 4
            else:
                too_few = within
        self._choose_line(plies, math.inf, MOST_LINES)
        return plies

    def _choose_line(self, plies: int, effort: float, most: int) -> None:
        """Of equally long defences, the genre wants one that leaves the attacker nothing over."""
        fewest, hand = None, slice(8 * self._attacker, 8 * self._attacker + 8)
        for end in islice(self._ends(plies, effort), most):
            shown = _without_rounds(end) if self._prover.skips_useless else end
            faults = abs(end.plies - plies), sum(shown.hands[hand])
            if fewest is None or faults < fewest:
                line, unshown = tuple(shown.start_and_moves()[1]), max(plies - end.plies, 0)
                fewest, self._found = faults, Solution(line, len(line) + unshown)
            if not any(faults):
                break

    def _ends(self, plies: int, effort: float) -> Iterator[Position]:
        """Yield where each line of the best defences ends."""
        prover, stack = self._prover, [iter([(self._start, plies)])]
        while stack:
            prover.check_time()
            if (mate := next(stack[-1], None)) is None:
                stack.pop()
                continue
            position = mate[0]
            if not prover.mates(*mate):  # only if two keys have collided
                raise Stopped
            if not prover.plies:
                yield position
            elif position.to_move == self._attacker:
                stack.append(iter([(position.play(prover.check), prover.plies - 1)]))
            else:
                stack.append(self._defences(position, prover.defences(), prover.plies, effort))

    def _defences(
        self, position: Position, moves: list[int], plies: int, effort: float
    ) -> Iterator[_Mate]:
        """Yield what follows the defences that last `plies`, as far as `effort` can tell."""
        prover, is_found, blocked = self._prover, False, None
        for move in moves:
            after = position.play(move)
            square = interposed_square(position, move) if prover.skips_useless else NOWHERE
            if (plies > 2 or square != NOWHERE) and prover.mates(after, plies - 3, effort, square):
                continue
            if square == NOWHERE or prover.mates(after, plies - 1, effort):
                is_found = True
                yield after, plies - 1
            else:  # it lasts as long even if the piece is taken for free
                blocked = blocked or after
        if not is_found:
            yield (blocked, plies + 1) if blocked else (position, plies - 2)


def find_mate(
    position: Position, memory: Array, watch: Watch, is_defending: bool = False
) -> Solution:
    """Solve for the side to move, leaving out useless interpositions.

    If it `is_defending`, it is in check and the mate is of its own king.
    `memory` is any array that may be overwritten, for the table.
    """
    return _Problem(position, position.to_move ^ is_defending, memory, watch).solve(
        ANY_LENGTH, True
    )


def finish_mate(
    position: Position, attacker: int, within: int, memory: Array, watch: Watch
) -> Solution:
    """Find the rest of a mate by checks as a game would go, with every interposition."""
    if position.to_move != attacker and not position.in_check:
        return Solution()
    return _Problem(position, attacker, memory, watch).solve(within, False)
