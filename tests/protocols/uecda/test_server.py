"""The referee, and with it the rules, held to recordings of the official server."""

from sakiyomi.engine.daifugo.rules.cards import DAIHINMIN, DECK, HEIMIN, best_cards
from sakiyomi.engine.daifugo.rules.position import NO_CLASSES
from sakiyomi.engine.daifugo.rules.series import Deal
from sakiyomi.protocols.uecda.server import Conduct, Referee
from sakiyomi.protocols.uecda.tables import read_hand, read_status
from support.uecda import RECORDINGS, Playback, recording, sent_by


def recorded_deal(number, messages):
    tables = [data for _, _, kind, data in messages if kind == "deal"]
    status = read_status(tables[0])
    hands = [read_hand(tables[player]) for player in status.players]
    classes = tuple(status.classes[player] for player in status.players)
    for seat, rank in enumerate(classes):
        if rank > HEIMIN:
            hands[classes.index(DAIHINMIN - rank)] ^= best_cards(hands[seat], rank - HEIMIN)
    assert sum(hands) == DECK
    return Deal(number, status.players, classes if any(classes) else NO_CLASSES, tuple(hands))


def test_every_recorded_message_is_reproduced():
    conduct, games = [Conduct() for _ in range(5)], 0
    for name in RECORDINGS:
        for number, messages in enumerate(recording(name), 1):
            links = [Playback(sent_by("client", player, messages)) for player in range(5)]
            referee = Referee(links, conduct, recorded_deal(number, messages))
            referee.play(number == len(recording(name)), list.reverse)
            for player, link in enumerate(links):
                expected = b"".join(sent_by("server", player, messages))
                assert b"".join(link.sent) == expected, f"{name}, game {number}, player {player}"
                assert not link.waiting
            games += 1
    assert games == 300
    assert sum(each.refused for each in conduct) == 685 + 25  # plays and gifts
