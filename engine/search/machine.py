"""What this computer can give a search."""

import os

import psutil

from ..errors import InputError


def usable_cores() -> set[int]:
    affinity = getattr(os, "sched_getaffinity", None)
    return affinity(0) if affinity else set(range(os.cpu_count() or 1))


def available_cores() -> int:
    return len(usable_cores())


def check_memory(megabytes: int) -> None:
    """Refuse a tree that can't fit. Pages are taken as it grows, so it would fail in mid-game."""
    total = psutil.virtual_memory().total >> 20
    if megabytes > total:
        raise InputError(f"memory is {megabytes:,} MB, but this computer has {total:,} MB")
