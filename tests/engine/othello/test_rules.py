"""The plain rules against published counts and games, and the compiled rules against the plain."""

import gzip
import random

import numpy as np
import pytest

from sakiyomi.engine.errors import IllegalMoveError
from sakiyomi.engine.native.intrinsics import lowest_bit
from sakiyomi.engine.native.kernel import kernel
from sakiyomi.engine.othello.board import final_margin, legal_moves, played, signed, stable_discs
from sakiyomi.engine.othello.rules.position import (
    BLACK,
    FULL,
    PASS,
    WHITE,
    Position,
    parse_move,
    squares,
)
from sakiyomi.protocols.records.othello.read import read_move_lists
from sakiyomi.protocols.records.othello.transcripts import parse_transcript
from support.othello import BEFORE_A_PASS, WIPE_OUT, random_positions
from support.outside import shared

PERFT = [4, 12, 56, 244, 1396, 8200, 55092, 390216, 3005288, 24571056]


@kernel
def perft(own, other, depth):
    if depth == 0:
        return 1
    moves, count = legal_moves(own, other), 0
    if not moves and legal_moves(other, own):
        return perft(other, own, depth - 1)
    while moves:
        mover, waiter = played(own, other, lowest_bit(moves))
        count += perft(mover, waiter, depth - 1)
        moves &= moves - 1
    return count


@kernel
def black_score(own, other, moves):
    """Return -1 unless the moves are a legal, finished game."""
    sign = 1
    for move in moves:
        if not legal_moves(own, other):
            own, other, sign = other, own, -sign
        if not legal_moves(own, other) >> move & 1:
            return -1
        own, other = played(own, other, move)
        sign = -sign
    if legal_moves(own, other) | legal_moves(other, own):
        return -1
    return 32 + sign * final_margin(own, other) // 2


def test_perft():
    def count(position, depth):
        return (
            sum(count(position.play(m), depth - 1) for m in position.legal_moves()) if depth else 1
        )

    assert [count(Position(), depth) for depth in range(1, 7)] == PERFT[:6]
    assert [perft(*Position().sides, depth) for depth in range(1, 11)] == PERFT


def test_every_recorded_game_replays_to_its_score():
    data = gzip.decompress(shared("data/othello/wthor-games.txt.gz").read_bytes())
    lines = [line.split() for line in data.decode().splitlines()]
    games = zip(lines, read_move_lists(data), strict=True)
    for number, ((transcript, score, _), (start, moves)) in enumerate(games):
        assert black_score(*start.sides, np.array(list(moves))) == int(score), transcript
        if number % 200 == 0:
            assert parse_transcript(transcript).position.margin() == 2 * int(score) - 64
    assert len(lines) == 122_215


def test_the_compiled_rules_agree_on_any_board():
    rng = random.Random(1)
    for _ in range(1500):
        discs, colors = rng.getrandbits(64) | rng.getrandbits(64), rng.getrandbits(64)
        colors &= rng.choice([FULL, rng.getrandbits(64) & rng.getrandbits(64)])  # long runs
        position = Position(discs & colors, discs & ~colors)
        own, other = map(signed, position.sides)
        moves = [move for move in position.legal_moves() if move != PASS]
        assert squares(legal_moves(own, other)) == moves
        assert final_margin(own, other) == position.margin()
        for move in moves:
            assert played(own, other, move) == tuple(map(signed, position.play(move).sides))


def test_a_stable_disc_is_never_flipped():
    for seed in range(150):
        stable = 0
        for position in random_positions(seed):
            assert stable & position.black == stable
            stable |= stable_discs(signed(position.black), signed(position.white)) & FULL
        assert position.empties or stable == position.black


def test_the_winner_gets_the_empty_squares():
    end = parse_transcript("".join(WIPE_OUT)).position
    assert (end.is_over(), end.black.bit_count(), end.margin()) == (True, 13, 64)


def test_a_pass_is_legal_only_when_forced():
    stuck = parse_transcript("".join(BEFORE_A_PASS)).position
    assert (stuck.to_move, stuck.legal_moves()) == (BLACK, [PASS])
    assert stuck.play_as(WHITE, parse_move("e3")) == stuck.play(PASS).play(parse_move("e3"))
    for move, cause in [("pass", "there is a legal"), ("d4", "occupied"), ("a1", "flips no")]:
        with pytest.raises(IllegalMoveError, match=f"illegal move {move} for Black: .*{cause}"):
            Position().play(parse_move(move))
