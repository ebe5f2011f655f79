"""Life and death by reading, where the playouts leave it in doubt or find a seki."""

from collections.abc import Iterator

from ..rules.points import BLACK, EMPTY, WHITE, opponent
from ..rules.position import Position, flood, regions
from ..rules.scoring import SIGN
from ..rules.verdict import Verdict, verdict_of
from .fight import Fight, around, fight_over, liberties, owners
from .reading import Reader

# The mean ownership that puts a chain beyond doubt. Playouts misjudge capturing races most.
SURE, SURE_OF_RACE = 0.8, 0.98
RACE_LIBERTIES, RACE_STONES = 5, 3  # the most and the least of a side in such a race
LARGE_CHAIN = 10  # its race is read however sure the playouts are
LARGEST_FIGHT = 70  # in empty points
CLOSER_LOOK = 5  # times the effort, before a reading may overrule the playouts
MOST_EFFORT = 600  # moves read, after which no further fight is begun
MOST_UNSETTLED = 0.15  # of the board; beyond it the game is not over, and there is nothing to count


def _rivals(position: Position, chain: list[int], points: set[int]) -> set[int]:
    """Return the enemy chains on some points that are short of liberties."""
    stones, enemy = set[int](), opponent(position.cells[chain[0]])
    for stone in points:
        if position.cells[stone] == enemy and stone not in stones:
            rival, _ = flood(position.cells, stone)
            if len(liberties(position, rival)) <= RACE_LIBERTIES:
                stones.update(rival)
    return stones


def _doubtful_zones(position: Position, verdict: Verdict) -> Iterator[list[int]]:
    marks = bytearray(len(position.cells))
    for chain, rim in regions(position.cells, BLACK, WHITE):
        certainty = abs(sum(verdict.ownership[stone] for stone in chain)) / len(chain)
        is_dead, near = chain[0] in verdict.dead, liberties(position, chain)
        is_large = is_dead and len(chain) >= LARGE_CHAIN
        rivals = _rivals(position, chain, around(near) | rim if is_large else around(near))
        is_race = is_dead and min(len(chain), len(rivals)) >= RACE_STONES
        is_unsure = certainty < (SURE_OF_RACE if is_race else SURE)
        if is_unsure or chain[0] in verdict.seki or (is_large and is_race):
            for point in (*chain, *near, *rivals, *liberties(position, near | rivals)):
                marks[point] = True
    return (zone for zone, _ in regions(marks, True))


def _outcomes(reader: Reader, fight: Fight, dead: frozenset[int]) -> list[dict[int, int]]:
    """Return who owns each point once the fight is over, if Black starts it and if White does."""
    cells = fight.start.cells
    stones = [point for point in fight.zone if cells[point] != EMPTY]
    ends = [owners(reader.play_out(fight, first)) for first in (BLACK, WHITE)]
    if all((end.get(at) != cells[at]) == (at in dead) for end in ends for at in stones):
        return ends
    return [owners(reader.play_out(fight, first, CLOSER_LOOK)) for first in (BLACK, WHITE)]


def read_life(reader: Reader, position: Position, verdict: Verdict) -> Verdict:
    """Correct a verdict at the points whose fate is the same whoever moves first."""
    if verdict.unsettled > max(MOST_UNSETTLED * position.size**2, 3 * position.size):
        return verdict
    ownership, shared = list(verdict.ownership), set(verdict.shared)
    for zone in sorted(_doubtful_zones(position, verdict), key=len, reverse=True):
        fight = fight_over(position, zone, verdict.dead)
        if fight.empty_points > LARGEST_FIGHT or reader.effort > MOST_EFFORT:
            continue
        ends = _outcomes(reader, fight, verdict.dead)
        for point in fight.zone:
            if (owner := ends[0].get(point)) == ends[1].get(point):
                ownership[point] = SIGN[owner] if owner else 0
                (shared.discard if owner else shared.add)(point)
    return verdict_of(position, ownership, shared)
