"""Positions for the evaluation's training, from quick games against itself."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..errors import InputError
from ..native.kernel import Array
from ..search.budget import Budget
from .board import BOARD
from .examples import branch_out
from .pieces import KING, make_piece
from .player import ShogiPlayer
from .position import Position

BRANCHES = 12  # from each position of a game
PLIES = 24  # of self-play, from a point in a recorded game
OPENING_PLIES = 200  # from a record without moves
DECIDED = 2500  # further ahead than this, a game teaches little
MOST_FAILURES = 200


def _game(player: ShogiPlayer, position: Position, plies: int, playouts: int) -> Iterator[Array]:
    state, sim = player.searcher.new_workspace()
    for _ in range(plies):
        moves = player.analyze(position, Budget(playouts), moves=2)
        if not moves or abs(player.score(moves[0])) > DECIDED:
            return
        boards = np.zeros(BRANCHES, BOARD)
        yield boards[: branch_out(player.searcher.root, state, sim, boards)]
        position = position.play(moves[0].move)


def quiet_boards(
    player: ShogiPlayer, games: Sequence[Position], playouts: int, rng: np.random.Generator
) -> Iterator[Array]:
    """Yield batches of boards without end, each from a game that branches off one of `games`."""
    failures = 0
    while failures < MOST_FAILURES:
        history = list(games[int(rng.integers(len(games)))].history())
        at = history[rng.integers(len(history))]
        start, plies = (
            Position(at.cells, at.hands, at.to_move),
            PLIES if history[1:] else OPENING_PLIES,
        )
        has_kings = all(make_piece(color, KING) in start.cells for color in (0, 1))
        boards = list(_game(player, start, plies, playouts)) if has_kings else []
        failures = 0 if any(map(len, boards)) else failures + 1
        if not failures:
            yield np.concatenate(boards)
    raise InputError("the games have no undecided position with both kings to play on from")


def position_of(board: Array) -> Position:
    return Position(board["cells"][:-1].tobytes(), board["hands"].tobytes(), int(board["turn"]))
