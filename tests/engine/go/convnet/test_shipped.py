"""The shipped network in one-sided games, and in counts that it misjudges by itself."""

from functools import cache
from random import Random

import pytest

from sakiyomi.engine.go.rules.handicap import fixed_handicap
from sakiyomi.engine.go.rules.points import BLACK, PASS, RESIGN, WHITE, board_points
from sakiyomi.engine.go.rules.position import Position
from sakiyomi.engine.go.rules.rule_sets import RULES
from sakiyomi.engine.go.rules.situation import Situation
from sakiyomi.engine.search.budget import Budget
from sakiyomi.engine.search.levels import BEST, Level
from sakiyomi.scripts.cli.options import make_player
from support.boards import FINISHED, diagram


@cache
def shipped():
    return make_player("go", threads=1, memory=16, seed=1)


@pytest.mark.parametrize("rules", ["chinese", "japanese"])
@pytest.mark.parametrize("level", [BEST, Level(4, 0.7)])
@pytest.mark.parametrize("stones", [5, 9])
def test_white_plays_against_a_hopeless_handicap(stones, level, rules):
    position = Position.empty(9).with_handicap(fixed_handicap(9, stones))
    move = shipped().choose_move(Situation(position, 0.5, RULES[rules]), Budget(30, level=level))
    assert move not in (PASS, RESIGN)


@pytest.mark.parametrize("rules", [RULES["chinese"], RULES["japanese"]], ids=["area", "territory"])
@pytest.mark.parametrize("seed", range(6))
def test_a_rout_is_still_one_when_it_is_counted(seed, rules):
    player, rng, position = shipped(), Random(seed), Position.empty(9)
    player.reseed(seed)
    while (
        move := player.choose_move(Situation(position, 6.5, rules, "never"), Budget(40))
    ) != PASS:
        position = position.play(BLACK, move, rules)
        legal = [point for point in board_points(9) if position.is_legal(WHITE, point, rules)]
        position = position.play(WHITE, rng.choice(legal or [PASS]), rules)
    lead = player.candidates()[0].lead
    position = position.play(BLACK, PASS, rules).play(WHITE, PASS, rules)
    assert player.score(Situation(position, 6.5, rules)) > lead - 20 > 0


@pytest.mark.parametrize("komi", [-1000, -100, 100, 1000])
def test_a_huge_komi_is_counted_in_full(komi):
    assert abs(shipped().score(Situation(Position.empty(9), komi)) + komi) <= 40


def test_points_still_count_in_a_rout():
    """The steep utility is half as steep at 0.75 of the board's side from its centre."""
    position = Position.empty(19).with_handicap(fixed_handicap(19, 9))
    player = make_player("go", threads=1, memory=16, seed=1)
    player.load(Situation(position, 0.5))
    score = -player.outputs["score"]  # White is to move
    assert score > 90 and player.searcher.root["score_center"] == pytest.approx(score - 14.25)


@pytest.mark.parametrize(("changes", "reads"), [([], 1), (["count_playouts=0"], 0)])
def test_the_count_reads_unless_told_not_to(monkeypatch, changes, reads):
    player, calls = make_player("go", threads=1, memory=16, changes=changes), []

    def read_life(reader, position, verdict):
        calls.append(position)
        return verdict

    monkeypatch.setattr("sakiyomi.engine.go.player.read_life", read_life)
    player.verdict(Situation(diagram(FINISHED)))
    assert len(calls) == reads


TWO_FALSE_EYES = """
    . X X X X X X
    X O O O O O X
    X O . . . O X
    X O . O . O X
    X O . . . O X
    X O O O O O X
    X X X X X X .
"""
BENT_FOUR = """
    O O O . X O . . .
    . X X X X O . O .
    X X O O O O . . .
    O O O . . . . . .
    . . . . . . . . .
    O O O O O O O O O
    X X X X X X X X X
    . . . . . . . . .
    . . X . . . X . .
"""


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("board", "rules", "score"),
    [
        (TWO_FALSE_EYES, "chinese", 24 - 25 - 7.5),
        (TWO_FALSE_EYES, "japanese", 2 - 8 - 7.5),
        (BENT_FOUR, "chinese", 27 - 54 - 7.5),
    ],
)
def test_a_closed_board_is_counted_whatever_lead_the_network_sees(board, rules, score, seed):
    player = make_player("go", threads=1, memory=16, seed=seed)
    assert player.score(Situation(diagram(board), 7.5, RULES[rules])) == score
