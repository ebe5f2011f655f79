"""Joining the launcher's ranks, and making sure that they all end together."""

from __future__ import annotations

import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NoReturn

from ...engine.errors import InputError, described
from ...engine.games import Entry

if TYPE_CHECKING:
    from .world import World

INSTALL = "pip install '.[mpi]' in the clone adds them"
MISMATCH = "the ranks can't see each other: mpiexec is not from the MPI library that mpi4py loaded"
INTERRUPTED = 130
FIRST_SPEAKS_WITHIN = 2.0  # seconds


def _launcher_says(*names: str) -> int:
    texts = (os.environ.get(name, "") for name in names)
    return next((int(text) for text in texts if text.isdecimal()), 0)


def _launcher_rank() -> int:
    return _launcher_says("PMI_RANK", "OMPI_COMM_WORLD_RANK", "PMIX_RANK")


def launcher_size() -> int:
    """Return how many processes mpiexec started, or 0 without it."""
    return _launcher_says("PMI_SIZE", "OMPI_COMM_WORLD_SIZE")


def _fail_to_join(why: str) -> NoReturn:
    """The other ranks may be waiting for this one, and only a signal makes gforker end them."""
    if launcher_size() < 2:
        raise InputError(why) from None
    if rank := _launcher_rank():
        time.sleep(FIRST_SPEAKS_WITHIN)  # if all have this trouble, one message will do
    print(f"Error: rank {rank}: {why}", file=sys.stderr, flush=True)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.raise_signal(signal.SIGTERM)
    raise SystemExit(1)


def _join() -> World:
    try:
        from .world import World
    except (ImportError, RuntimeError) as error:
        cause = str(error).partition("\n")[0]
        _fail_to_join(f"--distributed needs mpi4py and MPI ({cause}); {INSTALL}")
    world = World()
    if world.size == 1 and launcher_size() > 1:
        if not _launcher_rank():  # every rank meets this, and only one should say so
            world.leave(1, MISMATCH)
        world.leave()
    return world


def _abort(world: World, error: BaseException) -> NoReturn:
    if isinstance(error, KeyboardInterrupt):
        world.abort(INTERRUPTED)
    cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    world.abort(1, f"rank {world.rank}: {cause}")


def _follow(world: World, game: Entry[Any]) -> NoReturn:
    from .follower import Follower

    try:
        Follower(world, game).serve()
    except BaseException as error:
        _abort(world, error)
    world.leave()


@contextmanager
def leading(game: Entry[Any]) -> Iterator[World]:
    """Run the block on rank 0 while the others search for it, and then end every process.

    Without a launcher, there is one rank.
    """
    world = _join()
    if world.rank:
        _follow(world, game)
    try:
        yield world
    except BrokenPipeError:
        world.leave()  # the controller has gone
    except InputError as error:
        world.leave(1, str(error))
    except OSError as error:
        world.leave(1, described(error))
    except BaseException as error:
        _abort(world, error)
    world.leave()
