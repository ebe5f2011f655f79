"""What the mate solver knows of the positions that it has met."""

import numpy as np

from ..native.kernel import Array, Record, kernel, layout

SETTLED = 1 << 30  # the cost of what can't be done
# Costs estimate how many positions must be solved for the side to move to get its way, or to fail.
ENTRY = layout(
    key=np.int64,
    to_win=np.int32,
    to_lose=np.int32,
    work=np.int32,  # the positions searched for it; the least is replaced first
    length=np.int16,  # of a proven mate
    # A failure that rests on repeating the position at this ply holds only for the same path.
    loop=np.int16,
)
NO_LOOP = 1 << 14
BUCKET = 4


@kernel(inline=True)
def _bucket(table: Array, key: int) -> int:
    return ((key >> 32 & 0x7FFFFFFF) * (len(table) // BUCKET) >> 31) * BUCKET


@kernel(inline=True)
def recall(table: Array, key: int, entry: Record) -> bool:
    """Copy what is known under a key into `entry`, if anything is."""
    first = _bucket(table, key)
    for index in range(first, first + BUCKET):
        if table[index].key == key:
            assign(entry, table[index])
            return True
    return False


@kernel
def remember(table: Array, key: int, entry: Record) -> None:
    first = chosen = _bucket(table, key)
    for index in range(first, first + BUCKET):
        if table[index].key == key:
            chosen = index
            break
        if table[index].work < table[chosen].work:
            chosen = index
    if table[chosen].key != key:
        for index in range(first, first + BUCKET):  # so that earlier searches' entries give way
            table[index].work -= table[index].work >> 2
    assign(table[chosen], entry)
    table[chosen].key = key


@kernel(inline=True)
def assign(entry: Record, source: Record) -> None:
    entry.to_win, entry.to_lose, entry.work = source.to_win, source.to_lose, source.work
    entry.length, entry.loop = source.length, source.loop


@kernel(inline=True)
def estimate(entry: Record, to_win: int, to_lose: int) -> None:
    entry.to_win, entry.to_lose = to_win, to_lose
    entry.work, entry.length, entry.loop = 0, 0, NO_LOOP
