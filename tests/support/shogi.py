"""Shogi positions, players and data."""

import lzma
import random
from functools import cache

import cshogi
import numpy as np

from sakiyomi.engine.games import load_weights_of
from sakiyomi.engine.native.kernel import new_record
from sakiyomi.engine.search.settings import Settings
from sakiyomi.engine.shogi.board.board import fill_board, set_up
from sakiyomi.engine.shogi.game import STATE
from sakiyomi.engine.shogi.player import ShogiPlayer
from sakiyomi.engine.shogi.rules.notation import move_name, parse_move
from sakiyomi.engine.shogi.rules.sfen import START, write_sfen
from sakiyomi.engine.shogi.settings import PRESETS, SETTINGS
from support.outside import shared

MOST_MOVES = "R8/2K1S1SSk/4B4/9/9/9/9/9/1L1L1L3 b RBGSNLP3g3n17p 1"
MATE_IN_1 = "4k4/9/4P4/9/9/9/9/9/9 b G 1"
MATE_IN_3 = "3sks3/9/4S4/9/9/8B/9/9/9 b S2rb4g4n4l18p 1"
MATE_IN_19 = "4+B2n1/7k1/6pp1/7gp/4P3P/9/9/9/9 b RBSNr3g3s2n4l13p 1"
MATED = "4k4/4G4/4P4/9/9/9/9/9/4K4 w - 1"
ENTERED = "RRBBKGGGG/SS7/9/9/9/9/9/9/4k4 b 2P 1"  # 28 points
# White has 18 points, and gave a rook and a bishop.
TWO_PIECES_GIVEN = "9/9/K8/9/9/9/4+p+p+p+p+p/3ss1gg1/1+l2k4 w RB2G2S2N3L7P2n6p 1"


@cache
def shipped():
    return load_weights_of("shogi")


def shogi_player(preset="best", **changes):
    values = PRESETS[preset] | {"threads": 1, "seed": 1, "memory": 32} | changes
    return ShogiPlayer(shipped(), Settings(SETTINGS, values))


def oracle(position):
    return cshogi.Board(write_sfen(position))


def random_positions(seed, plies=150):
    """Yield each position of a game of cshogi's random moves, with cshogi's board."""
    rng, position, board = random.Random(seed), START, cshogi.Board()
    for _ in range(plies):
        yield position, board
        if not (moves := list(board.legal_moves)):
            return
        move = rng.choice(moves)
        board.push(move)
        position = position.play(parse_move(cshogi.move_to_usi(move)))


def packed_game(seed, plies):
    """Yield a random game as cshogi packs it. The score counts the hands."""
    for _, board in random_positions(seed, plies):
        record, held = np.zeros(1, cshogi.PackedSfenValue), board.pieces_in_hand
        board.to_psfen(record["sfen"][0])
        record["score"] = 300 * (sum(held[board.turn]) - sum(held[1 - board.turn]))
        record["move"] = cshogi.move16_to_psv(cshogi.move16(max(board.legal_moves, default=0)))
        yield record.tobytes()


def state_at(position):
    state = new_record(STATE)
    fill_board(state["frames"][0]["board"], position)
    set_up(state["frames"][0]["board"])
    return state


def generated(generator, position):
    frame = state_at(position)["frames"][0]
    return sorted(map(move_name, frame["moves"][: generator(frame)].tolist()))


def rows(name):
    with lzma.open(shared(f"data/shogi/{name}.xz"), "rt") as file:
        return [line.rstrip("\n").split("\t") for line in file]
