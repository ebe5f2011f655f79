"""The search: mates, the rule endings inside the tree, and the paper's evaluators."""

import pytest

from sakiyomi.engine.player import RootMoves
from sakiyomi.engine.search.budget import Budget
from sakiyomi.engine.search.tree import ROOT_NODE, move_nodes
from sakiyomi.engine.shogi.game import SHOGI, load_root
from sakiyomi.engine.shogi.rules.notation import move_name, parse_move
from sakiyomi.engine.shogi.rules.pieces import DECLARE, RESIGN
from sakiyomi.engine.shogi.rules.sfen import START, parse_position, parse_sfen, write_sfen
from sakiyomi.engine.shogi.rules.situation import Situation
from sakiyomi.engine.shogi.settings import PRESETS
from sakiyomi.protocols.records.shogi.read import read_games
from sakiyomi.scripts.bench.shogi import mates_within
from support.outside import shared
from support.shogi import (
    ENTERED,
    MATE_IN_3,
    MATED,
    MOST_MOVES,
    TWO_PIECES_GIVEN,
    rows,
    shogi_player,
)

CHASE = "sfen 8k/9/9/9/9/9/9/9/K6R1 b - 1 moves " + "2i1i 1a2a 1i2i 2a1a " * 2 + "2i1i 1a2a 1i2i"
SHUFFLE = "startpos moves " + "2h3h 8b7b 3h2h 7b8b " * 2 + "2h3h 8b7b 3h2h"
ROOK_UP = "sfen lnsgkgsnl/7b1/ppppppppp/9/9/9/PPPPPPPPP/1B5R1/LNSGKGSNL b R 1"


def search(player, position, playouts=3000, **more):
    return {
        move_name(m.move): m for m in player.analyze(Situation(position), Budget(playouts), **more)
    }


@pytest.mark.parametrize("preset", PRESETS)
def test_each_preset_proves_a_mate_in_three(preset):
    player = shogi_player(preset, fpu=1000)  # or a slower win may hold its attention
    best = player.analyze(Situation(parse_sfen(MATE_IN_3)), Budget(20_000))[0]
    assert (best.proven, best.value, best.plies) == (True, 1, 3)
    assert mates_within(player, parse_sfen(MATE_IN_3), 3, Budget(20_000))


def test_mate_problems():
    player = shogi_player()
    for (text,) in rows("mate3.usi")[::100]:
        assert mates_within(player, parse_position(text).start_and_moves()[0], 3, Budget(400)), text


def test_all_593_moves_are_in_the_tree():
    assert len(search(shogi_player(), parse_sfen(MOST_MOVES), 10)) == 593


@pytest.mark.parametrize(
    ("game", "move", "value"), [(SHUFFLE, "7b8b", 0.5), (CHASE, "2a1a", 1), (CHASE[:-5], "1i2i", 0)]
)
def test_the_search_knows_repetition_and_perpetual_check(game, move, value):
    found = search(shogi_player(root_spread=0.5, puct=10, repeats=4), parse_position(game), 20_000)[
        move
    ]
    assert (found.proven, found.value) == (True, value)


def test_a_third_occurrence_ends_nothing():
    position = parse_position(SHUFFLE.replace("2h3h 8b7b 3h2h 7b8b ", "", 1))
    assert not search(shogi_player(root_spread=0.5), position)["7b8b"].proven


@pytest.mark.parametrize(("repeats", "is_drawn"), [(2, True), (3, False)])
def test_a_cycle_is_expected_to_go_on(repeats, is_drawn):
    position = parse_position(ROOK_UP + " moves 2h3h 5a5b 3h2h")
    found = search(shogi_player(root_spread=0.5, repeats=repeats), position)["5b5a"]
    assert (found.value == 0.5, found.proven) == (is_drawn, False)


@pytest.mark.parametrize("name", ["oute_sennichite", "oute_sennichite2", "oute_sennichite3"])
def test_the_search_agrees_with_real_games_of_perpetual_check(name):
    (game,) = read_games(shared(f"data/shogi/rule-games/{name}.csa").read_bytes())
    end = [at for at in game.position.history() if at.outcome()][-1]
    found = search(shogi_player(root_spread=0.9), end.previous)[move_name(end.last_move)]
    assert (found.proven, found.value) == (True, end.outcome().winner == end.previous.to_move)


def test_declaring_and_resigning():
    player, entered = shogi_player(), parse_sfen(ENTERED)
    assert player.settle(entered, player.analyze(Situation(entered), Budget(10))) == DECLARE
    too_late = player.analyze(Situation(parse_sfen(ENTERED.replace(" b ", " w "))), Budget(100))
    assert (too_late[0].proven, too_late[0].value) == (True, 0)
    assert (
        player.settle(parse_sfen(MATED), player.analyze(Situation(parse_sfen(MATED)), Budget(10)))
        == RESIGN
    )
    player, behind = (
        shogi_player(declare=False, resign=500),
        parse_position(ROOK_UP + " moves 7g7f"),
    )
    assert player.settle(entered, player.analyze(Situation(entered), Budget(10))) > 0
    assert player.settle(behind, player.analyze(Situation(behind), Budget(500))) == RESIGN


@pytest.mark.parametrize("preset", ["qs-leaf-diff", "qs-cutoff-diff"])
def test_the_root_difference_centres_rewards_but_not_the_score(preset):
    player, ahead = shogi_player(preset), parse_position(ROOK_UP)
    best = player.analyze(Situation(ahead), Budget(2000))[0]
    assert 0.3 < best.value < 0.85
    assert player.score(best) > 1000
    assert (
        shogi_player(preset, root_difference=False).analyze(Situation(ahead), Budget(2000))[0].value
        > 0.9
    )


