"""Turning a teacher's packed positions into the NNUE's examples."""

import math

import numpy as np

from ...learning.nnue_training import (
    NO_TARGET,
    Learner,
    NnueScratch,
    add_gradient,
    change_rows,
    clear_rows,
    example_layout,
)
from ...models.nnue import ROW_LIST, Nnue
from ...native.kernel import Array, Record, kernel, layout, new_record
from ..board.board import BOARD, FRAME, MOST_MOVES, ShogiBoard, checkers, target_of
from ..board.control import CONTROL, map_control
from ..board.generation import list_legal
from ..evaluation.nnue_inputs import list_attack_rows, list_changes
from ..evaluation.ratings import GROUP_COUNT, MOVE_FEATURES, describe_for_nnue, describe_position
from ..features import TEACHERS_SCALE
from ..rules.pieces import SQUARES
from .packed import PackedPosition, packed_move, unpack

RESULT_SHARE = 0.1  # of the value's target; the rest is the teacher's score
MOVES_EVERY = 3  # a move costs more to learn than a value, so only every third is

WORKSPACE = layout(
    example=example_layout(MOST_MOVES, GROUP_COUNT),
    frame=FRAME,
    seen=(BOARD, 2),  # by view, the board whose rows have entered
    empty=BOARD,
    control=CONTROL,
    features=MOVE_FEATURES,
    added=ROW_LIST,
    removed=ROW_LIST,
)
Workspace = Record


@kernel
def _forget_board(workspace: Workspace, gradient: Nnue, scratch: NnueScratch, view: int) -> None:
    list_changes(workspace.empty, workspace.seen[view], view, workspace.added, workspace.removed)
    clear_rows(gradient, scratch, view, workspace.added)
    workspace.seen[view] = workspace.empty


@kernel
def _describe_board(
    workspace: Workspace, network: Nnue, gradient: Nnue, scratch: NnueScratch
) -> None:
    board = workspace.frame.board
    map_control(board, workspace.control)
    for view in range(2):
        if board.kings[view] != workspace.seen[view].kings[view]:
            _forget_board(workspace, gradient, scratch, view)
        list_changes(workspace.seen[view], board, view, workspace.added, workspace.removed)
        change_rows(network, gradient, scratch, view, workspace.added, 1.0)
        change_rows(network, gradient, scratch, view, workspace.removed, -1.0)
        list_attack_rows(board, workspace.control, view, workspace.example.passing[view])
        workspace.seen[view] = board
    workspace.example.mover = board.turn


@kernel
def _describe_moves(workspace: Workspace, chosen: int) -> int:
    """Return how many there are, or 0 if the teacher's is not among them."""
    frame, example = workspace.frame, workspace.example
    count, example.chosen = list_legal(frame), -1
    describe_position(frame.board, workspace.features)
    for index in range(count):
        describe_for_nnue(frame.board, workspace.features, frame.moves[index], example.moves[index])
        if frame.moves[index] == chosen:
            example.chosen = index
    return count * (example.chosen >= 0)


@kernel
def _target(board: ShogiBoard, packed: PackedPosition) -> float:
    """Only a quiet position has one: the search plays out captures and checks before it asks."""
    if checkers(board) or board.cells[min(target_of(packed_move(packed)), SQUARES)]:
        return NO_TARGET
    by_score = 1 / (1 + math.exp(-packed.score / TEACHERS_SCALE))
    return by_score + RESULT_SHARE * ((np.sign(packed.result) + 1) / 2 - by_score)


@kernel(cached=True)
def _learn(
    workspace: Workspace, network: Nnue, gradient: Nnue, scratch: NnueScratch, data: Array
) -> None:
    example, board = workspace.example, workspace.frame.board
    for index in range(len(data)):
        if unpack(data[index], board):
            example.target, example.move_count = _target(board, data[index]), 0
            if index % MOVES_EVERY == 0:
                example.move_count = _describe_moves(workspace, packed_move(data[index]))
            if example.target != NO_TARGET or example.move_count:
                _describe_board(workspace, network, gradient, scratch)
                add_gradient(network, gradient, example, scratch)
    for view in range(2):
        _forget_board(workspace, gradient, scratch, view)


def new_learner() -> Learner:
    workspace = new_record(WORKSPACE)
    return lambda *arguments: _learn(workspace, *arguments)


@kernel(cached=True)
def _count_positions(board: ShogiBoard, data: Array) -> int:
    count = 0
    for index in range(len(data)):
        count += unpack(data[index], board)
    return count


def count_damaged(data: Array) -> int:
    """Return how many records hold no position. Training skips them."""
    return len(data) - _count_positions(new_record(BOARD), data)
