"""df-pn against cshogi, alone and inside the search."""

import random
from itertools import islice

import cshogi
import numpy as np
import pytest

from sakiyomi.engine.errors import InputError
from sakiyomi.engine.search.budget import Budget
from sakiyomi.engine.shogi.rules.notation import move_name
from sakiyomi.engine.shogi.rules.sfen import parse_position, parse_sfen, write_sfen
from sakiyomi.engine.shogi.rules.situation import Situation
from sakiyomi.engine.shogi.solver.keys import board_key, key_change
from sakiyomi.engine.shogi.solver.problems import find_mate, finish_mate
from sakiyomi.engine.shogi.solver.prover import Prover
from sakiyomi.engine.shogi.solver.table import ANY_LENGTH
from support.shogi import (
    MATE_IN_19,
    MATED,
    oracle,
    random_positions,
    rows,
    shogi_player,
    state_at,
)


def memory(size=16 << 20):
    return np.empty(size, np.uint8)


def solve(position, nodes=10**6, size=16 << 20):
    return find_mate(position, memory(size), lambda found: found.nodes > nodes)


def replies_after(position, line):
    """Play a line of checks on cshogi's board, and return what the defender has left."""
    board = oracle(position)
    assert len(line) % 2
    for ply, move in enumerate(map(move_name, line)):
        assert move in map(cshogi.move_to_usi, board.legal_moves)
        board.push_usi(move)
        assert ply % 2 or board.is_check()
    return list(board.legal_moves)


def is_interposition(move):
    return not cshogi.move_cap(move) and cshogi.move_from_piece_type(move) != cshogi.KING


def is_mate(position, line):
    return all(map(is_interposition, replies_after(position, line)))


def checks_of(board):
    for move in list(board.legal_moves):
        after = board.copy()
        after.push(move)
        if after.is_check():
            yield move, after


def given_back(board, kind):
    hands, board = board.pieces_in_hand, board.copy()
    piece = cshogi.PIECE_SYMBOLS[kind][-1]
    hands[board.turn]["plnsgbr".index(piece)] += 1
    hands[1 - board.turn]["plnsgbr".index(piece)] -= 1
    board.set_pieces(board.pieces, hands)
    return cshogi.Board(board.sfen())


def mates(board, plies, skips_useless, interposed=None):
    """The definition, by trying everything."""
    if plies < 0 and interposed is None:
        return False
    for move, after in checks_of(board):
        if plies > 0 and is_mated(after, plies - 1, skips_useless):
            return True
        is_free = cshogi.move_to(move) == interposed
        if is_free and is_mated(given_back(after, cshogi.move_cap(move)), plies + 1, True):
            return True
    return False


def is_mated(board, plies, skips_useless):
    for move in sorted(board.legal_moves, key=is_interposition):
        after = board.copy()
        after.push(move)
        square = cshogi.move_to(move) if skips_useless and is_interposition(move) else None
        if not mates(after, plies - 1, skips_useless, square):
            return False
    return True


def corner_positions(rng):
    """Return a king among a few pieces, with the spare ones shared out in several ways."""
    ranks = [["1"] * 9 for _ in range(9)]
    for piece in [*rng.sample(["+R", *"BSGLNPplsg"], 5), "k"]:
        reach = 2 if piece == "k" else 5
        ranks[rng.randrange(reach)][8 - rng.randrange(reach)] = piece
    board, spare = "/".join(map("".join, ranks)), rng.sample("rbgsnlpp", 4)
    hands = ["".join(rng.choice((each, each.upper())) for each in spare) for _ in range(5)]
    try:
        return [parse_sfen(f"{board} b {hand} 1") for hand in hands]
    except InputError:
        return []


@pytest.mark.parametrize("skips_useless", [False, True])
def test_every_limit_and_hand_gets_the_definitions_answer(skips_useless):
    """One table serves them all, so that a result that claims too many hands is found out."""
    rng, prover, verdicts = random.Random(1), Prover(0, memory(), lambda: False), []
    prover.skips_useless = skips_useless
    for position in (each for _ in range(20) for each in corner_positions(rng)):
        prover.mates(position, ANY_LENGTH, 300)
        for plies in rng.sample((1, 3, 5), 3):
            verdicts.append(mates(oracle(position), plies, skips_useless))
            assert prover.mates(position, plies) == verdicts[-1], (write_sfen(position), plies)
    assert 0.1 < np.mean(verdicts) < 0.9


