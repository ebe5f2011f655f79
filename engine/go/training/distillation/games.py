"""The games whose positions are labelled. They are played in kernels, to keep up with a GPU.

Strong players' games stay close and end early. A student must also judge blunders, handicaps, odd
komis and finished boards, so networks play on at random temperatures, on random terms.
"""

import math

import numpy as np

from ....native.kernel import Array, Record, kernel, layout
from ....native.rng import RNG, Rng, random_below, random_unit
from ...board.board import BOARD, end_of, is_legal, make_move, set_up, sign
from ...board.history import BLACK_TURN_KEY, HISTORY_FIELDS, repeats
from ...convnet.inputs import fill_inputs, find_bans, grid_index
from ...convnet.model_file import GLOBALS
from ...convnet.records import KO_RULES, LOGIT_UNIT, POSITIONAL, State
from ...rules.points import BLACK, CELLS, PASS, STRIDE
from ...rules.rule_sets import RULES

RULE_SHARES = {"chinese": 9, "japanese": 10, "aga": 2, "new_zealand": 2, "cgos": 2}
TEMPERATURES = (0.6, 1.0, 1.0, 1.25, 1.5)
RANDOM_MOVES = 0.06  # their share, for each unit of temperature above the lowest
TERMS = np.array(
    [
        (KO_RULES.index(rules.ko), rules.scoring == "territory", rules.suicide, rules.all_alive)
        for name, share in RULE_SHARES.items()
        for rules in [RULES[name]] * share
    ]
)

# A board to start from, and where a record's moves are among those of all.
START = layout(cells=(np.int8, CELLS), to_move=np.int64, first=np.int64, count=np.int64)
Start = Record

# One shard's game. The fields down to `boards` are those of a search's root, which it stands for.
GAME = layout(
    komi=np.float64,
    stone_cost=np.int64,
    all_alive=np.int64,
    ko_rule=np.int64,
    suicide=np.int8,
    advantage=np.float64,
    known_moves=np.int64,
    **HISTORY_FIELDS,
    boards=(BOARD, 3),
    rng=RNG,
    temperatures=(np.float64, 2),
    stays_close=np.int64,
    moves_left=np.int64,  # at 0, the next game begins
    is_new=np.int64,
    symmetry=np.int64,  # under which the position was last described
    komi_shift=np.float64,  # likewise
)
Game = Record


@kernel(inline=True)
def _exponential(rng: Rng) -> float:
    return -math.log(random_unit(rng) + 2.0**-33)


@kernel
def _note_position(game: Game) -> None:
    board = game.boards[0]
    game.history[game.history_length] = board.key ^ game.black_turn_key * (board.to_move == BLACK)
    game.history_length += 1


@kernel
def _play(game: Game, state: State, move: int) -> None:
    game.boards[2] = game.boards[1]
    game.boards[1] = game.boards[0]
    game.komi += game.stone_cost * sign(game.boards[0].to_move) * (move != PASS)
    make_move(game.boards[0], state.reader, move)
    game.known_moves += 1
    _note_position(game)


@kernel(cached=True)
def begin(game: Game, state: State, size: int, start: Start, moves: Array, terms: Array) -> None:
    """Set the board up with the usual komi, and replay rows of (colour, point) up to a pass."""
    board = game.boards[0]
    set_up(board, state.reader, size, start.cells, start.to_move)
    game.ko_rule, game.stone_cost = terms[0], terms[1]
    game.suicide, game.all_alive = terms[2], terms[3]
    game.komi = 0.5 + board.balance if board.balance else 7.5 - game.stone_cost
    game.black_turn_key = 0 if game.ko_rule == POSITIONAL else BLACK_TURN_KEY
    game.known_moves = game.history_length = 0
    _note_position(game)
    for number in range(len(moves)):
        if moves[number, 1] == PASS:
            break
        if moves[number, 0] != board.to_move:
            _play(game, state, PASS)
        _play(game, state, np.int64(moves[number, 1]))  # pyright: ignore[reportArgumentType]


