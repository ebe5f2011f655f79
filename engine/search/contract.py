"""What a game supplies to the search.

A game is two record types and five kernels, and up to three more for exact solvers and for
transpositions. Its `root` record is shared during a search, and read-only but for a lock-free
`table`: the position, the weights, the game's own settings. Its `state` record is one thread's
scratch copy. A move is any int32 but REST; passing is an ordinary move, and any seat may follow any
other. Rewards run from 0 to 1, one for each seat. Weights whose size is known only at run time lie
outside the root, which points at them with a field named `buffer`.

The functions below are stand-ins. When a kernel calls one, numba picks the game's own by the type
of `root`, so the core compiles once for each game, with no indirect call.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numba
import numpy as np
from numba.extending import overload

from ..errors import InputError
from ..native.cache import bind
from ..native.compiler import PartPipeline
from ..native.kernel import OPTIONS, Record, kernel, layout
from ..native.rng import RNG
from .settings import MAX_DEPTH

MAX_SEATS = 5
MAX_MOVES = 1024  # in one position
MAX_TRACE = 4096  # moves of one simulation that count for all-moves-as-first
MOVE_KEYS = 4096  # all-moves-as-first tells moves apart by their low 12 bits
UNPROVEN, EXACT, AT_MOST = range(3)  # what is known of a reward
WIN_RATE, LEAD = 2, 3  # with `has_lead`, the spare rewards that hold these for seat 0
NO_FLOOR = -1.0
NO_KEY = 0
REST = -(2**31)  # in the tree, in place of the moves that have no node yet

# Any game's two records. Files below a `game.py` use these, since they can't import its own.
Root = Record
State = Record

# One thread's workspace. Games use the first six fields.
SIMULATION = layout(
    rng=RNG,
    stop=np.int64,  # an evaluator that may run long reads this with `atomic_load`
    rewards=(np.float64, MAX_SEATS),
    plies_left=np.int64,  # with exact rewards, how long the game still lasts; 0 unless set
    moves=(np.int32, MAX_MOVES),
    priors=(np.float32, MAX_MOVES),
    sort_keys=(np.int32, MAX_MOVES),  # for ordering `moves` by prior
    path=(np.int32, MAX_DEPTH + 1),  # the nodes from the root down
    trace=(np.int32, MAX_TRACE),  # for RAVE, each move played: its key << 3 | its seat
    trace_length=np.int64,
    trace_start=np.int64,  # the time of `trace[0]`, which runs on between simulations
    first_play=(np.int64, MOVE_KEYS),  # by move key: the time it was first played << 3 | the seat
    finished=np.int64,  # simulations, in this search
    virtual_rewards=(np.float32, MAX_DEPTH + 1),  # along `path`
)
Simulation = Record


@kernel
def _no_win(root: Root, state: State, sim: Simulation, effort: int) -> bool:
    return False


@kernel
def _no_key(root: Root, state: State) -> int:
    return NO_KEY


_games: dict[Any, "Game"] = {}


@dataclass(frozen=True)
class Game:
    """A game's record types and kernels. Making one registers it, by its `root` type."""

    root: np.dtype[Any]
    state: np.dtype[Any]
    begin: Callable[..., None]
    seat_to_move: Callable[..., int]
    list_moves: Callable[..., int]
    play: Callable[..., None]
    evaluate: Callable[..., bool]
    solve: Callable[..., int] | None = None
    find_win: Callable[..., bool] = _no_win
    # For two seats whose rewards mix the result with the margin: the tree also averages each apart.
    has_lead: bool = False
    position_key: Callable[..., int] = _no_key

    def __post_init__(self) -> None:
        for name, part in vars(self).items():
            if name in ("root", "state"):
                if not (isinstance(part, np.dtype) and part.names is not None):
                    raise InputError(f"{name} must be a record type, as `layout` makes")
            elif name == "has_lead":
                continue
            elif not hasattr(part, "py_func") and (name, part) != ("solve", None):
                raise InputError(f"{name} must be a function that is decorated with `kernel`")
        root_type = numba.from_dtype(self.root)
        if _games.setdefault(root_type, self) != self:
            raise InputError("another game has the same root type; give a field another name")
        kernels: list[Any] = [part for part in vars(self).values() if callable(part)]
        bind(root_type, [each.py_func for each in kernels])


def _supplied(stand_in: Callable[..., Any]) -> Callable[..., Any]:
    def choose(*args: Any) -> Any:
        supplied = getattr(_games[args[0]], stand_in.__name__)
        return lambda *args: supplied(*args)

    options: Any = {**OPTIONS, "forceinline": True, "pipeline_class": PartPipeline}
    overload(stand_in, jit_options=options, strict=False)(choose)
    return stand_in


@_supplied
def begin(root: Root, state: State, sim: Simulation) -> None:
    """Set `state` to the root position, dealing whatever is hidden from `sim.rng`.

    The tree is shared by all deals, so `depth_limit` must end it before their moves differ.
    """
    raise NotImplementedError


@_supplied
def seat_to_move(root: Root, state: State) -> int:
    """Return the seat that chooses the next move, counted from 0."""
    raise NotImplementedError


@_supplied
def list_moves(root: Root, state: State, sim: Simulation) -> int:
    """Fill `sim.moves` and `sim.priors` and return how many there are: none once the game is over.

    Priors are positive weights of any scale. The position must stay as it is.
    """
    raise NotImplementedError


@_supplied
def play(root: Root, state: State, move: int) -> None:
    """Play a move that `list_moves` gave."""
    raise NotImplementedError


@_supplied
def evaluate(root: Root, state: State, sim: Simulation) -> bool:
    """Fill `sim.rewards` and return whether they are exact: the game is over, or solved.

    This may use up `state`. A playout reports its moves through `trace_move`.
    """
    raise NotImplementedError


@_supplied
def solve(root: Root, state: State, sim: Simulation, seat: int, guess: float, floor: float) -> int:
    """Fill `sim.rewards` with the result of perfect play, however long it takes, and return EXACT.

    `guess` is an estimate of `seat`'s reward. If that reward is no more than `floor`, an upper
    bound that shows so will do: return AT_MOST. On `sim.stop`, return UNPROVEN.
    """
    raise NotImplementedError


@_supplied
def find_win(root: Root, state: State, sim: Simulation, effort: int) -> bool:
    """Say whether the mover can force a full win, searching about `effort` positions at most.

    If so, put its move in `sim.moves[0]`, and fill `sim.rewards` and `sim.plies_left` for the
    position after that. The position must stay as it is.
    """
    raise NotImplementedError


@_supplied
def position_key(root: Root, state: State) -> int:
    """Return 64 bits that are equal only where the rest of the game is, or NO_KEY.

    No line of play may have a key twice. It is for two seats whose rewards sum to 1, with no lead.
    """
    raise NotImplementedError


@kernel(inline=True)
def trace_move(sim: Simulation, seat: int, move: int) -> None:
    """Note a move for all-moves-as-first."""
    if sim.trace_length < MAX_TRACE:
        sim.trace[sim.trace_length] = (move & (MOVE_KEYS - 1)) << 3 | seat
        sim.trace_length += 1
