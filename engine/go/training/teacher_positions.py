"""Positions for a teacher to label: one from each game, recorded or played here."""

from collections.abc import Sequence

import numpy as np

from ...errors import InputError
from ...search.budget import Budget
from ..player import GoPlayer
from ..rules.points import BLACK, PASS, WHITE
from ..rules.position import Position
from ..rules.rule_sets import RULES
from ..rules.situation import Situation
from .examples import Example

TEACHER_RULES = RULES["chinese"]
LONGEST_GAME = 0.8  # of self-play, as a share of the points: after that little is left to decide


def replay(size: int, moves: Sequence[tuple[int, int]]) -> Position:
    """Return the position after moves of any colours. Raises InputError at an illegal one."""
    position = Position.empty(size)
    for color, point in moves:
        position = position.play(color, point, TEACHER_RULES)
    return position


def from_record(game: Example, rng: np.random.Generator) -> Position:
    """Return a position of a game. Setup stones become moves, as any teacher can take those."""
    setup = [(color, point) for color in (BLACK, WHITE) for point in game.start.stones(color)]
    position = replay(game.start.size, setup)
    for color, point in game.moves[: rng.integers(len(game.moves))].tolist():
        try:
            following = position.play(color, point, TEACHER_RULES)
        except InputError:  # a repetition that the game's own rules allowed
            break
        if following.passes >= 2:
            break
        position = following
    return position


def from_self_play(
    player: GoPlayer, size: int, komi: float, playouts: int, rng: np.random.Generator
) -> Position:
    """Play a game, but only as far as the position that is wanted of it."""
    position = Position.empty(size)
    for _ in range(rng.integers(int(LONGEST_GAME * size * size))):
        move = player.analyze(Situation(position, komi), Budget(playouts))[0].move
        if move == PASS and position.passes:
            break
        position = position.play(position.to_move, move, TEACHER_RULES)
    return position
