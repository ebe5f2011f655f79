"""Daifugo as the search core sees it. Only the reward of the root's mover is played out in full.

The nth trial of each of the root's moves meets the same deal and the same luck, which takes much of
the noise out of their differences.
"""

import numpy as np

from ..models.softmax import CANDIDATES, softmax
from ..native.intrinsics import count_bits
from ..native.kernel import Record, kernel, layout
from ..native.rng import RNG, random_bits, scramble
from ..search.contract import Game, Simulation
from .evaluation.evidence import EVIDENCE
from .evaluation.inference import CHAIN, advance, restart
from .evaluation.playout import find_forced_win, play_out, score_moves
from .features import SIZE
from .rules.board import BOARD, play_move
from .rules.cards import SEATS
from .rules.generation import list_legal
from .rules.moves import NO_MOVE
from .solver.endgame import SOLVER, solve_endgame

ROOT_NODES = 400_000  # for the endgame solver
KEPT_DEALS = TRIAL_SLOTS = 1 << 11
OWN_ROW = SEATS  # of `weights`: the player's own policy

KERNEL_SETTINGS = {
    **dict.fromkeys(("deal_steps", "forced_wins", "endgame"), np.int64),
    **dict.fromkeys(("temperature", "amplification", "amplification_exponent"), np.float64),
    **dict.fromkeys(("prior_temperature", "inference"), np.float64),
}
ROOT = layout(
    board=BOARD,  # of the other hands, only the cards that are certain
    serial=np.int64,  # changes with the position
    **KERNEL_SETTINGS,
    rewards=(np.float64, SEATS),  # by place
    rows=(np.int64, SEATS),  # of `weights`, by seat
    temperatures=(np.float64, SEATS),  # by seat: above 1 for one that its weights predict badly
    evidence=EVIDENCE,
    weights=(np.float32, (SEATS + 1, SIZE)),  # a model of each player, and then the policy
)
DaifugoRoot = Record
DEAL = layout(hands=(np.int64, SEATS), rng=RNG)
STATE = layout(
    board=BOARD,
    rng=RNG,
    is_at_root=np.bool_,  # no move has been played in this simulation
    serial=np.int64,  # the root's, when the deals were drawn
    deal_count=np.int64,  # deals drawn for this position
    most_trials=np.int64,  # of any move
    trials=(np.int64, TRIAL_SLOTS),  # how often each root move was tried, by its hash
    deals=(DEAL, KEPT_DEALS),  # the latest, each with the seed of its playouts
    candidates=CANDIDATES,
    chain=CHAIN,
    solver=SOLVER,
)
DaifugoState = Record


@kernel(inline=True)
def _take_deal(state: DaifugoState, number: int) -> None:
    deal = state.deals[number % KEPT_DEALS]
    state.rng = deal.rng
    for seat in range(SEATS):
        state.board.hands[seat] = deal.hands[seat]


@kernel
def _begin(root: DaifugoRoot, state: DaifugoState, sim: Simulation) -> None:
    """Draw a new deal if some move has been tried on all the old ones."""
    chain = state.chain
    if state.serial != root.serial:
        state.serial, state.deal_count, state.most_trials = root.serial, 0, 0
        for index in range(TRIAL_SLOTS):
            state.trials[index] = 0
        chain.rng.state = scramble(random_bits(sim.rng))
        restart(root, chain, state.candidates)
    if state.most_trials == state.deal_count:
        advance(root, chain, state.candidates, root.deal_steps)
        deal = state.deals[state.deal_count % KEPT_DEALS]
        deal.rng.state = scramble(random_bits(sim.rng))
        for seat in range(SEATS):
            deal.hands[seat] = chain.guess.hands[seat]
        state.deal_count += 1
    state.board, state.is_at_root = root.board, True
    _take_deal(state, state.deal_count - 1)


@kernel
def _seat_to_move(root: DaifugoRoot, state: DaifugoState) -> int:
    return state.board.mover


@kernel(cached=True)
def list_moves(root: DaifugoRoot, state: DaifugoState, sim: Simulation) -> int:
    """As the contract has it, but a move that is sure to win is listed alone."""
    board, candidates = state.board, state.candidates
    if not board.alive:
        return 0
    candidates.count = list_legal(board, board.hands[board.mover], candidates.moves)
    win = find_forced_win(root, state)
    if win == NO_MOVE and root.endgame:
        win = solve_endgame(state.solver, board, ROOT_NODES)
    if win >= 0:
        candidates.moves[0], candidates.count = win, 1
    softmax(candidates, score_moves(root, candidates, board), root.prior_temperature, 0.0, 2.0)
    for index in range(candidates.count):
        sim.moves[index] = candidates.moves[index]
        sim.priors[index] = candidates.chances[index] + 1e-9
    return candidates.count


@kernel
def _play(root: DaifugoRoot, state: DaifugoState, move: int) -> None:
    if state.is_at_root:
        counter, state.is_at_root = scramble(move) & TRIAL_SLOTS - 1, False
        _take_deal(state, state.trials[counter])
        state.trials[counter] += 1
        state.most_trials = max(state.most_trials, state.trials[counter])
    play_move(state.board, move)


@kernel
def _evaluate(root: DaifugoRoot, state: DaifugoState, sim: Simulation) -> bool:
    """Seats that are still in share the places left. What one deal shows is never exact."""
    board, shared = state.board, 0.0
    play_out(root, state, root.board.mover)
    left = count_bits(board.alive)
    for place in range(SEATS - left, SEATS):
        shared += root.rewards[place] / left
    for seat in range(SEATS):
        sim.rewards[seat] = shared if board.alive >> seat & 1 else root.rewards[board.places[seat]]
    return False


DAIFUGO = Game(ROOT, STATE, _begin, _seat_to_move, list_moves, _play, _evaluate)
