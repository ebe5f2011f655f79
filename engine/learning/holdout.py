"""Keeping some games out of training, to measure on."""

import zlib
from collections.abc import Callable, Sequence
from typing import TypeVar

from ..errors import InputError

Game = TypeVar("Game")


def hold_out(
    games: Sequence[Game], moves: Callable[[Game], bytes], share: float
) -> tuple[list[Game], list[Game]]:
    """Split games into those to train on and those to measure on, at least one of each.

    A hash of the moves decides, so copies of a game fall on the same side.
    """
    hashes = [zlib.crc32(moves(game)) for game in games]
    distinct = sorted(set(hashes))
    if len(distinct) < 2:
        raise InputError("training needs at least two different games: one is held out")
    threshold = distinct[min(max(round(share * len(distinct)), 1), len(distinct) - 1)]
    training = [game for game, key in zip(games, hashes, strict=True) if key >= threshold]
    return training, [game for game, key in zip(games, hashes, strict=True) if key < threshold]
