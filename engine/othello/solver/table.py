"""The solver's transposition table of bounds and best moves. Threads share it without locks.

An entry holds its data, and its key xor its data, so one torn by two writers matches no key.
Margins under perfect play never go stale, so the table is never cleared.
"""

import numpy as np

from ...native.kernel import Record, kernel, layout
from ...native.rng import scramble
from ..rules.position import PASS

BUCKETS = 1 << 21  # of two entries: one for the deepest board, one for the latest
TABLE = layout(words=(np.int64, 4 * BUCKETS))
Table = Record


@kernel(inline=True)
def board_key(own: int, other: int) -> int:
    return scramble(own + scramble(other))


@kernel(inline=True)
def recall(table: Table, key: int) -> tuple[int, int, int]:
    """Return the lower and the upper bound, and the best move or PASS."""
    bucket = 4 * (key & (BUCKETS - 1))
    for entry in (bucket, bucket + 2):
        data = table.words[entry]
        if table.words[entry + 1] ^ data == key:
            return (data & 255) - 64, 64 - (data >> 8 & 255), data >> 16 & 255
    return -64, 64, PASS


@kernel(inline=True)
def remember(table: Table, key: int, empties: int, lower: int, upper: int, move: int) -> None:
    entry = 4 * (key & (BUCKETS - 1))
    if table.words[entry] >> 24 > empties:
        entry += 2
    data = (lower + 64) | (64 - upper) << 8 | move << 16 | empties << 24
    table.words[entry], table.words[entry + 1] = data, key ^ data
