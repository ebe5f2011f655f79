"""Games between players in one process, with no sockets."""

from collections.abc import Iterator, Sequence

from .player import DaifugoPlayer
from .rules.cards import DAIHINMIN, SEATS
from .rules.moves import GIFT, cards_of
from .rules.position import Example, Position, Situation
from .rules.series import Deal, Played, Series


def situation_in(deal: Deal, position: Position, games_left: int = 0) -> Situation:
    """Return what the mover knows in a game that began before the exchange."""
    seat = position.mover
    pair = (deal.classes[seat], DAIHINMIN - deal.classes[seat])
    gifts = (move for giver, move in position.turns[:2] if deal.classes[giver] in pair)
    gift = sum(cards_of(move) for move in gifts if move & GIFT)
    tribute = deal.hands[seat] & ~int(position.start["hands"][seat])
    return Situation(position, deal.players, games_left, gift, tribute)


def play_game(
    players: Sequence[DaifugoPlayer], deal: Deal, games_left: int
) -> tuple[Played, Example]:
    position = deal.position()
    while not position.is_over:
        move, *others = position.legal_moves()
        if others:
            player = players[deal.players[position.mover]]
            move = player.choose_move(situation_in(deal, position, games_left))
        position.play(move)
    order = tuple(deal.players[seat] for seat in position.finishers)
    return Played(deal, position.turns, order), position.example()


def play_series(
    players: Sequence[DaifugoPlayer], series: Series, games: int
) -> Iterator[tuple[Played, Example]]:
    """One object may serve as several players, so none of them reviews the games."""
    order = tuple(range(SEATS))
    for number in range(1, games + 1):
        game, example = play_game(players, series.deal(number, order), series.games_left(number))
        order = game.order
        yield game, example
