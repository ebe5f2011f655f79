"""Turning recorded games into choices that a move model can learn from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...learning.choices import Choices
from ...native.kernel import Array, kernel, new_record
from ..board.board import BOARD, GoBoard, end_of, is_legal, is_sensible_move, make_move
from ..board.history import load_board
from ..evaluation.priors import count_stones, describe_move
from ..evaluation.replies import REPLIES, Replies, find_replies
from ..evaluation.tables import GROUP_COUNT, POLICY, GoPolicy, fill_policy
from ..features import GROUPS, neutral_weights
from ..rules.points import PASS, STRIDE
from ..rules.position import Position
from .symmetry import value_classes


@dataclass(frozen=True)
class Example:
    """A game: its start, and a row of (colour, point) for each move. The moves are legal."""

    start: Position
    moves: Array


@kernel(cached=True)
def _count_legal(board: GoBoard, policy: GoPolicy, moves: Array) -> int:
    for number in range(len(moves)):
        color, point = moves[number, 0], moves[number, 1]
        if color != board.to_move:
            make_move(board, policy, PASS)
        if point != PASS and not is_legal(board, point):
            return number
        make_move(board, policy, point)
    return len(moves)


@kernel
def _describe_position(
    board: GoBoard, replies: Replies, played: int, values: Array, row: int
) -> tuple[int, int]:
    """Describe each sensible move from `row` on. Return the next free row, and that of `played`."""
    find_replies(board, replies)
    picked, stones = -1, count_stones(board)
    for point in range(STRIDE, end_of(board)):
        if is_sensible_move(board, point):
            describe_move(board, replies, point, stones, values[row])
            picked = row if point == played else picked
            row += 1
    return row, picked


@kernel(cached=True)
def _describe_game(
    board: GoBoard,
    policy: GoPolicy,
    replies: Replies,
    moves: Array,
    wanted: Array,
    values: Array,
    found: Array,
    count: int,
) -> int:
    """Add a (start, picked) row to `found` for each wanted move, and return the new count."""
    for number in range(len(moves)):
        color, point = moves[number, 0], moves[number, 1]
        if color != board.to_move:
            make_move(board, policy, PASS)
        if wanted[number] and point != PASS:
            end, picked = _describe_position(board, replies, point, values, found[count, 0])
            if picked >= 0:
                found[count, 1], found[count + 1, 0] = picked, end
                count += 1
        make_move(board, policy, point)
    return count


@cache
def neutral_policy() -> GoPolicy:
    """Return a POLICY that prefers nothing, for replaying games. It must not be changed."""
    policy = new_record(POLICY)
    fill_policy(policy, neutral_weights())
    return policy


class Replayer:
    """Replays games on the fast board."""

    def __init__(self) -> None:
        self._board, self._policy = new_record(BOARD), neutral_policy()
        self._replies = new_record(REPLIES)

    def legal_part(self, start: Position, moves: Sequence[tuple[int, int]]) -> Example:
        """Return a game up to its first illegal move or suicide. Its points are on the board."""
        rows = np.array(moves, np.int16).reshape(-1, 2)
        load_board(self._board, self._policy, start)
        return Example(start, rows[: _count_legal(self._board, self._policy, rows)])

    def choices(self, games: Sequence[tuple[Example, Array]]) -> Choices:
        """Describe the moves that each game's mask selects, but for passes and eye fills."""
        rows = sum(int(wanted.sum()) * game.start.size**2 for game, wanted in games)
        values = np.empty((rows, GROUP_COUNT), np.int32)
        found = np.zeros((sum(int(wanted.sum()) for _, wanted in games) + 1, 2), np.int64)
        count, records = 0, (self._board, self._policy, self._replies)
        for game, wanted in games:
            load_board(self._board, self._policy, game.start)
            count = _describe_game(*records, game.moves, wanted, values, found, count)
        starts, picked = found[: count + 1, 0].copy(), found[:count, 1].copy()
        columns = zip(GROUPS, values[: starts[-1]].T, strict=True)
        return Choices({group: value_classes(group)[raw] for group, raw in columns}, starts, picked)
