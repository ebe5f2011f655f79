"""The tournament client: one connection, and one match."""

from collections.abc import Callable
from itertools import count

from ...engine.daifugo.cards import SEATS
from ...engine.daifugo.moves import PASS, cards_of
from ...engine.daifugo.player import DaifugoPlayer
from ...engine.daifugo.position import NO_CLASSES
from ...engine.errors import InputError
from ..records.daifugo import cards_text, game_line, turns_text
from . import tables
from .link import Link, LinkLost
from .log import Log
from .picture import Picture

USUAL_CLASS_PERIOD = 100  # the server doesn't tell, so this holds until a reset shows otherwise


class Client:
    def __init__(
        self, link: Link, player: DaifugoPlayer, log: Log, warn: Callable[[str], None]
    ) -> None:
        self._link, self._player, self._log, self._warn = link, player, log, warn
        self._picture: Picture | None = None
        self._last_reset, self._class_period = 1, USUAL_CLASS_PERIOD
        self.games = self.refusals = 0
        self.places = [0] * SEATS  # how often it took each; a stalemate may leave it unknown

    def play_match(self, name: str) -> None:
        """Raises InputError, naming the game and the cause, if the match ends early."""
        place = "the handshake"
        try:
            self._link.send(tables.hello(name))
            me = self._link.read_number()
            if not 0 <= me < SEATS:
                raise LinkLost(f"the player number is {me}; is this a UECda server?")
            self._log.add(f"# player {me}\n")
            for number in count(1):
                place = f"game {number}"
                if self._play_game(me, number) == tables.MATCH_OVER:
                    return
        except LinkLost as error:
            raise InputError(f"{place}: {error}") from error
        except InputError as error:
            raise InputError(f"{place}: the server sent what no game could: {error}") from error
        finally:
            if self._picture:
                self._log_unfinished(self._picture, f"{place} was cut short")

    def _play_game(self, me: int, number: int) -> int:
        link = self._link
        picture = Picture(me, link.read_table(), lambda text: self._warn(f"Game {number}: {text}"))
        self._picture = picture
        games_left = self._games_left(number, picture.classes == NO_CLASSES)
        if picture.gives:
            gift = self._player.choose_move(picture.situation(games_left))
            picture.gift = cards_of(gift)
            link.send(tables.gift_table(gift))
        end = tables.GOES_ON
        while end == tables.GOES_ON:
            move = PASS
            if picture.see_turn(link.read_table()):
                move = self._player.choose_move(picture.situation(games_left))
                link.send(tables.play_table(move))
                self._read_one_of("an answer to a play", tables.ACCEPTED, tables.NOT_ACCEPTED)
            picture.see_field(link.read_table(), move)
            end = self._read_one_of("an end flag", *tables.ENDS)
        self._picture = None
        self._finish(picture, number)
        return end

    def _games_left(self, number: int, is_reset: bool) -> int:
        if is_reset and number > self._last_reset:
            self._last_reset, self._class_period = number, number - self._last_reset
        return (self._last_reset - 1 - number) % self._class_period

    def _read_one_of(self, what: str, *allowed: int) -> int:
        number = self._link.read_number()
        if number not in allowed:
            raise InputError(f"{number} as {what}")
        return number

    def _finish(self, picture: Picture, number: int) -> None:
        self.games += 1
        self.refusals += picture.refusals
        if picture.seat in (finishers := picture.position.finishers):
            self.places[finishers.index(picture.seat)] += 1
        if not (finished := picture.finished(number)):
            return self._log_unfinished(picture, f"game {number} did not show every hand")
        game, position = finished
        gift = f" # gift {cards_text(picture.gift)}" if picture.gift else ""
        self._log.add(f"{game_line(game).rstrip()}{gift}\n")
        self._player.review(position.example(), picture.players, picture.seat)

    def _log_unfinished(self, picture: Picture, why: str) -> None:
        hand = cards_text(int(picture.position.start["hands"][picture.seat]))
        self._log.add(f"# {why}: {hand}|{turns_text(picture.players, picture.position.turns)}\n")
