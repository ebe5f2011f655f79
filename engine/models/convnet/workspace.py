"""The records that a network's kernels work on."""

import numpy as np

from ...native.kernel import Record, layout
from .graph import MAX_ACTIVATIONS, MAX_CHANNELS, MAX_POINTS, PANEL

LANES = 16  # floats that the kernels handle at once: two registers of AVX2, or one of AVX-512
MAX_ROWS = 36 * 25 + 4  # of Winograd's products, which a block of five rows may overrun
ZEROS = MAX_ACTIVATIONS  # a row that is never written, to read for a point off the grid

# One thread's memory. A small network touches little of it, and the rest is never paged in.
WORKSPACE = layout(
    activations=(np.float32, ZEROS + MAX_CHANNELS),  # a tensor is by point, then by channel
    rows=(np.int16, MAX_ROWS * MAX_CHANNELS),  # the left side of a matrix product
    products=(np.float32, MAX_ROWS * PANEL),  # one panel of its result
    tile=(np.float32, 42 * MAX_CHANNELS),  # a tile between the two passes of a transform
    row_scales=(np.float32, MAX_ROWS),
    terms=(np.int32, 25 * PANEL),  # the rows of the first layer that add up to one point
    planes=(np.int32, MAX_POINTS),  # the input: a bit for each plane, in reading order
)
Workspace = Record
Step = Record
