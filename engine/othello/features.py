"""What the weights describe: the evaluation's tables, and the priors' groups of features.

A pattern's index is its squares as a number in balanced ternary: 1 for the mover's disc, -1 for
the other's. It counts from the middle of the pattern's table, and a change of sides negates it.
"""

from typing import Any, NamedTuple

import numpy as np

from ..models.checks import FeatureSets, Numbers, Strengths
from .rules.position import SQUARES, parse_move

FEATURE_SET = "othello-patterns-1"
DISC = 128  # the evaluation's unit
STAGE_EMPTIES, STAGES = 4, 15  # stage 0 has 1 to 4 empty squares

SHAPES = (
    "a1 b1 c1 a2 b2 c2 a3 b3 c3",
    "a1 b1 c1 d1 e1 a2 b2 c2 d2 e2",
    "a1 b1 c1 d1 a2 b2 c2 a3 b3 a4",
    "a1 b1 c1 d1 e1 f1 g1 h1 b2 g2",
    "a2 b2 c2 d2 e2 f2 g2 h2",
    "a3 b3 c3 d3 e3 f3 g3 h3",
    "a4 b4 c4 d4 e4 f4 g4 h4",
    "a1 b2 c3 d4 e5 f6 g7 h8",
    "b1 c2 d3 e4 f5 g6 h7",
    "c1 d2 e3 f4 g5 h6",
    "d1 e2 f3 g4 h5",
)

_GRID = np.arange(SQUARES).reshape(8, 8)
SYMMETRIES = np.array([np.rot90(grid, k).ravel() for grid in (_GRID, _GRID.T) for k in range(4)])


class Pattern(NamedTuple):
    middle: int  # of its table, which the images of a shape share
    squares: tuple[int, ...]


def _lay_out() -> tuple[list[Pattern], int]:
    patterns, end = list[Pattern](), 0
    for shape in SHAPES:
        squares = [parse_move(name) for name in shape.split()]
        images = {frozenset(image): tuple(image) for image in SYMMETRIES[::-1, squares].tolist()}
        patterns += [Pattern(end + 3 ** len(squares) // 2, image) for image in images.values()]
        end += 3 ** len(squares)
    return patterns, end


# After the patterns' tables come the mover's moves, the other's, and the empties within the stage.
PATTERNS, OWN_MOVES = _lay_out()
MOST_MOVES = 23
OTHER_MOVES = OWN_MOVES + MOST_MOVES + 1
TEMPO = OTHER_MOVES + MOST_MOVES + 1
STAGE_SIZE = TEMPO + STAGE_EMPTIES

PHASES, GAPS, PLACES = 4, 40, 10
PRIOR_GROUPS = {
    "gap": PHASES * GAPS,  # how far its evaluation falls short of the best move's
    "place": PHASES * PLACES,  # the square, up to symmetry
    "replies": PHASES * (MOST_MOVES + 1),  # the moves that it leaves the other side
}
FEATURE_SETS: FeatureSets = {
    FEATURE_SET: {
        "evaluation": Numbers((STAGES, STAGE_SIZE), "int16"),
        **{f"prior.{group}": Strengths((size,)) for group, size in PRIOR_GROUPS.items()},
    }
}


def weight_classes() -> Any:
    """Return, for each of a stage's weights, the first that symmetry makes equal to it."""
    classes = np.arange(STAGE_SIZE, dtype=np.int32)
    for middle, squares in dict(PATTERNS).items():
        powers = 3 ** np.arange(len(squares))
        start = middle - powers.sum()
        digits = np.arange(3 ** len(squares))[:, None] // powers % 3
        table = classes[start : start + len(digits)]
        for image in SYMMETRIES[:, squares].tolist():
            if set(image) == set(squares):
                mirrored = digits[:, [squares.index(square) for square in image]] @ powers
                np.minimum(table, start + mirrored, out=table, casting="unsafe")
    return classes
