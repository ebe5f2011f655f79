import re

import pytest

from sakiyomi.engine.go.evaluation.last_good_reply import good_reply, learn_replies
from sakiyomi.engine.go.rules.handicap import fixed_handicap
from sakiyomi.engine.go.rules.points import (
    BLACK,
    PASS,
    RESIGN,
    WHITE,
    board_points,
    coordinates,
    parse_vertex,
    vertex,
)
from sakiyomi.engine.go.rules.position import Position
from sakiyomi.engine.go.rules.rule_sets import RULES, guessed_rules
from sakiyomi.engine.go.rules.scoring import result_text
from sakiyomi.engine.go.rules.situation import Situation
from sakiyomi.engine.search.budget import Budget
from sakiyomi.protocols.records.go.read import read_game
from sakiyomi.protocols.records.go.sgf.reader import read_games
from sakiyomi.protocols.records.sources import walk
from support.boards import FINISHED, SEKI, diagram, go_player, random_game
from support.outside import shared

BUDGET = Budget(playouts=2000)


def names(points):
    return set(map(vertex, points))


def after_pass(text, color):
    return diagram(text).play(BLACK + WHITE - color, PASS, RULES["chinese"])


def play_to_the_end(player, position, budget=BUDGET, **terms):
    while position.passes < 2:
        situation = Situation(position, **terms)
        position = position.play(
            position.to_move, player.choose_move(situation, budget), situation.rules
        )
    return Situation(position, **terms)


def test_dead_stones_and_seki():
    player = go_player()
    verdict = player.verdict(Situation(diagram(FINISHED)))
    assert (names(verdict.dead), verdict.seki) == ({"B7", "H3"}, set())
    situation = Situation(diagram(SEKI), 0)
    verdict = player.verdict(situation)
    assert not verdict.dead
    assert {name[1] for name in names(verdict.seki)} == {"8", "9"}
    assert len(verdict.seki) == 12
    assert situation.score(verdict.dead, verdict.seki) == 35 - 44


@pytest.mark.parametrize("rules", ["chinese", "japanese"])
def test_a_finished_game_is_passed_out_and_scored(rules):
    situation = Situation(after_pass(FINISHED, WHITE), 7.5, RULES[rules], "never")
    assert go_player().choose_move(situation, BUDGET) == PASS


def test_an_early_pass_is_not_answered_with_one():
    position = Position.empty(9).play(BLACK, parse_vertex("E5", 9), RULES["chinese"])
    position = position.play(WHITE, PASS, RULES["chinese"])
    assert go_player().choose_move(Situation(position), BUDGET) not in (PASS, RESIGN)


@pytest.mark.parametrize(("rules", "capture_dead"), [("cgos", "auto"), ("chinese", "always")])
def test_cleanup_captures_the_dead_and_keeps_the_eyes(rules, capture_dead):
    terms = {"komi": 0.5, "rules": RULES[rules], "capture_dead": capture_dead}
    end = play_to_the_end(go_player(resign=0), diagram(FINISHED), **terms)
    assert end.score() == -1.5


def test_by_default_it_does_not_pass_into_a_loss_on_a_count_of_all_stones():
    position = after_pass(FINISHED.replace("X O . X O", "X . . X O"), WHITE)
    situation = Situation(position, 0.5)
    assert situation.score() > 0 > situation.score({parse_vertex("H3", 9)})
    assert go_player().choose_move(situation, BUDGET) != PASS


@pytest.mark.parametrize("playouts", [100, 2000])
@pytest.mark.parametrize("rules", [RULES["japanese"], guessed_rules(6.5)])
def test_it_does_not_play_away_a_win_by_half_a_point(rules, playouts):
    position = read_game(shared("data/cases/go-japanese-pass.sgf")).position()
    assert go_player().choose_move(Situation(position, 6.5, rules), Budget(playouts)) == PASS


def test_it_does_not_pass_while_the_search_sees_a_threat():
    position = diagram("""
        . . . . O . O O .
        . . . O . O X O O
        . . O . O O X X X
        . . O O X X O O X
        . O O X X O X O .
        O . O X . . X O X
        O O X X . X . X .
        O X X . . . . . .
        X X . . . . . . .
    """)
    move = go_player().choose_move(Situation(position, 5.5, RULES["japanese"]), BUDGET)
    assert vertex(move) == "J5"


@pytest.mark.parametrize("komi", [-0.5, 0.5, 5.5])
def test_with_guessed_rules_it_wins_by_both_counts_against_passes(komi):
    position, player, rules = diagram(FINISHED, WHITE), go_player(), guessed_rules(komi)
    dead = {parse_vertex(name, 9) for name in ("B7", "H3")}
    while position.passes < 2:
        move = player.choose_move(Situation(position, komi, rules), BUDGET)
        position = position.play(WHITE, move, rules).play(BLACK, PASS, rules)
    dead &= set(position.stones())
    for name in ("chinese", "japanese"):
        assert Situation(position, komi, RULES[name]).score(dead) < 0


def test_it_passes_in_seki():
    assert go_player().choose_move(Situation(diagram(SEKI, WHITE), 0.5), BUDGET) == PASS


def test_it_resigns_a_lost_game_unless_told_not_to():
    situation = Situation(diagram(FINISHED), 30.5)
    assert go_player().choose_move(situation, BUDGET) == RESIGN
    assert go_player(resign=0).choose_move(situation, BUDGET) != RESIGN
    assert go_player().choose_move(Situation(Position.empty(9), 80), BUDGET) != RESIGN


