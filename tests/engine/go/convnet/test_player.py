"""The network's player: on a random network for the search, and on KataGo's own for judgement."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.games import GO
from sakiyomi.engine.go.passing import settle_move
from sakiyomi.engine.go.rules.points import (
    BLACK,
    PASS,
    RESIGN,
    WHITE,
    coordinates,
    parse_vertex,
    vertex,
)
from sakiyomi.engine.go.rules.position import Position
from sakiyomi.engine.go.rules.rule_sets import RULES, guessed_rules
from sakiyomi.engine.go.rules.seki import shared_liberties
from sakiyomi.engine.go.rules.situation import Situation
from sakiyomi.engine.go.rules.verdict import verdict_of
from sakiyomi.engine.search.budget import Budget
from sakiyomi.engine.search.candidates import Candidate
from sakiyomi.engine.search.distributed.costs import Costs
from sakiyomi.engine.search.tree import EXPANDED
from sakiyomi.scripts.cli.distributed import simulated
from sakiyomi.scripts.cli.options import load_game, make_player
from sakiyomi.weights.format import shipped_files
from support.boards import diagram
from support.networks import RandomNetwork
from support.outside import katago_network

SEKI = """
    . X . O . O X . .
    X X X O O O X . .
    O O O X X X X . .
    . . O X X X X X X
    . . O O O O O O O
    . . O . . . . . O
    O O O . O . O . O
    . . O . . . . . O
    . . O O O O O O O
"""
OUTSIDE_LIBERTIES = """
    X . O . X . . . .
    X . O . X . X . .
    X O O X X . . . .
    X O X X . . . X .
    X O X X X X X X X
    X X O O O O O O O
    . . O . . . . . .
    O O O . . . O . .
    . . . . . . . . .
"""
THROW_IN = """
    O . X . O . O X .
    X X X X O O O X .
    O O O O X X X X .
    . . . O X . . X .
    . . . O X X X X X
    . . . O O O O O O
    . O . . . . . . .
    . . O . . . O . .
    . . . . . . . . .
"""
THREE_POINT_EYE = """
    . . . O O X . . .
    O O O O O X . . .
    X X X X X X . . .
    . . . . . . . X .
    X X X X X X X X X
    O O O O O O O O O
    . . . . . . . . .
    . . O . . . O . .
    . . . . . . . . .
"""
ONE_DEAD_STONE = """
    . . . X O . . . .
    . . . X O . . . .
    . X . X O . O . .
    . . . X O . . . .
    O . X X O O . . .
    . X . . X O . . .
    . . . . X O . O .
    . . X . X O . . .
    . . . . X O . . .
