"""The shape of a ranker: a model that rates many candidates cheaply, and the best few with care.

The first stage sums `linear` weights: a cell of each of the game's tables, and a slot for each
pattern that a hash table knows. Slot 0 stands for no pattern and weighs nothing.

The second stage corrects the scores of the SHORTLIST best. For each it sums `rows`, one for each of
its inputs, and passes the sum through two rectified layers.
"""

import math
from collections.abc import Mapping

SLOTS = 1 << 21
MOST_CANDIDATES = 384
FEATURES = 16  # of a candidate in the first stage
SHORTLIST = 16
MOST_INPUTS = 160  # of a candidate in the second
WIDTH, HIDDEN = 192, 32
PATTERN_UNIT = 1 / 32  # a pattern's weight is stored in 8 bits

Table = tuple[int, ...]  # its start, and then its shape


def lay_tables(start: int, **shapes: tuple[int, ...]) -> tuple[Mapping[str, Table], int]:
    """Lay tables end to end, and return them with the place after the last."""
    tables = dict[str, Table]()
    for name, shape in shapes.items():
        tables[name] = (start, *shape)
        start += math.prod(shape)
    return tables, start


def layer_sizes(rows: int) -> dict[str, int]:
    return {"rows": rows * WIDTH, "hidden": WIDTH * HIDDEN, "bias": HIDDEN, "output": HIDDEN}


def stored_arrays(linear: int, rows: int) -> dict[str, tuple[str, int]]:
    """Return the type and length of each array in a weights file."""
    first = {"checks": ("uint16", SLOTS), "patterns": ("int8", SLOTS)}
    rest = {"tables": linear - SLOTS, **layer_sizes(rows)}
    return first | {name: ("float32", size) for name, size in rest.items()}