@kernel
def _begin_any(game: Game, state: State, size: int, start: Start, moves: Array) -> None:
    """Branch off a record for a few moves, or without one play a whole game."""
    rng, played, game.moves_left = game.rng, start.count, 2 * size * size + 10
    if start.count:
        is_final = random_unit(rng) < 0.12
        played = start.count if is_final else random_below(rng, start.count + 1)
        mean = 25 if is_final or random_unit(rng) < 0.15 else 4
        game.moves_left = 1 + int(mean * _exponential(rng))
    terms = TERMS[random_below(rng, len(TERMS))]
    begin(game, state, size, start, moves[start.first : start.first + played], terms)
    for side in range(2):
        game.temperatures[side] = TEMPERATURES[random_below(rng, len(TEMPERATURES))]
    game.stays_close, game.is_new = random_unit(rng) < 0.5, True


@kernel(cached=True)
def describe(game: Game, state: State, forgets: bool, planes: Array, numbers: Array) -> None:
    """Write the network's inputs. With `forgets`, the board is one that was set up as it lies."""
    kept = game.komi, game.known_moves, game.history_length
    state.board, state.earlier[1], state.earlier[0] = game.boards[0], game.boards[1], game.boards[2]
    game.komi += game.komi_shift
    if forgets:
        state.board.ko = PASS
        game.known_moves = game.history_length = state.board.passes = 0
    find_bans(game, state)
    fill_inputs(game, state, game.symmetry, False)
    game.komi, game.known_moves, game.history_length = kept
    for index in range(len(planes)):
        planes[index] = state.work.planes[index]
    for index in range(GLOBALS):
        numbers[index] = state.work.activations[index]


@kernel
def _vary(game: Game, size: int) -> None:
    rng, draw = game.rng, random_unit(game.rng)
    spread = size * (0.0 if draw < 0.45 else 0.2 if draw < 0.9 else 1.2)
    normal = math.sqrt(2 * _exponential(rng)) * math.cos(2 * math.pi * random_unit(rng))
    game.komi_shift, game.symmetry = round(2 * spread * normal) / 2, random_below(rng, 8)
    game.advantage = (random_below(rng, 11) - 5) / 2 if random_unit(rng) < 0.06 else 0.0


@kernel(cached=True)
def describe_all(
    games: Array,
    state: State,
    size: int,
    starts: Array,
    moves: Array,
    planes: Array,
    numbers: Array,
) -> None:
    """Replace the games that are over by any of `starts`, and write each one's inputs."""
    for index in range(len(games)):
        game, rng = games[index], games[index].rng
        if game.moves_left <= 0:
            _begin_any(game, state, size, starts[random_below(rng, len(starts))], moves)
        _vary(game, size)
        passes = game.boards[0].passes
        forgets = passes >= 2 or random_unit(rng) < (0.3 if passes else 0.07)
        describe(game, state, forgets, planes[index], numbers[index])


@kernel
def _sampled(game: Game, state: State, logits: Array, pass_logit: int) -> int:
    """With Gumbel noise added to the logits, the largest is a draw from their softmax."""
    state.board, rng, temperature = (
        game.boards[0],
        game.rng,
        game.temperatures[game.known_moves & 1],
    )
    board, scale = state.board, 1 / (LOGIT_UNIT * temperature)
    if random_unit(rng) < RANDOM_MOVES * (temperature - TEMPERATURES[0]):
        if random_unit(rng) < 0.1:
            return PASS
        scale = 0.0
    best, top = PASS, scale * pass_logit - math.log(_exponential(rng))
    for point in range(STRIDE, end_of(board)):
        if is_legal(board, point):
            key = scale * logits[grid_index(point, board.size, game.symmetry)]
            key -= math.log(_exponential(rng))
            if key > top and not repeats(game, state, point):
                best, top = point, key
    return best


@kernel(cached=True)
def play_all(
    games: Array, state: State, logits: Array, pass_logits: Array, leads: Array, is_labelled: bool
) -> None:
    """Move in each game by what a network said. A start or a pass waits until it is labelled."""
    for index in range(len(games)):
        game, board = games[index], games[index].boards[0]
        if not is_labelled and (game.is_new or board.passes):
            continue
        game.moves_left, game.is_new = 0 if board.passes >= 2 else game.moves_left - 1, False
        if game.stays_close and not game.advantage and random_unit(game.rng) < 0.2:
            game.komi += round(game.komi_shift + sign(board.to_move) * leads[index])
        _play(game, state, _sampled(game, state, logits[index], pass_logits[index]))
