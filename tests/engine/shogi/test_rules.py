"""Both sets of rules, the plain and the compiled, against cshogi and published counts."""

import cshogi
import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.shogi.board.endings import can_declare
from sakiyomi.engine.shogi.board.generation import list_captures, list_checks, list_legal
from sakiyomi.engine.shogi.board.perft import perft
from sakiyomi.engine.shogi.rules.notation import move_name, parse_move
from sakiyomi.engine.shogi.rules.sfen import (
    START,
    parse_position,
    parse_sfen,
    write_position,
    write_sfen,
)
from sakiyomi.engine.shogi.solver.short_mates import mate_in_one
from support.shogi import (
    ENTERED,
    MOST_MOVES,
    TWO_PIECES_GIVEN,
    generated,
    oracle,
    random_positions,
    rows,
    state_at,
)

MATSURI = "l6nl/5+P1gk/2np1S3/p1p4Pp/3P2Sp1/1PPb2P1P/P5GS1/R8/LN4bKL w RGgsn5p 1"


def test_perft():
    assert [perft(START, depth) for depth in range(1, 6)] == [30, 900, 25470, 719731, 19861490]
    assert [perft(parse_sfen(MOST_MOVES), depth) for depth in (1, 2, 3)] == [593, 105677, 53393368]
    assert [perft(parse_sfen(MATSURI), depth) for depth in (1, 2, 3)] == [207, 28684, 4809015]


def assert_generators_agree(position, board):
    legal, captures, checks, mates = [], [], [], []
    for move in list(board.legal_moves):
        name = cshogi.move_to_usi(move)
        board.push(move)
        legal.append(name)
        captures += [name] * bool(cshogi.move_cap(move))
        checks += [name] * board.is_check()
        mates += [name] * (board.is_check() and not len(board.legal_moves))
        board.pop()
    assert generated(list_legal, position) == sorted(legal)
    assert generated(list_captures, position) == sorted(captures)
    assert generated(list_checks, position) == sorted(checks)
    found = mate_in_one(state_at(position)["frames"], 0)
    assert move_name(found) in mates if mates else not found


@pytest.mark.parametrize("seed", range(12))
def test_random_games(seed):
    for position, board in random_positions(seed, 250):
        assert write_sfen(position) == board.sfen()
        assert position.in_check == board.is_check()
        assert_generators_agree(position, board)
        if position.plies % 10 == 0:
            assert sorted(map(move_name, position.legal_moves())) == generated(list_legal, position)
    assert parse_position(write_position(position)) == parse_sfen(write_sfen(position)) == position


def test_listed_legal_moves():
    for number, (text, moves) in enumerate(rows("legal-moves.tsv")):
        position = parse_position(text)
        assert generated(list_legal, position) == sorted(moves.split())
        if number % 5 == 0:
            assert_generators_agree(position, oracle(position))
            assert sorted(map(move_name, position.legal_moves())) == sorted(moves.split())


def test_every_mate_in_one_is_found_and_no_other():
    for text, moves in rows("mate1.tsv"):
        assert move_name(mate_in_one(state_at(parse_position(text))["frames"], 0)) in moves.split()
    for (text,) in rows("no-mate1.usi"):
        assert not mate_in_one(state_at(parse_position(text))["frames"], 0)


@pytest.mark.parametrize(
    ("sfen", "move", "cause"),
    [
        ("7nk/9/7G1/9/9/9/9/9/K8 b P 1", "P*1b", "may not mate"),
        ("R6gk/9/7GS/9/9/9/9/9/K8 b P 1", "P*1b", "may not mate"),
        ("k8/9/9/9/9/9/8P/9/K8 b P 1", "P*1e", "two pawns"),
        ("k8/9/9/9/9/9/9/9/K8 b N 1", "N*1b", "never move"),
        ("k8/8P/9/9/9/9/9/9/K8 b - 1", "1b1a", "never move"),
        ("k8/9/9/9/9/9/8P/9/K8 b - 1", "1g1f+", "can't promote"),
        ("k8/l8/9/9/9/9/9/G8/K8 b - 1", "9h8h", "in check"),
        ("k8/9/9/9/9/9/9/9/K8 b - 1", "G*5e", "no gold in hand"),
    ],
)
def test_an_illegal_move_names_its_fault(sfen, move, cause):
    position = parse_sfen(sfen)
    with pytest.raises(InputError, match=cause):
        position.play(parse_move(move))
    assert move not in generated(list_legal, position)


