"""Joining the launcher's ranks, and making sure that they all end together."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NoReturn

from ...engine.errors import InputError, described

if TYPE_CHECKING:
    from .world import World

INSTALL = "pip install '.[mpi]' in the clone adds them"
MISMATCH = "the ranks can't see each other: mpiexec is not from the MPI library that mpi4py loaded"
INTERRUPTED = 130


def _launcher_says(*names: str) -> int:
    texts = (os.environ.get(name, "") for name in names)
    return next((int(text) for text in texts if text.isdecimal()), 0)


def _is_first() -> bool:
    """When every rank meets the same trouble, only one should say so."""
    return not _launcher_says("PMI_RANK", "OMPI_COMM_WORLD_RANK", "PMIX_RANK")


def _join() -> World:
    try:
        from .world import World
    except (ImportError, RuntimeError) as error:
        if not _is_first():
            raise SystemExit(0) from None  # a failure might end the first before it has spoken
        cause = str(error).partition("\n")[0]
        raise InputError(f"--distributed needs mpi4py and MPI ({cause}); {INSTALL}") from None
    world = World()
    if world.size == 1 and _launcher_says("PMI_SIZE", "OMPI_COMM_WORLD_SIZE") > 1:
        if _is_first():
            world.leave(1, MISMATCH)
        world.leave()
    return world


def _abort(world: World, error: BaseException) -> NoReturn:
    if isinstance(error, KeyboardInterrupt):
        world.abort(INTERRUPTED)
    cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    world.abort(1, f"rank {world.rank}: {cause}")


def _follow(world: World, load_game: Callable[[], Any]) -> NoReturn:
    from .follower import Follower

    try:
        Follower(world, load_game).serve()
    except BaseException as error:
        _abort(world, error)
    world.leave()


@contextmanager
def leading(load_game: Callable[[], Any]) -> Iterator[World]:
    """Run the block on rank 0 while the others search for it, and then end every process.

    Without a launcher, there is one rank.
    """
    world = _join()
    if world.rank:
        _follow(world, load_game)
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
