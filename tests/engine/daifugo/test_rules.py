"""The move generator beside a slow twin. The referee's test holds both to the official server."""

from itertools import combinations

import pytest

from sakiyomi.engine.daifugo.rules.cards import DECK, JOKER, places_of
from sakiyomi.engine.daifugo.rules.generation import MAX_PLAYS
from sakiyomi.engine.daifugo.rules.moves import LONE_JOKER, NO_MOVE, PASS, cards_of, play_of
from sakiyomi.engine.daifugo.rules.position import NO_CLASSES
from sakiyomi.engine.daifugo.rules.series import Series
from sakiyomi.protocols.records.daifugo import play_text
from support.daifugo import position_of, random_positions

RANKS = "-3456789TJQKA2+"


def every_play(hand):
    cards = [1 << place for place in places_of(hand & ~JOKER)]
    jokers = [0, *(1 << place for place in range(61) if hand & JOKER)]
    lines = [15 << 4 * column for column in range(15)] + [int("1" * 15, 16) << s for s in range(4)]
    plays = {LONE_JOKER} if hand & JOKER else set()
    for line in lines:
        held = [card for card in cards if card & line]
        for size in range(1, len(held) + 1):
            for chosen in combinations(held, size):
                plays |= {play_of(sum(chosen), j) for j in jokers if j & line or j in (0, JOKER)}
    return plays - {NO_MOVE}


def beats(play, field, revolution, locked):
    """Judge by the plays' texts alone."""
    if "JK" in (play, field):
        return play == "S3" if field == "JK" else len(field) == 2
    new, old = ({RANKS.index(rank) for rank in text[1::2]} for text in (play, field))
    if len(play) != len(field) or len(new) != len(old):
        return False
    if locked and set(play[::2].upper()) != set(field[::2].upper()):
        return False
    return max(new) < min(old) if revolution else min(new) > max(old)


def test_the_moves_are_those_of_a_slow_generator():
    for seed in range(40):
        for position in random_positions(seed):
            board, hand, moves = (
                position.board,
                position.hands[position.mover],
                position.legal_moves(),
            )
            assert len(set(moves)) == len(moves)
            assert sum(position.hands) == board["live"]
            assert [hand.bit_count() for hand in position.hands] == position.counts
            if board["owing"]:
                size = 2 - board["classes"][position.mover]
                gifts = combinations([1 << place for place in places_of(hand)], size)
                assert set(map(cards_of, moves)) == set(map(sum, gifts))
            elif board["field"] == PASS:
                assert set(moves) == every_play(hand)
            else:
                state = play_text(int(board["field"])), board["revolution"], board["locked"]
                answers = {play for play in every_play(hand) if beats(play_text(play), *state)}
                assert set(moves) == answers | {PASS}
        assert sorted(position.finishers) == list(range(5))


def test_the_hand_with_the_most_plays_fits():
    position = position_of("S4S5S6S7S8S9STSJSQSKJK H3 H4 H5 H6")
    assert set(position.legal_moves()) == every_play(position.hands[0])
    assert len(position.legal_moves()) == 287 <= MAX_PLAYS


@pytest.mark.parametrize(
    ("plays", "answers"),
    [
        (["H5H6H7"], {"P", "S8S9ST", "s8S9ST", "S8s9ST", "S8S9sT", "S9STsJ"}),
        (["S7H7D7C7"], {"P"}),
        (["H9", "JK", "P", "P"], {"P", "S3"}),
        (["H9", "P", "HJ", "P"], {"P", "HK"}),
    ],
)
def test_answers(plays, answers):
    position = position_of("H5H6S7H7D7C7H9 S8S9STJK HJC4 D4 S3HKCK", *plays)
    assert set(map(play_text, position.legal_moves())) == answers


def test_a_series_turns_seats_and_classes():
    series, order = Series(7, class_period=4, seat_period=3), (3, 1, 4, 0, 2)
    deals = [series.deal(number, order) for number in range(1, 10)]
    assert [deal.number for deal in deals if deal.classes == NO_CLASSES] == [1, 5, 9]
    assert deals[0].players == deals[2].players != deals[3].players == deals[5].players
    assert deals[1].by_player(deals[1].classes) == [3, 1, 4, 0, 2]
    assert all(sum(deal.hands) == DECK for deal in deals)
    first = deals[1].classes.index(0)
    assert [deals[1].hands[(first + i) % 5].bit_count() for i in range(5)] == [11, 11, 11, 10, 10]