@pytest.mark.parametrize("color", [BLACK, WHITE])
def test_it_finds_the_vital_point(color):
    position = diagram(
        """
        . X . X O . O
        X X X X O O .
        X X X X X O O
        X X X X X O .
        X X X X X O O
        O O O O X O .
        . . . O X O O
        """,
        color,
    )
    move = go_player().choose_move(Situation(position), BUDGET)
    assert vertex(move) == "B1"


@pytest.mark.parametrize("rules", ["chinese", "aga"])
@pytest.mark.parametrize("size", [2, 3, 4])
def test_the_tree_keeps_superko(size, rules):
    player, refused = go_player(), 0
    for position in random_game(size, 3, 150, RULES[rules]):
        player.load(Situation(position, 0.5, RULES[rules]))
        player.searcher.search(Budget(playouts=100))
        for move in player.searcher.candidates(lines=True):
            end = position
            for point in move.line:
                end = end.play(end.to_move, point, RULES[rules])
        refused += any(
            position.is_legal(position.to_move, point, RULES["japanese"])
            != position.is_legal(position.to_move, point, RULES[rules])
            for point in board_points(size)
        )
    assert refused or size == 4


@pytest.mark.parametrize("size", [2, 3])
def test_with_guessed_rules_its_own_moves_keep_positional_superko(size):
    player, rules = go_player(), guessed_rules(7.5)
    for position in random_game(size, 3, 150, rules):
        situation = Situation(position, 7.5, rules)
        moves = [move.move for move in player.analyze(situation, Budget(playouts=20))]
        for move in (*moves, situation.unsearched_move()):
            assert position.is_legal(position.to_move, move, RULES["chinese"])


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("size", [2, 3, 6])
def test_games_end_on_any_board(size, rules):
    budget = Budget(playouts=200)
    end = play_to_the_end(go_player(resign=0), Position.empty(size), budget, rules=RULES[rules])
    assert end.position.move_number < 30 + 4 * size * size


def test_the_tree_is_reused_only_for_the_same_game():
    player, rules = go_player(), RULES["chinese"]
    start = Situation(Position.empty(7))
    move = player.choose_move(start, BUDGET)
    best = player.searcher.candidates(1)[0]
    following = start.position.play(BLACK, move, rules)
    player.load(Situation(following))
    assert player.searcher.tree.nodes[0]["visits"] == best.visits
    for other in (Situation(following, 0.5), Situation(following.with_turn(BLACK)), start):
        player.choose_move(Situation(following), BUDGET)
        player.load(other)
        assert player.searcher.candidates() == []


def test_a_connection_that_a_neutral_point_forces_costs_a_point():
    # Once D1 is filled, C1 is in atari and Black must connect at B1.
    position = diagram("""
        . . X O . . .
        . . X O . O .
        . . X O . . .
        X X X O . O .
        . X O O . . .
        . X O O . O .
        X . X . O . .
    """)
    situation = Situation(position, 0, RULES["japanese"])
    ownership = go_player().verdict(situation).ownership
    assert situation.score(ownership=ownership) == situation.score() - 1


def test_final_scores_agree_with_professional_games():
    player, exact, winners = go_player(), [], []
    for _, content in walk([shared("data/go/pro-9x9.tar.xz")], (".sgf",)):
        record = next(read_games(content))
        if (result := re.fullmatch(r"([BW])\+([\d.]+)", record.result)) and len(exact) < 60:
            situation = Situation(record.position(), record.komi or 0, RULES["japanese"])
            verdict = player.verdict(situation)
            margin = situation.score(verdict.dead, verdict.seki, verdict.ownership)
            exact.append(result_text(margin) == record.result)
            winners.append(result_text(margin)[0] == result[1])
    assert sum(exact) >= 42
    assert sum(winners) >= 57


def test_the_opening_follows_the_priors():
    player = go_player()
    player.choose_move(Situation(Position.empty(19)), Budget(playouts=1000))
    moves = [(coordinates(move.move), move.visits) for move in player.searcher.candidates()]
    in_corners = [visits for place, visits in moves if set(place) <= {2, 3, 15, 16}]
    assert in_corners[0] == moves[0][1] and sum(in_corners) > 300  # an even share is 44


def test_dynamic_komi_evens_a_handicap_game_but_not_its_analysis():
    player, budget = go_player(), Budget(playouts=500)
    situation = Situation(Position.empty(9).with_handicap(fixed_handicap(9, 4)), 0.5)
    player.choose_move(situation, budget)
    in_play = player.searcher.candidates(1)[0].value
    assert in_play > player.analyze(situation, budget)[0].value + 0.1


def test_good_replies_are_learned_from_the_winner_and_forgotten():
    state, sim = go_player().searcher.new_workspace()
    memory, board = state["sampler"]["good_replies"], state["board"]
    first, second, reply = (parse_vertex(name, 9) for name in ("C3", "D3", "D4"))
    sim["trace"][:3], sim["trace_length"] = [first << 3, second << 3 | 1, reply << 3], 3
    board["to_move"], board["earlier"], board["last_move"] = BLACK, first, second
    for winner, expected in ((1, PASS), (0, reply), (1, PASS)):
        learn_replies(memory, sim, winner)
        assert good_reply(memory, board) == expected