@pytest.mark.parametrize(
    ("preset", "is_kept"), [("best", True), ("ef-leaf", True), ("qs-leaf-diff", False)]
)
def test_the_tree_is_kept_unless_its_rewards_are_stale(preset, is_kept):
    player = shogi_player(preset)
    best = player.analyze(Situation(START), Budget(2000))[0]
    player.load(Situation(START))
    assert player.searcher.candidates()[0].visits == best.visits
    player.load(Situation(START.play(best.move)))
    assert sum(move.visits for move in player.searcher.candidates()) == (best.visits - 1) * is_kept


def test_the_same_board_with_another_past_gets_a_new_tree():
    player = shogi_player()
    search(player, START.play(parse_move("2h3h")).play(parse_move("8b7b")))
    player.load(Situation(parse_position("startpos moves 2h4h 8b6b 4h3h 6b7b")))
    assert player.searcher.candidates() == []


@pytest.mark.parametrize("threads", [1, 3])
def test_shared_children_belong_to_one_position_as_the_game_goes_on(threads):
    player, position, met = shogi_player(threads=threads), START, 0
    for _ in range(4):
        best = player.analyze(Situation(position), Budget(1500))[0]
        tree, owners, waiting = player.searcher.tree, {}, [(ROOT_NODE, position)]
        while waiting:
            index, at = waiting.pop()
            places = move_nodes(tree, index).tolist()
            if places and places[0] in owners:
                assert owners[places[0]] == write_sfen(at)
                met += 1
            elif places:
                owners[places[0]] = write_sfen(at)
                waiting += [(n, at.play(int(tree.nodes[n]["move"]))) for n in places]
        position = position.play(best.move)
    assert met > 50


@pytest.mark.parametrize(
    ("moves", "other", "is_same"),
    [
        ("9i8i 1a1b 2i3i 1b1a 8i8h", "2i3i 1a1b 9i8i 1b1a 8i8h", True),
        (
            "9i9h 1a1b 2i1i 1b2b 1i2i",
            "2i1i 1a2a 9i9h 2a2b 1i2i",
            False,
        ),  # two checks running, or one
        ("2i3i", "2i4i 1a1b 4i5i 1b1a 5i3i", False),  # at another ply
    ],
)
def test_a_positions_key_has_what_a_repetition_would_depend_on(moves, other, is_same):
    player, keys, boards = shogi_player(), [], []
    for line in moves, other:
        position = parse_position(f"{CHASE.split(' moves')[0]} moves {line}")
        state = player.searcher.new_workspace()[0]
        load_root(player.searcher.root, state, position)
        keys.append(SHOGI.position_key(player.searcher.root, state))
        boards.append(position.cells)
    assert boards[0] == boards[1] and all(keys)
    assert (keys[0] == keys[1]) == is_same


def test_quiescence_sees_that_a_piece_is_lost():
    position = parse_position("startpos moves 7g7f 3c3d")
    values = [
        search(shogi_player(quiescence=on, depth_limit=1, root_spread=1), position, 300)[
            "8h3c+"
        ].value
        for on in (False, True)
    ]
    assert values[1] < 0.2 < 0.4 < values[0]


def test_the_one_defence_is_found_however_low_it_is_rated():
    position = parse_sfen(
        "l2+R3ll/2p+R5/p4g2+P/2kpp4/2Bn1p1n1/1Ps1P1PS1/P4P2b/3S4L/1NG2G1NK w GS6Pp 1"
    )
    best = shogi_player().analyze(Situation(position), Budget(1000))[0]
    assert best.visits
    assert not mates_within(shogi_player(), position.play(best.move), 3, Budget(200))


@pytest.mark.parametrize("counts", [True, False])
def test_the_search_knows_a_handicaps_points(counts):
    player = shogi_player(handicap_points=counts)
    assert player.declares(parse_sfen(TWO_PIECES_GIVEN)) == counts
    before = parse_sfen(TWO_PIECES_GIVEN.replace(" w ", " b "))
    found = search(player, before, 50, only=RootMoves([parse_move("9c9b")]))["9c9b"]
    assert (found.proven and found.value == 0 and found.plies == 1) == counts


@pytest.mark.parametrize("preset", ["best", "plain"])
def test_a_mate_must_come_before_the_move_limit(preset):
    player, board = shogi_player(preset, max_moves=100, fpu=1000), MATE_IN_3.removesuffix("1")
    # The same player, so that a tree which is no longer true would be found out.
    for number, value in [(97, 1), (98, 0.5), (99, 0.5), (100, 0.5), (101, 1)]:
        best = player.analyze(Situation(parse_sfen(f"{board}{number}")), Budget(20_000))[0]
        assert best.value == pytest.approx(value, abs=0.05), number
        assert best.proven or number == 98


def test_a_long_mate_is_found_in_time_or_not_at_all():
    in_time, too_late = shogi_player(max_moves=8), shogi_player(max_moves=5)
    for (text,) in rows("mate7.usi")[:2000:200]:
        position = parse_sfen(write_sfen(parse_position(text).start_and_moves()[0]))
        best = in_time.analyze(
            Situation(position), Budget(20_000), lambda: in_time.searcher.solved
        )[0]
        assert (best.proven, best.value) == (True, 1) and best.plies <= 7, text
        assert too_late.analyze(Situation(position), Budget(1000))[0].value < 0.7, text


def test_a_lead_is_worth_little_just_before_the_move_limit():
    far, near = (search(shogi_player(max_moves=n), parse_position(ROOK_UP), 300) for n in (99, 4))
    assert next(iter(near.values())).value < 0.6 < 0.8 < next(iter(far.values())).value
