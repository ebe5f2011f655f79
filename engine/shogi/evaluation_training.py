"""Fitting the king-piece tables to a teacher's scores.

Most pairs of king and piece are rare, so each entry is learned as a sum of three: its own weight,
one shared by all pairs at that offset, and one for the piece's square. Mirror images share all.
"""

import numpy as np

from ..errors import InputError
from ..learning import regression
from ..native.kernel import Array
from .evaluation import material_row
from .examples import PIECES, list_entries
from .features import FRACTION, MATERIAL, PLACES
from .pieces import KINDS, SQUARES

MOST_SCORE = 3000  # a larger one is mostly about mate, which the tables can't see
RIDGE, ITERATIONS = 400.0, 50
_ABSENT = KINDS * SQUARES  # a place of no piece. Both views have it equally often, so it cancels.
_SIGNS = np.repeat([1, -1], PIECES)


def material_only() -> dict[str, Array]:
    """Return the arrays of an evaluation that has learned nothing."""
    return {
        "material": np.array(MATERIAL, np.int16),
        "king_piece": np.zeros((SQUARES, PLACES), np.int16),
        "tempo": np.array(0, np.int16),
    }


def _shared_weights() -> Array:
    """Return, for each entry, the indices of its three weights."""
    king, piece, square = np.indices((SQUARES, 32, SQUARES)).reshape(3, -1)
    in_hand, place = piece & KINDS == 0, piece * SQUARES
    mirrored = np.where(in_hand, square, (8 - square // 9) * 9 + square % 9)
    direct, image = king * PLACES + place + square, ((8 - king // 9) * 9 + king % 9) * PLACES
    offset = abs(square // 9 - king // 9) * 17 + square % 9 - king % 9 + 8
    keys = [
        np.minimum(direct, image + place + mirrored),
        np.where(in_hand, square * 9 + king % 9, offset) * 32 + piece,
        place + np.minimum(square, mirrored),
    ]
    distinct = np.stack(keys, axis=1) * 3 + np.arange(3)
    return np.unique(distinct, return_inverse=True)[1].reshape(-1, 3).astype(np.int32)


def _entries(boards: Array) -> Array:
    entries = np.full((len(boards), 2 * PIECES), _ABSENT, np.int32)
    list_entries(boards, entries)
    return entries


def values(arrays: dict[str, Array], boards: Array) -> Array:
    """Return an evaluation's values for the side to move."""
    table = np.tile(material_row(arrays["material"]) / 2, SQUARES)
    table += arrays["king_piece"].ravel() / FRACTION
    return table[_entries(boards)] @ _SIGNS + arrays["tempo"]


def teachers_pawn(boards: Array, scores: Array) -> float:
    """Return the teacher's score for 100 of our material."""
    material = values(material_only(), boards)
    pawn = 100 * (material @ scores) / max(material @ material, 1)
    if not pawn > 1:
        raise InputError("the teacher's scores don't rise with the mover's material")
    return float(pawn)


def fit_evaluation(boards: Array, scores: Array) -> dict[str, Array]:
    """Return the arrays of a weights file. `scores` are the mover's, with a pawn as 100."""
    shared, arrays = _shared_weights(), material_only()
    tempo = shared.max() + 1
    indices = np.full((len(boards), 6 * PIECES + 1), tempo, np.int32)
    entries = _entries(boards)
    for part in range(3):
        indices[:, part:-1:3] = shared[:, part][entries]
    signs, targets = np.append(np.repeat(_SIGNS, 3), 1), scores - values(arrays, boards)
    weights = regression.fit(indices, targets, np.zeros(tempo + 1), RIDGE, ITERATIONS, signs)
    table = np.rint(weights[shared].sum(axis=1) * FRACTION).clip(-20_000, 20_000)
    arrays["king_piece"][:] = table.reshape(SQUARES, PLACES)
    return arrays | {"tempo": np.array(np.rint(weights[tempo]), np.int16)}
