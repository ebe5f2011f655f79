"""Keeping every rank's root record equal to rank 0's, by sending the blocks that have changed."""

import zlib
from importlib.metadata import version

import numpy as np

from ...engine.native.kernel import Array
from ...engine.search.contract import Game, Root

BLOCK = 4096  # bytes
PRIVATE = ("buffer", "table")  # each rank has its own: an address, and what a search writes to


def fingerprint(game: Game) -> int:
    """Ranks trade raw records, so they must agree on this."""
    return zlib.crc32(f"{version('sakiyomi')} {game.root}".encode())


def _shared_parts(root: Root) -> list[Array]:
    data = root.base.view(np.uint8)  # `new_record` takes it from an array of one
    fields = [field for name, field in root.dtype.fields.items() if name in PRIVATE]
    cuts = [at for kind, start in fields for at in (start, start + kind.itemsize)]
    return np.split(data, cuts)[::2]


def _differing_blocks(part: Array, copy: Array) -> list[int]:
    whole = len(part) // BLOCK * BLOCK
    new, old = (each[:whole].view(np.int64).reshape(-1, BLOCK // 8) for each in (part, copy))
    found = np.flatnonzero((new != old).any(axis=1)).tolist()
    return found if np.array_equal(part[whole:], copy[whole:]) else [*found, whole // BLOCK]


class Mirror:
    """What the other ranks hold of a root. Theirs begin as zeros."""

    def __init__(self, root: Root) -> None:
        self._parts = _shared_parts(root)
        self._copies = [np.zeros_like(part) for part in self._parts]

    def changes(self) -> bytes:
        """Return what has changed since the last call, for `apply_changes`."""
        pieces = []
        for number, (part, copy) in enumerate(zip(self._parts, self._copies, strict=True)):
            for block in _differing_blocks(part, copy):
                span = slice(block * BLOCK, (block + 1) * BLOCK)
                copy[span] = part[span]
                pieces += [np.array([number, span.start], np.int64).tobytes(), copy[span].tobytes()]
        return b"".join(pieces)


def apply_changes(root: Root, changes: bytes) -> None:
    parts, at = _shared_parts(root), 0
    while at < len(changes):
        number, start = np.frombuffer(changes, np.int64, 2, at)
        block = parts[number][start : start + BLOCK]
        block[:] = np.frombuffer(changes, np.uint8, len(block), at + 16)
        at += 16 + len(block)
