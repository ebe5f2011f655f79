"""Training the move ratings on recorded games."""

from collections.abc import Sequence

import numpy as np

from ...learning.choices import Choices, Model
from ...native.kernel import Array, new_record
from ..board.board import MOST_MOVES, fill_board
from ..features import RATING_GROUPS
from ..game import STATE
from ..rules.position import Position
from .examples import list_choices

GAMES_A_BATCH = 50


def _game_choices(game: Position) -> Choices:
    state, (first, moves) = new_record(STATE), game.start_and_moves()
    fill_board(state["frames"][0]["board"], first)
    values = np.empty((len(RATING_GROUPS), len(moves) * MOST_MOVES), np.int16)
    starts, picked = np.zeros(len(moves) + 1, np.int64), np.empty(len(moves), np.int64)
    list_choices(state, np.array(moves, np.int64), values, starts, picked)
    return Choices(dict(zip(RATING_GROUPS, values[:, : starts[-1]], strict=True)), starts, picked)


def choices(games: Sequence[Position]) -> list[Choices]:
    """Return every move of the games among its alternatives. A game is its last position."""
    batches = (
        games[start : start + GAMES_A_BATCH] for start in range(0, len(games), GAMES_A_BATCH)
    )
    return [Choices.joined([_game_choices(game) for game in batch]) for batch in batches]


def weight_arrays(model: Model) -> dict[str, Array]:
    return {f"rating.{group}": weights.astype(np.float32) for group, weights in model.items()}
