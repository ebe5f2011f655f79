"""Turning a teacher's packed positions into the network's examples."""

import math

import numpy as np

from ...learning.nnue_training import (
    NO_TARGET,
    Learner,
    add_gradient,
    change_rows,
    clear_rows,
    example_layout,
)
from ...models.nnue import ROW_LIST
from ...native.kernel import Array, Record, kernel, layout, new_record
from ..board.board import BOARD, FRAME, MOST_MOVES, checkers, target_of
from ..board.control import CONTROL, map_control
from ..board.generation import list_legal
from ..evaluation.nnue_inputs import list_changes, list_dangers
from ..evaluation.ratings import GROUP_COUNT, SURVEY, describe_for_network, survey_board
from ..features import TEACHERS_SCALE
from ..rules.pieces import SQUARES
from .packed import packed_move, unpack

RESULT_SHARE = 0.1  # of the value's target; the rest is the teacher's score
MOVES_EVERY = 3  # a move costs more to learn than a value, so only every third is

DESK = layout(
    example=example_layout(MOST_MOVES, GROUP_COUNT),
    frame=FRAME,
    seen=(BOARD, 2),  # by view, the board whose rows have entered
    empty=BOARD,
    control=CONTROL,
    survey=SURVEY,
    added=ROW_LIST,
    removed=ROW_LIST,
)


@kernel
def _forget_board(desk: Record, gradient: Record, scratch: Record, view: int) -> None:
    list_changes(desk.empty, desk.seen[view], view, desk.added, desk.removed)
    clear_rows(gradient, scratch, view, desk.added)
    desk.seen[view] = desk.empty


@kernel
def _describe_board(desk: Record, network: Record, gradient: Record, scratch: Record) -> None:
    board = desk.frame.board
    map_control(board, desk.control)
    for view in range(2):
        if board.kings[view] != desk.seen[view].kings[view]:
            _forget_board(desk, gradient, scratch, view)
        list_changes(desk.seen[view], board, view, desk.added, desk.removed)
        change_rows(network, gradient, scratch, view, desk.added, 1.0)
        change_rows(network, gradient, scratch, view, desk.removed, -1.0)
        list_dangers(board, desk.control, view, desk.example.passing[view])
        desk.seen[view] = board
    desk.example.mover = board.turn


@kernel
def _describe_moves(desk: Record, chosen: int) -> int:
    """Return how many there are, or 0 if the teacher's is not among them."""
    frame, example = desk.frame, desk.example
    count, example.chosen = list_legal(frame), -1
    survey_board(frame.board, desk.survey)
    for index in range(count):
        describe_for_network(frame.board, desk.survey, frame.moves[index], example.moves[index])
        if frame.moves[index] == chosen:
            example.chosen = index
    return count * (example.chosen >= 0)


@kernel
def _target(board: Record, packed: Record) -> float:
    """Only a quiet position has one: the search plays out captures and checks before it asks."""
    if checkers(board) or board.cells[min(target_of(packed_move(packed)), SQUARES)]:
        return NO_TARGET
    by_score = 1 / (1 + math.exp(-packed.score / TEACHERS_SCALE))
    return by_score + RESULT_SHARE * ((np.sign(packed.result) + 1) / 2 - by_score)


@kernel(cached=True)
def _learn(desk: Record, network: Record, gradient: Record, scratch: Record, data: Array) -> None:
    example, board = desk.example, desk.frame.board
    for index in range(len(data)):
        if unpack(data[index], board):
            example.target, example.move_count = _target(board, data[index]), 0
            if index % MOVES_EVERY == 0:
                example.move_count = _describe_moves(desk, packed_move(data[index]))
            if example.target != NO_TARGET or example.move_count:
                _describe_board(desk, network, gradient, scratch)
                add_gradient(network, gradient, example, scratch)
    for view in range(2):
        _forget_board(desk, gradient, scratch, view)


def new_learner() -> Learner:
    desk = new_record(DESK)
    return lambda *arguments: _learn(desk, *arguments)


@kernel(cached=True)
def _count_positions(board: Record, data: Array) -> int:
    count = 0
    for index in range(len(data)):
        count += unpack(data[index], board)
    return count


def count_damaged(data: Array) -> int:
    """Return how many records hold no position. Training skips them."""
    return len(data) - _count_positions(new_record(BOARD), data)
