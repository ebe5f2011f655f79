"""Playing a dealt game out by the policies, until one seat's place is known."""

from ...models.softmax import Candidates, sample, score, softmax
from ...native.intrinsics import count_bits, lowest_bit
from ...native.kernel import kernel
from ...search.contract import Root, State
from ..rules.board import DaifugoBoard, go_out, play_move
from ..rules.generation import list_likely
from ..rules.moves import NO_MOVE
from ..solver.endgame import LOST, UNKNOWN, solve_endgame
from ..solver.forcing import forced_win
from ..solver.threats import rivals_of
from .play_features import describe

PLAYOUT_NODES = 200  # for the endgame solver, at each turn
NOBODY = -1


@kernel(inline=True)
def score_moves(root: Root, candidates: Candidates, board: DaifugoBoard) -> int:
    """Score the listed moves by the mover's policy, and return the best one's index."""
    describe(candidates, board, board.hands[board.mover])
    return score(candidates, root.weights[root.rows[board.mover]])


@kernel(inline=True)
def find_forced_win(root: Root, state: State) -> int:
    board, candidates = state.board, state.candidates
    if not root.forced_wins or board.owing:
        return NO_MOVE
    hand = board.hands[board.mover]
    return forced_win(board, hand, candidates.moves, candidates.count, state.solver.stack)


@kernel
def pick_move(root: Root, state: State) -> tuple[int, int]:
    """Return a move, and the seat that is sure to go out next, or NOBODY."""
    board, candidates, winner = state.board, state.candidates, NOBODY
    if root.endgame and count_bits(board.alive) == 2:
        verdict = solve_endgame(state.solver, board, PLAYOUT_NODES)
        if verdict == LOST:
            winner = lowest_bit(rivals_of(board, board.alive))
        elif verdict != UNKNOWN:
            return verdict, board.mover
    candidates.count = list_likely(board, board.hands[board.mover], candidates.moves)
    if candidates.count == 1:
        return candidates.moves[0], winner
    win = find_forced_win(root, state)
    if win != NO_MOVE:
        return win, board.mover
    best, temperature = score_moves(root, candidates, board), root.temperatures[board.mover]
    amplification, exponent = root.amplification, root.amplification_exponent
    softmax(candidates, best, temperature * root.temperature, amplification, exponent)
    return sample(candidates, state.rng), winner


@kernel
def play_out(root: Root, state: State, seat: int) -> int:
    """Return the place of `seat`."""
    board = state.board
    while board.alive >> seat & 1:
        move, winner = pick_move(root, state)
        if winner == seat or (winner != NOBODY and count_bits(board.alive) == 2):
            go_out(board, winner)
        else:
            play_move(board, move)
    return board.places[seat]