@pytest.mark.parametrize(
    "sfen",
    [
        ENTERED,
        ENTERED.replace("2P", "P"),
        ENTERED.replace("SS7", "S8").replace("2P", "9P"),
        ENTERED.replace("SS7/9/9", "SS7/9/4l4"),
        "4K4/9/9/9/9/9/9/7ss/ggggkbbrr w p 1",
        "4K4/9/9/9/9/9/9/7ss/ggggkbbrr w - 1",
    ],
)
def test_the_declaration(sfen):
    position = parse_sfen(sfen)
    compiled = can_declare(state_at(position)["frames"][0]["board"])
    assert position.can_declare() == compiled == oracle(position).is_nyugyoku()


@pytest.mark.parametrize(
    ("sfen", "points", "declares"),
    [
        (TWO_PIECES_GIVEN, 10, True),
        (TWO_PIECES_GIVEN.replace("7P2n6p", "8P2n5p"), 10, True),
        (TWO_PIECES_GIVEN.replace("7P2n6p", "9P2n4p"), 10, False),
        (TWO_PIECES_GIVEN.replace("RB", "2RB"), 5, False),
        (TWO_PIECES_GIVEN.replace("RB", "B"), 0, False),  # one side never had both rooks
        ("1+L2K4/3SS1GG1/4+P+P+P+P+P/9/9/8k/9/9/9 b 2N6Prb2g2s2n3l7p 1", 10, False),
        ("lnsgkgsnl/1r5b1/ppppppppp/9/9/9/PPPPPPPPP/9/LNSGKGSNL b - 1", 0, False),
    ],
)
def test_white_counts_the_handicap_that_it_gave(sfen, points, declares):
    position = parse_sfen(sfen)
    board = state_at(position)["frames"][0]["board"]
    board["handicap"] = position.handicap_points()
    assert board["handicap"] == points
    assert position.can_declare() == can_declare(board) == declares
    assert position.can_declare(handicap=False) == oracle(position).is_nyugyoku()


def test_a_pass_gives_up_the_turn_where_it_is_allowed():
    position = parse_position("startpos moves 7g7f pass 6g6f 0000", passes=True)
    assert write_sfen(position).startswith("lnsgkgsnl/1r5b1/ppppppppp/9/9/2PP5/PP2PPPPP/")
    assert (position.to_move, position.earlier_plies) == (0, 4)
    with pytest.raises(InputError, match="invalid move"):
        parse_position("startpos moves pass")
    with pytest.raises(InputError, match="in check"):
        parse_position("sfen k8/9/9/9/9/9/9/9/R7K w - 1 moves pass", passes=True)


@pytest.mark.parametrize(
    ("sfen", "cause"),
    [
        ("9/9 b - 1", "2 ranks"),
        ("k9/9/9/9/9/9/9/9/K8 b - 1", "rank 1 has 10 squares"),
        ("k7+g/9/9/9/9/9/9/9/K8 b - 1", "unknown piece"),
        ("k8/9/9/9/9/9/9/9/K8 x - 1", "turn"),
        ("k8/9/9/9/9/9/9/9/K8 b K 1", "in hand"),
        ("k8/9/9/9/9/9/9/9/K8 b 10P9p 1", "19 pawns"),
        ("k8/9/9/9/9/9/9/9/K8 b 99P99P99P 1", "too many"),
        ("9/9/9/9/9/9/9/9/K7K b - 1", "two kings"),
        ("k8/9/8P/8P/9/9/9/9/K8 b - 1", "two pawns on file 1"),
        ("k7L/9/9/9/9/9/9/9/K8 b - 1", "1a can never move"),
        ("k7R/9/9/9/9/9/9/9/K8 b - 1", "White is in check"),
    ],
)
def test_a_bad_sfen_names_its_fault(sfen, cause):
    with pytest.raises(InputError, match=cause):
        parse_sfen(sfen)
