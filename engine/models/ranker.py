"""Rating candidates with the model that `ranker_shape` describes.

A game fills a RANKING's `features`, calls `score_all`, adds the `inputs` of each candidate on the
shortlist, and calls `correct_shortlist`.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..native.kernel import Array, Record, kernel, layout
from ..native.vectors import as_floats, load, store
from .nnue import BLOCK
from .ranker_shape import (
    FEATURES,
    HIDDEN,
    MOST_CANDIDATES,
    MOST_INPUTS,
    PATTERN_UNIT,
    SHORTLIST,
    SLOTS,
    WIDTH,
    layer_sizes,
)

ROW_SCALE = 512  # a row's weight of 1, as a 16-bit integer

# One candidate's way through the second stage.
SHORTLISTED = layout(
    sums=(np.float32, WIDTH),
    hidden=(np.float32, HIDDEN),
    inputs=(np.int32, MOST_INPUTS),  # the rows to sum
    active=(np.int32, WIDTH + 1),  # the units of `sums` that are above 0
    input_count=np.int64,
    active_count=np.int64,
    candidate=np.int64,  # its index in the ranking
)
Shortlisted = Record
RANKING = layout(
    count=np.int64,  # of candidates
    shortlist_length=np.int64,
    features=(np.int32, (MOST_CANDIDATES, FEATURES)),  # indices into `linear`
    first_scores=(np.float32, MOST_CANDIDATES),  # logarithms of chances
    scores=(np.float32, MOST_CANDIDATES),  # the same, with the shortlist corrected
    shortlist=(SHORTLISTED, SHORTLIST),
    order=(np.int32, SHORTLIST + 1),  # the shortlist's candidates, best first
)
Ranking = Record
RankerLayers = Record  # a ranker's `layers`, or their gradient
Ranker = Record  # of `ranker_layout`


def ranker_layout(linear: int, rows: int, row_type: type) -> np.dtype[Any]:
    """Training needs rows of float32. In play int16 will do, and takes half the cache."""
    sizes = layer_sizes(rows)
    kinds = dict.fromkeys(sizes, np.float32) | {"rows": row_type}
    layers = layout(**{name: (kinds[name], size) for name, size in sizes.items()})
    return layout(layers=layers, checks=(np.uint16, SLOTS), linear=(np.float32, linear))


def fill_ranker(ranker: Ranker, arrays: Mapping[str, Array]) -> None:
    ranker["checks"], ranker["linear"][SLOTS:] = arrays["network.checks"], arrays["network.tables"]
    np.multiply(arrays["network.patterns"], np.float32(PATTERN_UNIT), ranker["linear"][:SLOTS])
    ranker["linear"][0], layers = 0, ranker["layers"]
    for name in ("hidden", "bias", "output"):
        layers[name] = arrays[f"network.{name}"]
    if layers["rows"].dtype == np.int16:
        layers["rows"] = np.rint(np.clip(arrays["network.rows"], -60, 60) * ROW_SCALE)
        layers["hidden"] /= ROW_SCALE  # a ReLU passes the rows' scale through
    else:
        layers["rows"] = arrays["network.rows"]


@kernel(inline=True)
def home_of(key: int) -> tuple[int, int]:
    """Return the first of a pattern's two slots, and the check that it leaves there."""
    return key & SLOTS - 2 | 2 * (key & SLOTS - 2 == 0), key >> 32 & 0xFFFF | 1


@kernel(inline=True)
def slot_of(ranker: Ranker, key: int) -> int:
    """Return a pattern's slot, or 0. There is no branch, so that lookups overlap."""
    home, check = home_of(key)
    return home * (ranker.checks[home] == check) | (home + 1) * (ranker.checks[home + 1] == check)


@kernel
def normalize(scores: Array, count: int) -> None:
    """Shift scores so that they are the logarithms of chances."""
    highest, summed = scores[0], np.float32(0)
    for index in range(count):
        highest = max(highest, scores[index])
    for index in range(count):
        if scores[index] > highest - 12:
            summed += math.exp(scores[index] - highest)
    shift = highest + math.log(summed)
    for index in range(count):
        scores[index] -= shift


@kernel
def _fill_shortlist(ranking: Ranking, most: int) -> None:
    order, scores, listed = ranking.order, ranking.first_scores, 0
    for candidate in range(ranking.count):
        place = listed
        while place and scores[order[place - 1]] < scores[candidate]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = candidate
        listed = min(listed + 1, most, SHORTLIST)
    ranking.shortlist_length = listed
    for place in range(listed):
        ranking.shortlist[place].candidate, ranking.shortlist[place].input_count = order[place], 0


@kernel
def score_all(ranker: Ranker, ranking: Ranking, most: int) -> None:
    """Fill `first_scores`, and shortlist the `most` best, in order. There must be a candidate."""
    for candidate in range(ranking.count):
        score = np.float32(0)
        for index in range(FEATURES):
            score += ranker.linear[ranking.features[candidate, index]]
        ranking.first_scores[candidate] = score
    normalize(ranking.first_scores, ranking.count)
    _fill_shortlist(ranking, most)


@kernel(inline=True)
def add_input(shortlisted: Shortlisted, row: int) -> None:
    shortlisted.inputs[shortlisted.input_count] = row
    shortlisted.input_count += 1


@kernel(inline=True)
def _sum_rows(layers: RankerLayers, shortlisted: Shortlisted) -> None:
    for start in range(0, WIDTH, BLOCK):
        block = load(layers.rows, shortlisted.inputs[0] * WIDTH + start, BLOCK)
        for index in range(1, shortlisted.input_count):
            block += load(layers.rows, shortlisted.inputs[index] * WIDTH + start, BLOCK)
        store(shortlisted.sums, start, as_floats(block))
    count = 0
    for unit in range(WIDTH):
        shortlisted.active[count] = unit
        count += shortlisted.sums[unit] > 0
    shortlisted.active_count = count


@kernel
def _correction(layers: RankerLayers, shortlisted: Shortlisted) -> float:
    """Return what the second stage adds to a shortlisted candidate's score."""
    _sum_rows(layers, shortlisted)
    hidden = load(layers.bias, 0, HIDDEN)
    for index in range(shortlisted.active_count):
        unit = shortlisted.active[index]
        hidden += load(layers.hidden, unit * HIDDEN, HIDDEN) * shortlisted.sums[unit]
    store(shortlisted.hidden, 0, hidden)
    correction = np.float32(0)
    for unit in range(HIDDEN):
        correction += max(shortlisted.hidden[unit], np.float32(0)) * layers.output[unit]
    return correction  # pyright: ignore[reportReturnType]


@kernel
def correct_shortlist(ranker: Ranker, ranking: Ranking) -> None:
    """Fill `scores`, which are the logarithms of chances but for a constant."""
    for candidate in range(ranking.count):
        ranking.scores[candidate] = ranking.first_scores[candidate]
    for place in range(ranking.shortlist_length):
        shortlisted = ranking.shortlist[place]
        ranking.scores[shortlisted.candidate] += _correction(ranker.layers, shortlisted)
