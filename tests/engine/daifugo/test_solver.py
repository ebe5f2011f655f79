"""Forced wins and the endgame, as the player lists them, beside exhaustive searches."""

import pytest

from sakiyomi.engine.daifugo.rules.moves import PASS
from sakiyomi.engine.daifugo.rules.position import Position
from sakiyomi.engine.daifugo.rules.variants import NO_JOKER_CUT, NO_RUNS
from sakiyomi.protocols.records.daifugo import play_text
from support.daifugo import daifugo_player, position_of, random_positions


def after(position, move):
    child = Position(position.hands, mover=0)
    child.board = position.board.copy()
    child.play(move)
    return child


def wins(position, seat, known):
    """Say whether `seat` goes out next, whatever all the others do."""
    if not position.counts[seat]:
        return True
    key = position.board.tobytes()
    if key not in known:
        results = (
            (child := after(position, move)).counts.count(0) - (not child.counts[seat])
            == position.counts.count(0)
            and wins(child, seat, known)
            for move in position.legal_moves()
        )
        known[key] = (any if position.mover == seat else all)(results)
    return known[key]


def test_a_forced_win_is_never_answered():
    player, found = daifugo_player("light", forced_wins=True), 0
    for seed in range(150):
        for position in random_positions(seed):
            if len(position.legal_moves()) == 1 or len(player.ranked_moves(position)) > 1:
                continue
            seat, line, found = position.mover, position, found + 1
            while line.counts[seat]:
                if line.mover == seat:
                    (move,) = player.ranked_moves(line)
                else:
                    (move,) = line.legal_moves()
                    assert move == PASS
                line = after(line, move)
    assert found > 500


@pytest.mark.parametrize(
    ("hands", "first"),
    [
        ("S4S8S2 H5 H6 H7 HA", {"S8", "S2"}),
        ("S4S2 H5 H6 H7 JK", None),  # the joker beats the 2
        ("S4HAJK H5D5 H6 H7 S3S2", {"sAHA", "HAdA", "HAcA"}),
        ("S3S9H9D9C9HK H5 H6 H7 HA", {"S9H9D9C9", "S9H9", "S9H9D9"}),
        ("S4S5S6H2 H4H5H6H7 D7D9DTDJ C3 CA", {"H2"}),  # the sequence comes last
    ],
)
def test_forced_wins(hands, first):
    moves = daifugo_player("light", forced_wins=True).ranked_moves(position_of(hands))
    assert len(moves) == 1 and play_text(moves[0]) in first if first else len(moves) > 1


@pytest.mark.parametrize(
    ("hands", "variant"),
    [
        ("S4S5S6H2 H4H5 H6 H7 HA", NO_RUNS),
        ("S6S7JKC4 H9HTHJ D9DTDJ C9 SA", NO_JOKER_CUT),
    ],
)
def test_a_forced_win_may_not_hold_under_a_variant(hands, variant):
    player, position = daifugo_player("light", forced_wins=True), position_of(hands)
    (standard,) = player.ranked_moves(position)
    position.board["variants"] = variant
    assert player.ranked_moves(position) != [standard]


def test_the_endgame_is_solved_exactly():
    player, verdicts = daifugo_player("light", endgame=True), []
    for seed in range(120):
        known = {}
        for position in random_positions(seed):
            counts, seat = position.counts, position.mover
            if counts.count(0) == 3 and sum(counts) <= 8 and len(position.legal_moves()) > 1:
                moves = player.ranked_moves(position)
                verdicts.append(wins(position, seat, known.setdefault(seat, {})))
                assert verdicts[-1] == (len(moves) == 1)
                assert not verdicts[-1] or wins(after(position, moves[0]), seat, known[seat])
    assert verdicts.count(True) > 100 and verdicts.count(False) > 30
