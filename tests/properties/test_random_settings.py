"""Whole games under settings drawn from their declarations. CI runs this with bounds checked.

For a longer run, set SAKIYOMI_SEEDS to the number of games of each kind. That adds simulated ranks,
which take long to compile.
"""

import os
import random
from functools import cache, partial

import pytest

from sakiyomi.engine.daifugo.player import DaifugoPlayer
from sakiyomi.engine.daifugo.self_play import situation_in
from sakiyomi.engine.games import GAMES, load_weights_of
from sakiyomi.engine.go.rules.points import RESIGN
from sakiyomi.engine.go.rules.rule_sets import RULES
from sakiyomi.engine.othello.rules.situation import Situation
from sakiyomi.engine.search.budget import Budget
from sakiyomi.engine.search.distributed import ALGORITHMS
from sakiyomi.engine.search.distributed.costs import Costs
from sakiyomi.engine.search.distributed.shard import FIRST_FREE
from sakiyomi.engine.search.distributed.simulator import SimulatedSearcher
from sakiyomi.engine.search.searcher import Searcher
from sakiyomi.engine.shogi.rules.situation import Situation as ShogiSituation
from sakiyomi.scripts.boards.go import GoBoard
from sakiyomi.scripts.boards.othello import OthelloBoard
from sakiyomi.scripts.boards.shogi import ShogiBoard
from sakiyomi.scripts.cli.options import choose
from support.daifugo import random_deal

LONG_RUN = int(os.environ.get("SAKIYOMI_SEEDS", 0))
MOST_PLIES = 256  # a draw, as on shogi's servers
weights_of = cache(load_weights_of)


def seeds(usual):
    return pytest.mark.parametrize("seed", range(LONG_RUN or usual))


def random_value(rng, setting):
    if setting.choices or setting.kind is bool:
        return rng.choice(setting.choices or (False, True))
    low, high = setting.low, setting.high
    spread = low + (high - low + 1) ** rng.random() - 1  # as many small values as large
    near_low = min(low + 4 * rng.random(), high)
    return setting.kind(rng.choice([low, high, spread, near_low]))


def random_settings(game, rng, **fixed):
    best, share = choose(game).settings, rng.choice([0.1, 0.3, 1])
    drawn = {name: random_value(rng, each) for name, each in best.declared.items()}
    changes = {name: value for name, value in drawn.items() if rng.random() < share}
    changes |= {
        "seed": drawn["seed"],
        "threads": rng.choice([1, 1, 2, 5]),
        "memory": rng.choice([1, 1, 4]),
        "branching": rng.choice([0, 1, 2, drawn["branching"]]),
        **fixed,
    }
    print(changes)  # shown if the test fails
    return best.changed(changes)


def random_budget(rng):
    return Budget(rng.choice([1, 3, 30, 100, 600]))


def at_first_poll():
    """Cuts short the searches that the settings make slow."""
    return True


def assert_sound(searcher, legal):
    found = searcher.candidates(lines=True)
    moves = [each.move for each in found]
    assert moves and len(set(moves)) == len(moves) and set(moves) <= set(legal)
    assert all(0 <= each.value <= 1 and 0 <= each.prior <= 1.001 for each in found)
    pending = searcher.tree.nodes["pending"][: searcher.tree.counters["used"]]
    assert not pending[0] and not pending[FIRST_FREE:].any()  # between them is a rank's scratch
    return found


def play_through(board, player, rng, search):
    """Play mostly the search's choice, which keeps the most of the tree."""
    for _ in range(MOST_PLIES):
        if board.is_over():
            return
        search(board)
        legal = board.legal_moves()
        best = assert_sound(player.searcher, legal)[0]
        if board.game != "go":  # whose tree knows only simple ko
            assert len(list(board.along(best.line))) == len(best.line)
        if rng.random() < 0.9:  # or else search the same root again
            board = board.play(best.move if rng.random() < 0.9 else rng.choice(legal))


@seeds(8)
def test_go(seed):
    rng = random.Random(f"go {seed}")
    player = GAMES["go"].make_player(weights_of("go"), random_settings("go", rng))

    def search(board):
        move = player.choose_move(board.situation, random_budget(rng), at_first_poll)
        assert move in (*board.legal_moves(), RESIGN)

    size, komi = rng.choice([2, 3, 5, 6, 7]), rng.choice([-1000, 0, 6.5, 7, 7.5])
    start = GoBoard.start(size, komi, rng.choice([0, 0, 2]), rng.choice(list(RULES)))
    play_through(start, player, rng, search)


@seeds(6)
def test_shogi(seed):
    rng = random.Random(f"shogi {seed}")
    player = GAMES["shogi"].make_player(weights_of("shogi"), random_settings("shogi", rng))

    def search(board):
        player.analyze(
            ShogiSituation(board.position), random_budget(rng), at_first_poll, rng.choice([1, 3])
        )

    play_through(ShogiBoard.start(rng.choice(["even", "2", "10"])), player, rng, search)


def play_othello(rng, make_searcher):
    settings = random_settings("othello", rng)
    player = GAMES["othello"].make_player(weights_of("othello"), settings, make_searcher)

    def search(board):
        situation, moves = Situation(board.position), rng.choice([1, 3])
        player.analyze(situation, random_budget(rng), at_first_poll, moves)

    play_through(OthelloBoard(), player, rng, search)


@seeds(16)
def test_othello(seed):
    play_othello(random.Random(f"othello {seed}"), Searcher)


@pytest.mark.skipif(not LONG_RUN, reason="SAKIYOMI_SEEDS is not set")
@seeds(1)
def test_othello_on_ranks(seed):
    rng = random.Random(f"ranks {seed}")
    ranks = {"algorithm": rng.choice(ALGORITHMS), "ranks": rng.choice([1, 3, 16])}
    costs = Costs(0.2, 0.2, 1, 20, message=1, kilobyte=0.1, latency=2)
    play_othello(rng, partial(SimulatedSearcher, **ranks, costs=costs))


@seeds(8)
def test_daifugo(seed):
    rng = random.Random(f"daifugo {seed}")
    limits = rng.choice([{"playouts": 1}, {"playouts": 30}, {"seconds": 0.002}, {"effort": 30}])
    fixed = {"playouts": None, "seconds": None, "depth_limit": 1} | limits
    player = DaifugoPlayer(weights_of("daifugo"), random_settings("daifugo", rng, **fixed))
    deal = random_deal(seed)
    position = deal.position()
    while not position.is_over:
        move = player.choose_move(situation_in(deal, position, rng.choice([0, 99])))
        assert move in position.legal_moves()
        position.play(move)
    player.review(position.example(), deal.players, 0)
