"""df-pn against cshogi, alone and inside the search."""

from itertools import islice

import cshogi
import numpy as np
import pytest

from sakiyomi.engine.search.budget import Budget
from sakiyomi.engine.shogi.board.board import key_after
from sakiyomi.engine.shogi.rules.notation import move_name
from sakiyomi.engine.shogi.rules.sfen import parse_position, parse_sfen
from sakiyomi.engine.shogi.rules.situation import Situation
from sakiyomi.engine.shogi.solver.problems import NoLine, find_mate
from support.shogi import MATED, oracle, random_positions, rows, shogi_player, state_at


def solve(position, megabytes=4):
    return find_mate(position, np.zeros(megabytes << 20, np.uint8), 60, lambda: False)


def is_mate(position, line):
    board = oracle(position)
    for ply, move in enumerate(map(move_name, line)):
        assert move in map(cshogi.move_to_usi, board.legal_moves)
        board.push_usi(move)
        assert ply % 2 or board.is_check()
    return len(line) % 2 == 1 and not len(board.legal_moves)


def problems(plies, step):
    return [parse_position(row[0]).start_and_moves()[0] for row in rows(f"mate{plies}.usi")[::step]]


@pytest.mark.parametrize(("plies", "step"), [(3, 300), (5, 300), (7, 900), (11, 100)])
def test_problems_are_solved_by_the_best_line(plies, step):
    for position in problems(plies, step):
        line = solve(position, 16)
        assert is_mate(position, line)
        if plies < 11 and not position.in_check:
            assert oracle(position).mate_move(len(line))
            assert len(line) == 3 or not oracle(position).mate_move(len(line) - 2)


@pytest.mark.parametrize("seed", range(6))
def test_the_verdict_on_random_positions_is_cshogis(seed):
    verdicts = set()
    for position, board in islice(random_positions(seed, 200), 40, None, 2):
        found = find_mate(position, np.zeros(1 << 20, np.uint8), 0.2, lambda: False)
        if isinstance(found, list):
            assert is_mate(position, found)
            assert cshogi.DfPn(len(found) + 20, 10**6, 10**5).search(board) or board.is_check()
        elif found is NoLine.NO_MATE:
            assert board.is_check() or not board.mate_move(5)
        verdicts.add(found if isinstance(found, NoLine) else list)
    assert NoLine.NO_MATE in verdicts


@pytest.mark.parametrize(
    "sfen",
    [
        "8k/9/9/9/9/9/9/9/K6+R1 b - 1",  # checks without end
        "kn7/9/1G7/9/9/9/9/9/9 b P 1",  # only a dropped pawn would mate
        MATED,
    ],
)
def test_there_is_no_mate(sfen):
    assert solve(parse_sfen(sfen)) is NoLine.NO_MATE


def test_a_tiny_table_gives_no_wrong_answer():
    for position in problems(7, 900):
        found = find_mate(position, np.zeros(2400, np.uint8), 0.3, lambda: False)
        assert found is NoLine.UNKNOWN or is_mate(position, found)


def test_a_moves_key_is_known_without_playing_it():
    for position, _ in list(random_positions(2))[1:]:
        before, after = (state_at(at)["frames"][0]["board"] for at in (position.previous, position))
        assert key_after(before, position.last_move) == after["key"]


@pytest.mark.parametrize("threads", [1, 2])
def test_the_search_finds_long_mates_and_plays_them_out(threads):
    player = shogi_player(threads=threads, win_effort=20)
    for position in problems(11, 400):
        attacker = position.to_move
        while moves := player.analyze(Situation(position), Budget(5000)):
            assert position.to_move != attacker or (moves[0].proven, moves[0].value) == (True, 1)
            position = position.play(moves[0].move)
        assert position.outcome().winner == attacker
