"""Playing a dealt game out by the policies, until one seat's place is known."""

from ...models.softmax import draw, score, soften
from ...native.intrinsics import count_bits, lowest_bit
from ...native.kernel import Record, kernel
from ..rules.board import go_out, play_move
from ..rules.generation import list_likely
from ..rules.moves import NO_MOVE
from ..solver.endgame import LOST, UNKNOWN, solve_endgame
from ..solver.forcing import forced_win
from ..solver.threats import rivals_of
from .play_features import describe

PLAYOUT_NODES = 200  # for the endgame solver, at each turn
NOBODY = -1


@kernel(inline=True)
def score_moves(root: Record, choice: Record, board: Record) -> int:
    """Score the listed moves by the mover's policy, and return the best one's index."""
    describe(choice, board, board.hands[board.mover])
    return score(choice, root.weights[root.rows[board.mover]])


@kernel(inline=True)
def find_forced_win(root: Record, state: Record) -> int:
    board, choice = state.board, state.choice
    if not root.forced_wins or board.owing:
        return NO_MOVE
    hand = board.hands[board.mover]
    return forced_win(board, hand, choice.moves, choice.count, state.solver.stack)


@kernel
def pick_move(root: Record, state: Record) -> tuple[int, int]:
    """Return a move, and the seat that is sure to go out next, or NOBODY."""
    board, choice, winner = state.board, state.choice, NOBODY
    if root.endgame and count_bits(board.alive) == 2:
        verdict = solve_endgame(state.solver, board, PLAYOUT_NODES)
        if verdict == LOST:
            winner = lowest_bit(rivals_of(board, board.alive))
        elif verdict != UNKNOWN:
            return verdict, board.mover
    choice.count = list_likely(board, board.hands[board.mover], choice.moves)
    if choice.count == 1:
        return choice.moves[0], winner
    win = find_forced_win(root, state)
    if win != NO_MOVE:
        return win, board.mover
    best, temperature = score_moves(root, choice, board), root.temperatures[board.mover]
    amplification, exponent = root.amplification, root.amplification_exponent
    soften(choice, best, temperature * root.temperature, amplification, exponent)
    return draw(choice, state.rng), winner


@kernel
def play_out(root: Record, state: Record, seat: int) -> int:
    """Return the place of `seat`."""
    board = state.board
    while board.alive >> seat & 1:
        move, winner = pick_move(root, state)
        if winner == seat or (winner != NOBODY and count_bits(board.alive) == 2):
            go_out(board, winner)
        else:
            play_move(board, move)
    return board.places[seat]
