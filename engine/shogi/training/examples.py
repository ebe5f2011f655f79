"""Turning games into features for the ratings, and into quiet positions for the evaluation."""

from ...native.kernel import Array, kernel
from ...native.rng import random_below
from ...native.wide import lowest
from ...search.contract import Simulation
from ..board.board import checkers, make_move, occupied, set_up
from ..board.generation import list_legal
from ..evaluation.king_piece import MATE, advance, board_place, hand_place, seen_by
from ..evaluation.playout import draw_rated
from ..evaluation.quiescence import MAX_PLY, quiet_value
from ..evaluation.ratings import GROUP_COUNT, describe_move, describe_position
from ..features import PLACES
from ..game import ShogiRoot, ShogiState
from ..rules.pieces import NO_MOVE

PIECES = 40
BRANCH_PLIES, BRANCH_TOP = 6, 12


@kernel(cached=True)
def list_choices(
    state: ShogiState, moves: Array, values: Array, starts: Array, picked: Array
) -> None:
    """Replay legal moves from the first frame, and fill in the arrays of `Choices`."""
    frame = state.frames[0]
    set_up(frame.board)
    for number in range(len(moves)):
        start, count = starts[number], list_legal(frame)
        describe_position(frame.board, state.features)
        for index in range(count):
            describe_move(frame.board, state.features, frame.moves[index])
            for group in range(GROUP_COUNT):
                values[group, start + index] = state.features.values[group]
            if frame.moves[index] == moves[number]:
                picked[number] = start + index
        starts[number + 1] = start + count
        make_move(frame.board, moves[number])


@kernel
def _make_quiet(root: ShogiRoot, state: ShogiState) -> bool:
    """Play out the captures that pay, and return whether that ends in a quiet position."""
    frame = state.frames[0]
    for _ in range(MAX_PLY):
        quiet_value(root, state, 0, -MATE, MATE)
        if frame.best == NO_MOVE:
            return not checkers(frame.board)
        advance(root.evaluation, frame.board, frame.best)
    return False


@kernel(cached=True)
def branch_out(root: ShogiRoot, state: ShogiState, sim: Simulation, boards: Array) -> int:
    """Fill `boards` with quiet positions a few plausible moves from the root, as a search meets
    them, and return how many there are."""
    frame, count = state.frames[0], 0
    for _ in range(len(boards)):
        frame.board = root.board
        for _ in range(1 + random_below(sim.rng, BRANCH_PLIES)):
            move = draw_rated(root, state, sim, BRANCH_TOP)
            if move != NO_MOVE:
                advance(root.evaluation, frame.board, move)
        if _make_quiet(root, state):
            boards[count] = frame.board
            count += 1
    return count


@kernel(cached=True)
def list_entries(boards: Array, out: Array) -> None:
    """Give each board the table entries that it sums: the mover's view, then the other's."""
    for index in range(len(boards)):
        board = boards[index]
        for side in range(2):
            view, column, pieces = board.turn ^ side, side * PIECES, occupied(board)
            row = seen_by(view, board.kings[view]) * PLACES
            while pieces:
                square, pieces = lowest(pieces), pieces & (pieces - 1)
                out[index, column] = row + board_place(view, board.cells[square], square)
                column += 1
            for slot in range(16):
                for count in range(1, board.hands[slot] + 1):
                    out[index, column] = row + hand_place(view, slot, count)
                    column += 1
