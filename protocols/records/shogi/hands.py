"""The hands of a diagram. A mate problem's defender is often said to hold "all the rest"."""

from collections import Counter
from collections.abc import Iterable, Sequence

from ....engine.shogi.rules.pieces import HAND_KINDS, IN_A_SET, KINDS, unpromoted


def full_hands(cells: Iterable[int], listed: Sequence[int], gets_the_rest: int | None) -> bytes:
    hands = list(listed)
    if gets_the_rest is not None:
        placed = Counter(unpromoted(piece & KINDS) for piece in cells)
        for kind in HAND_KINDS:
            spare = IN_A_SET[kind] - placed[kind] - hands[kind] - hands[8 + kind]
            hands[8 * gets_the_rest + kind] += max(spare, 0)
    return bytes(min(count, 255) for count in hands)