"""


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    return RandomNetwork(15).write(tmp_path_factory.mktemp("network"))


def player_of(weights, *changes, threads=1):
    return make_player("go", weights=weights, changes=changes, threads=threads, seed=1, memory=32)


@cache
def real_player():
    return player_of(katago_network("b6c96"))


def played(situation, *moves):
    position = situation.position
    for move in moves:
        point = parse_vertex(move, position.size) if isinstance(move, str) else move
        position = position.play(position.to_move, point, situation.rules)
    return replace(situation, position=position)


def test_one_visit_has_the_networks_own_figures_for_either_side(network):
    player, start = player_of(network), Situation(Position.empty(5))
    for situation in (start, played(start, "C3")):
        player.forget()
        (best,) = [each for each in player.analyze(situation, Budget(1)) if each.visits]
        player.load(played(situation, best.move))
        reply = player.outputs
        assert best.lead == pytest.approx(-reply["lead"], abs=1e-4)
        assert best.value == pytest.approx(0.5 + (reply["loss"] - reply["win"]) / 2, abs=1e-4)


def test_threads_never_evaluate_one_leaf_twice(network):
    player = player_of(network, "branching=0", threads=4)
    player.analyze(Situation(Position.empty(9)), Budget(600))
    tree = player.searcher.tree
    nodes = tree.nodes[: tree.counters["used"]]
    for node in nodes[1:][(nodes["status"] == EXPANDED)[1:] & (nodes["child_count"] > 0)[1:]]:
        children = nodes[node["first_child"] :][: node["child_count"]]
        assert node["visits"] == children["visits"].sum() + 1


def test_a_seed_repeats_whatever_was_searched_before(network):
    player, situation, found = player_of(network), Situation(Position.empty(7)), []
    for _ in range(2):
        player.reseed(5)
        found.append(player.analyze(situation, Budget(100)))
        player.analyze(played(situation, "D4"), Budget(100))
    assert found[0] == found[1]


def test_the_cache_tells_terms_apart(network):
    player, situation = player_of(network), Situation(Position.empty(5))
    others = [replace(situation, rules=rules) for rules in RULES.values() if not rules.all_alive]
    others += [replace(situation, komi=0.5), Situation(Position.empty(6))]
    for each in others * 2:
        symmetries = [player.raw(each, symmetry)["lead"] for symmetry in range(8)]
        player.load(each)
        assert player.outputs["lead"] in symmetries


def test_ranks_average_the_lead_as_threads_do(network):
    weights, settings = load_game("go", weights=network, threads=1, seed=1, memory=32)
    costs = Costs(search=1, report=1, expand=100, playout=100)
    settings = settings.changed({"jobs_per_rank": 1})
    players = [
        GO.make_player(weights, settings),
        GO.make_player(weights, settings, simulated("tds-uct", 2, costs)),
    ]
    leads = []
    for player in players:
        moves = [m for m in player.analyze(Situation(Position.empty(3)), Budget(300)) if m.visits]
        assert sum(move.visits for move in moves) == 300
        leads.append(np.average([m.lead for m in moves], weights=[m.visits for m in moves]))
    assert leads[1] == pytest.approx(leads[0], abs=2)
    assert abs(leads[0]) > 0.01


@pytest.mark.parametrize("name", RULES)
@pytest.mark.parametrize("size", [2, 3, 5])
def test_whole_games_are_legal(network, name, size):
    player = player_of(network, "resign=0", "branching=2", threads=2)
    situation = Situation(Position.empty(size), 0.5, RULES[name])
    while situation.position.passes < 2 and situation.position.move_number < 80:
        situation = played(situation, player.choose_move(situation, Budget(20)))
    assert (player.score(situation) - 0.5) % 1 == 0


def test_a_network_that_overflows_still_gives_legal_moves(tmp_path):
    network = RandomNetwork()
    for at, part in enumerate(network.parts):
        if part.startswith(b"@BIN@") and len(part) > 5000:
            network.parts[at] = b"@BIN@" + (np.frombuffer(part[5:], "<f4") * 1e11).tobytes()
    moves = player_of(network.write(tmp_path)).analyze(Situation(Position.empty(4)), Budget(50))
    assert len({move.move for move in moves}) == 17
    assert all(0 <= move.value <= 1 for move in moves)


def test_the_preset_needs_a_network_and_one_is_shipped():
    assert str(load_game("go", preset="convnet")[0]["name"]).startswith("sakiyomi-")
    with pytest.raises(InputError, match=r"not \.npz"):
        load_game("go", preset="convnet", weights=shipped_files("go")[0])


@pytest.mark.parametrize(("name", "margin"), [("japanese", -23.5), ("chinese", -40.5)])
def test_a_seki_with_eyes_is_counted(name, margin):
    situation = played(Situation(diagram(SEKI), 6.5, RULES[name]), PASS, PASS)
    verdict = real_player().verdict(situation)
    assert (verdict.dead, len(verdict.seki)) == (frozenset(), 9)
    assert real_player().score(situation) == margin


def test_the_score_agrees_with_the_status_where_the_bare_network_misreads_a_race():
    player = player_of(katago_network("b10c128"))
    situation = Situation(diagram(OUTSIDE_LIBERTIES), 6.5, RULES["chinese"])
    assert (len(player.verdict(situation).seki), player.score(situation)) == (13, -7.5)


def test_a_throw_in_does_not_hide_a_seki():
    assert shared_liberties(diagram(THROW_IN), {parse_vertex("A9", 9)}) == {parse_vertex("D9", 9)}
    situation = played(Situation(diagram(THROW_IN), 6.5, RULES["japanese"]), PASS, PASS)
    verdict = real_player().verdict(situation)
    assert (list(map(vertex, verdict.dead)), len(verdict.seki)) == (["A9"], 10)
    assert real_player().score(situation) == 6 + 1 - 33 - 6.5


def test_a_kept_verdict_is_for_one_turn():
    for color, dead in ((BLACK, 7), (WHITE, 0), (BLACK, 7)):
        situation = Situation(diagram(THREE_POINT_EYE).with_turn(color))
        assert len(real_player().verdict(situation).dead) == dead


def test_a_kept_verdict_is_for_one_komi_and_one_rule_set(network):
    player, situation = player_of(network), Situation(Position.empty(3))
    for other in (replace(situation, komi=0.5), replace(situation, rules=RULES["japanese"])):
        kept = player.verdict(situation)
        assert player.verdict(situation) is kept
        assert player.verdict(other).ownership != kept.ownership


def test_open_neutral_points_are_nobodys_by_area():
    rows = ["...X.O...", "...X.O...", ".X.X.O.O."] * 3
    assert real_player().score(Situation(diagram("\n".join(map(" ".join, rows))), 0.5)) == -0.5


@pytest.mark.parametrize("rules", [RULES["japanese"], guessed_rules(0.5)])
def test_a_won_game_is_ended_without_a_needless_stone(rules):
    situation = played(Situation(diagram(ONE_DEAD_STONE).with_turn(WHITE), -1.5, rules), PASS)
    assert real_player().choose_move(situation, Budget(60)) == PASS
    assert list(map(vertex, real_player().verdict(situation).dead)) == ["A5"]


def test_where_all_stones_live_the_dead_are_captured_first():
    situation = Situation(diagram(ONE_DEAD_STONE).with_turn(WHITE), -1.5, RULES["cgos"])
    while situation.position.passes < 2:
        is_ours = situation.position.to_move == BLACK
        move = real_player().choose_move(situation, Budget(60)) if is_ours else PASS
        situation = played(situation, move)
    assert situation.score() > 0


def test_a_lost_game_is_resigned():
    situation = Situation(diagram(ONE_DEAD_STONE), 30.5)
    situation = played(situation, "A1", "J1", "B1", "J2")
    assert (
        real_player().choose_move(replace(situation, capture_dead="always"), Budget(30)) == RESIGN
    )


def test_only_white_in_a_handicap_game_plays_as_the_stronger():
    points = [parse_vertex(name, 9) for name in ("C3", "G7", "C7", "G3")]
    player, situation = real_player(), Situation(Position.empty(9).with_handicap(points), 0.5)
    move = player.choose_move(situation, Budget(10))
    assert move not in (PASS, RESIGN)
    assert player.searcher.root["advantage"] >= 2
    player.analyze(situation, Budget(1))
    assert player.searcher.root["advantage"] == 0
    player.choose_move(played(situation, move), Budget(1))
    assert player.searcher.root["advantage"] == 0


@pytest.mark.parametrize(
    ("passes", "pass_rate", "expected"), [(0, 0.85, "pass"), (0, 0.4, "B1"), (1, 0.4, "pass")]
)
def test_a_stone_that_loses_by_territory_is_played_only_if_needed(passes, pass_rate, expected):
    position = diagram("\n".join([". . X O ."] * 5), WHITE if passes else BLACK)
    position = played(Situation(position), *[PASS] * passes).position
    owners = [1.0 if coordinates(point)[0] < 3 else -1.0 for point in range(len(position.cells))]
    figures = (parse_vertex("B1", 5), 0.95, 2.0), (PASS, pass_rate, 0.5)
    moves = [Candidate(at, 20, rate, 0.5, False, (at,), lead=lead) for at, rate, lead in figures]
    situation = Situation(position, 4.5, guessed_rules(4.5))
    assert vertex(settle_move(situation, verdict_of(position, owners, ()), moves)) == expected