@pytest.mark.parametrize(
    ("sfen", "plies"),
    [
        ("7nl/6s2/5N2k/6G2/9/9/9/9/9 b 2RG2b2g3s2n3l18p 1", 11),  # by Tatsuya Futakami
        ("n+B1sS4/1R1g5/1Ls6/2k6/2n6/3L5/R8/9/9 b B2P3gs2n2l16p 1", 21),  # by Ito Kanju
        ("9/9/9/1B7/9/7+S1/7+R1/9/8k b rb4g3s4n4l18p 1", 1),  # every interposition is useless
        ("8k/8p/9/9/9/9/9/9/R6L1 b r2b4g4s4n3l17p 1", 1),
    ],
)
def test_a_composed_problem_gets_its_length_and_leaves_nothing_over(sfen, plies):
    position = parse_sfen(sfen)
    found = solve(position)
    assert (len(found.line), found.plies, found.is_proved) == (plies, plies, True)
    assert is_mate(position, found.line)
    for move in found.line:
        position = position.play(move)
    assert not any(position.hands[:8])


def test_a_zigzagging_horse_is_not_called_back_for_every_pawn():
    position = parse_sfen("7k1/5+Bp2/7Ss/9/3n5/9/9/9/9 b 2rb4g2s3n4l17p 1")
    found = solve(position)
    assert (len(found.line), found.is_proved) == (29, True)
    assert not replies_after(position, found.line)


def test_a_line_is_known_before_it_is_proved_shortest():
    position = parse_sfen(MATE_IN_19)
    found = find_mate(position, memory(), lambda found: 0 < found.plies <= 19)
    assert (len(found.line), found.is_proved) == (19, False)
    assert is_mate(position, found.line)


def problems(plies, step):
    return [parse_position(row[0]).start_and_moves()[0] for row in rows(f"mate{plies}.usi")[::step]]


@pytest.mark.parametrize(("plies", "step"), [(3, 300), (5, 300), (7, 900), (11, 100)])
def test_problems_are_solved_by_the_best_line(plies, step):
    for position in problems(plies, step):
        found = finish_mate(position, position.to_move, plies, memory(), lambda _: False)
        line = found.line
        assert found.is_proved and not replies_after(position, line)
        if plies < 11 and not position.in_check:
            assert oracle(position).mate_move(len(line))
            assert len(line) == 3 or not oracle(position).mate_move(len(line) - 2)
        found = solve(position)
        assert is_mate(position, found.line) and len(found.line) <= len(line)


@pytest.mark.parametrize("seed", range(6))
def test_the_verdict_on_random_positions_is_cshogis(seed):
    verdicts = set()
    for position, board in islice(random_positions(seed, 200), 40, None, 2):
        found = solve(position, 50_000, 1 << 20)
        if found.line:
            assert is_mate(position, found.line)
            assert cshogi.DfPn(found.plies + 20, 10**6, 10**5).search(board) or board.is_check()
        elif found.is_proved:
            assert board.is_check() or not board.mate_move(5)
        verdicts.add((bool(found.line), found.is_proved))
    assert (False, True) in verdicts


@pytest.mark.parametrize(
    "sfen",
    [
        "8k/9/9/9/9/9/9/9/K6+R1 b - 1",  # checks without end
        "kn7/9/1G7/9/9/9/9/9/9 b P 1",  # only a dropped pawn would mate
        MATED,
    ],
)
def test_there_is_no_mate(sfen):
    found = solve(parse_sfen(sfen))
    assert found.is_proved and not found.line


def test_a_tiny_table_gives_no_wrong_answer():
    for position in problems(7, 900):
        found = solve(position, 100_000, 2400)
        assert is_mate(position, found.line) if found.line else not found.is_proved


def test_a_moves_key_is_known_without_playing_it():
    for position, _ in list(random_positions(2))[1:]:
        before, after = (state_at(at)["frames"][0]["board"] for at in (position.previous, position))
        assert board_key(before, 0) ^ key_change(before, position.last_move) == board_key(after, 0)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_search_finds_long_mates_and_plays_them_out(threads):
    player = shogi_player(threads=threads, win_effort=20)
    for position in problems(11, 400):
        attacker = position.to_move
        while moves := player.analyze(Situation(position), Budget(5000)):
            assert position.to_move != attacker or (moves[0].proven, moves[0].value) == (True, 1)
            position = position.play(moves[0].move)
        assert position.outcome().winner == attacker
