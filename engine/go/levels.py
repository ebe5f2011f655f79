"""Weak Go that looks like a person's: misjudged moves, but no absurd or pointless ones."""

from random import Random

from ..search.candidates import Candidate
from .rules.points import AROUND, BLACK, BORDER, EMPTY, PASS, SIDES, WHITE, board_points
from .rules.position import flood
from .rules.scoring import SIGN
from .rules.situation import Situation

SURE = 0.8  # an ownership beyond this leaves nothing to play for at a point
BREADTH = 8  # a hasty move is one of so many favourites of the priors
FLATTENING = 0.3  # the power of its prior by which it is drawn; a network's are too sharp to err
GLANCE = 100  # playouts that tell which points are settled


def lost_points(situation: Situation, ownership: list[float]) -> list[int]:
    """Return the empty points where a stone of the side to move would only die."""
    position, side = situation.position, SIGN[situation.position.to_move]
    empty = (point for point in board_points(position.size) if position.cells[point] == EMPTY)
    return [point for point in empty if side * ownership[point] < -SURE]


def _is_plausible(situation: Situation, ownership: list[float], point: int) -> bool:
    position, cells = situation.position, situation.position.cells
    if point == PASS or abs(ownership[point]) > SURE:
        return False
    sides = {cells[point + step] for step in SIDES}
    if sides <= {position.to_move, BORDER}:
        return False  # it fills an eye
    if BORDER in sides and not {cells[point + step] for step in AROUND} >= {BLACK, WHITE}:
        return False  # on the edge, away from any fight
    after = position.play(position.to_move, point, situation.rules).cells
    return after[point] != EMPTY and sum(after[at] == EMPTY for at in flood(after, point)[1]) > 1


def hasty_move(
    situation: Situation, ownership: list[float], moves: list[Candidate], rng: Random
) -> int:
    """Draw a natural move where something is still at stake, or else return the search's best."""
    natural = sorted(moves, key=lambda move: move.prior, reverse=True)[:BREADTH]
    plausible = [move for move in natural if _is_plausible(situation, ownership, move.move)]
    if not plausible:
        return moves[0].move
    return rng.choices(plausible, [move.prior**FLATTENING + 1e-9 for move in plausible])[0].move
