"""df-pn's transposition table. One board's entries lie together, whatever their hands."""

import numpy as np

from ...native.kernel import Array, Record, kernel, layout
from ...native.memory import prefetch
from .hands import covers

PROOF, DISPROOF = 0, 1  # also the sides that aim at them: the attacker and the defender
INFINITE = 1 << 30
ANY_LENGTH = 30_000  # as a limit on the plies of a mate
NO_LOOP = 1 << 14

ENTRY = layout(
    key=np.int64,  # of the board and the turn
    hand=np.int64,  # the attacker's; once settled, the proof or disproof pieces
    costs=(np.int32, 2),  # the proof and disproof numbers; it is settled once one is 0
    work=np.int32,  # the positions searched for it; 0 in an empty slot
    # The plies that a mate may take. Once settled, there is one within so many, or there is none.
    plies=np.int16,
    # A failure that rests on repeating the position at this ply holds only for the same path.
    loop=np.int16,
)
Entry = Record
Usage = Record  # any record with `stored`, the number of the table's slots that are in use


@kernel(inline=True)
def is_settled(entry: Entry) -> bool:
    return entry.costs[PROOF] == 0 or entry.costs[DISPROOF] == 0


@kernel(inline=True)
def settle(entry: Entry, winner: int, hand: int, plies: int, loop: int) -> None:
    entry.costs[winner], entry.costs[1 - winner] = 0, INFINITE
    entry.hand, entry.plies, entry.loop = hand, plies, loop


@kernel(inline=True)
def _answers(known: Entry, hand: int, plies: int) -> bool:
    """Say whether an entry settles the question for its board with this hand and limit."""
    if known.costs[PROOF] == 0:
        return known.plies <= plies and covers(hand, known.hand)
    return known.costs[DISPROOF] == 0 and known.plies >= plies and covers(known.hand, hand)


@kernel(inline=True)
def _home(table: Array, key: int) -> int:
    return (key >> 32 & 0x7FFFFFFF) * len(table) >> 31


@kernel(inline=True)
def _next(table: Array, index: int) -> int:
    return index + 1 if index + 1 < len(table) else 0


@kernel(inline=True)
def fetch_ahead(table: Array, key: int) -> None:
    prefetch(np.int64(table.ctypes.data) + _home(table, key) * table.itemsize)


@kernel(inline=True)
def recall(table: Array, key: int, entry: Entry) -> bool:
    """Fill in what is known under a key for the entry's hand and limit, if anything is.

    Unsettled costs serve for any limit, so that a shorter mate is first sought near the last.
    """
    index, hand, plies, is_found = _home(table, key), entry.hand, entry.plies, False
    while table[index].work:
        known, index = table[index], _next(table, index)
        if known.key != key:
            continue
        if _answers(known, hand, plies):
            entry.hand, entry.plies = known.hand, known.plies
            plies = known.plies  # from here on, only a stronger answer is taken
        elif is_settled(known) or known.hand != hand or (is_found and is_settled(entry)):
            continue
        entry.costs[PROOF], entry.costs[DISPROOF] = known.costs[PROOF], known.costs[DISPROOF]
        entry.work, entry.loop, is_found = known.work, known.loop, True
    return is_found


@kernel(inline=True)
def _supersedes(entry: Entry, old: Entry) -> bool:
    return _answers(entry, old.hand, old.plies) or (not is_settled(old) and old.hand == entry.hand)


@kernel
def _free_slot(table: Array, key: int) -> int:
    index = _home(table, key)
    while table[index].work:
        index = _next(table, index)
    return index


@kernel
def _collect(table: Array, usage: Usage) -> None:
    """Halve every entry's work, drop those with none left, and close up the gaps."""
    index = 0
    while table[index].work:  # no run of entries crosses an empty slot
        index += 1
    for _ in range(len(table)):
        index = _next(table, index)
        work, table[index].work = table[index].work, 0
        usage.stored -= work == 1
        if work > 1:
            to = _free_slot(table, table[index].key)
            table[to] = table[index]
            table[to].work = work >> 1


@kernel
def remember(table: Array, usage: Usage, key: int, entry: Entry) -> None:
    """Store an entry, which must have work. A table that is half full frees a quarter of that."""
    if 2 * usage.stored >= len(table):
        while 8 * usage.stored > 3 * len(table):
            _collect(table, usage)
    index = _home(table, key)
    while table[index].work and not (table[index].key == key and _supersedes(entry, table[index])):
        index = _next(table, index)
    usage.stored += table[index].work == 0
    table[index] = entry
    table[index].key = key


@kernel(cached=True)
def refill(table: Array, entries: Array) -> None:
    """Put entries into an empty table."""
    for index in range(len(entries)):
        table[_free_slot(table, entries[index].key)] = entries[index]
