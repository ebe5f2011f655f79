"""Daifugo between a person and four of the engine."""

from collections.abc import Iterator

from ....engine.daifugo.player import DaifugoPlayer
from ....engine.daifugo.rules.cards import DAIHINMIN, HEIMIN, SEATS, best_cards, exchange_size
from ....engine.daifugo.rules.moves import GIFT, PASS, cards_of, is_revolution
from ....engine.daifugo.rules.position import Situation
from ....engine.daifugo.self_play import situation_in
from ....engine.errors import InputError
from ....engine.search.levels import LEVELS
from ....protocols.text import counted, table
from ...cli.console import Style
from ..levels import level_budget
from ..session import TerminalGame
from . import series as daifugo_series
from .cards import cards_text, move_text, parse_move
from .series import PERSON, SavedSeries

NAMES = ("You", "Haru", "Natsu", "Aki", "Fuyu")  # by player
CLASSES = ("daifugo", "fugo", "heimin", "hinmin", "daihinmin")
PLACES = ("1st", "2nd", "3rd", "4th", "5th")


class DaifugoGame(TerminalGame):
    game = "daifugo"
    examples = "S5, 9 9, H5 H6 JK, or pass"
    rules = (
        "Be first to shed your cards. Ranks run from 3 up to 2, and the joker is wild. Lead a "
        "card, several of a rank, or three or more in a row of a suit; the others beat it in kind, "
        "or pass until the table is cleared. An 8 clears it at once, and so does the 3 of spades "
        "on a lone joker. Repeating the suits locks them. Four of a rank or five in a row reverse "
        "the ranks. Places earn 5 to 1 points, and in the next game the last two pay their best "
        "cards to the first two."
    )

    def __init__(
        self, series: SavedSeries, level: str, player: DaifugoPlayer, style: Style
    ) -> None:
        self._series, self.level, self._player, self._style = series, level, player, style
        self._has_resigned = False

    @property
    def _seat(self) -> int:
        return self._series.deal.players.index(PERSON)

    def _name(self, seat: int) -> str:
        return NAMES[self._series.deal.players[seat]]

    def _situation(self) -> Situation:
        series = self._series
        return situation_in(series.deal, series.position, series.games - series.deal.number)

    def picture(self) -> str:
        series, style = self._series, self._style
        seats = [(self._seat + step) % SEATS for step in range(SEATS)]
        lines = [style.paint(f"Game {series.deal.number} of {series.games}", "bold")]
        lines.append(table(map(self._row, seats), "<", indent="  "))
        return "\n".join(lines if series.is_over else [*lines, "", *self._cards()])

    def _cards(self) -> Iterator[str]:
        position, style = self._series.position, self._style
        board, is_reversed = position.board, bool(position.board["revolution"])
        if field := int(board["field"]):
            lock = ", and the suits are locked" * bool(board["locked"])
            yield f"To beat:   {move_text(field, style)} by {self._name(board['owner'])}{lock}"
        if is_reversed:
            yield style.paint("Revolution: 3 is the highest.", "yellow")
        yield f"Your hand: {cards_text(position.hands[self._seat], style, is_reversed)}"

    def _row(self, seat: int) -> tuple[str, ...]:
        series, position = self._series, self._series.position
        state = counted(position.counts[seat], "card")
        if seat in position.finishers:
            state = f"out {PLACES[position.finishers.index(seat)]}"
        elif not position.board["awake"] >> seat & 1:
            state += ", passed"
        points = counted(series.points(series.deal.players[seat]), "point")
        return self._name(seat), CLASSES[series.deal.classes[seat]], points, state

    def result(self) -> str | None:
        if self._has_resigned:
            return "You have resigned."
        if not self._series.is_over:
            return None
        points = [self._series.points(player) for player in range(SEATS)]
        place = PLACES[sum(each > points[PERSON] for each in points)]
        shared = "joint " * (points.count(points[PERSON]) > 1)
        return f"You finish {shared}{place}, with {counted(points[PERSON], 'point')}."

    def advance(self) -> str | None:
        if self.result() or self._series.is_persons_choice:
            return None
        move, *others = self._series.position.legal_moves()
        return self._make(self._choose() if others else move)

    def _choose(self) -> int:
        player, level = self._player, LEVELS[self.level]
        if not level.playouts:
            return player.choose_move(self._situation())
        return player.analyze(self._situation(), level_budget(level, player.settings))[0].move

    def _make(self, move: int) -> str:
        series, position = self._series, self._series.position
        seat, name = position.mover, self._name(position.mover)
        news = [self._gift(move) if move & GIFT else f"{name:>5}: {move_text(move, self._style)}"]
        series.play(move)
        if not move & GIFT:
            news += ["Revolution!"] * is_revolution(move)
            if seat in position.finishers:
                news.append(f"Out {PLACES[position.finishers.index(seat)]}!")
            if position.board["field"] == PASS and not position.is_over:
                news.append(self._style.paint("(the table is cleared)", "dim"))
        return "  ".join(news) + (self._standings() if position.is_over else "")

    def _gift(self, move: int) -> str:
        """Tell of a gift and of the tribute that it answers, if the person has a part in them."""
        deal, rich = self._series.deal, self._series.position.mover
        poor = deal.classes.index(DAIHINMIN - deal.classes[rich])
        given = cards_text(cards_of(move), self._style)
        if self._seat == poor:
            return f"You pay {self._tribute(poor)} to {self._name(rich)}, and get {given} back."
        return f"You give {given} to {self._name(poor)}." if self._seat == rich else ""

    def _tribute(self, poor: int, style: Style | None = None) -> str:
        deal = self._series.deal
        cards = best_cards(deal.hands[poor], exchange_size(deal.classes[poor]))
        return cards_text(cards, style or self._style)

    def _standings(self) -> str:
        orders = self._series.orders
        places = ", ".join(f"{PLACES[n]} {NAMES[player]}" for n, player in enumerate(orders[-1]))
        return "\n\n" + self._style.paint(f"Game {len(orders)}: {places}.", "bold") + "\n"

    def prompt(self) -> str:
        series = self._series
        rank = series.deal.classes[self._seat]
        if not series.position.board["owing"] or rank >= HEIMIN:
            return "Your play" if series.position.board["field"] else "Your lead"
        poor, count = series.deal.classes.index(DAIHINMIN - rank), exchange_size(rank)
        paid = self._tribute(poor, Style(plain=self._style.plain))
        return f"{self._name(poor)} paid you {paid}. Give back {counted(count, 'card')}"

    def _rule(self) -> str:
        board = self._series.position.board
        if board["owing"]:
            return f"give {counted(exchange_size(board['classes'][self._seat]), 'card')}"
        if not board["field"]:
            return "lead one card, several of a rank, or three or more in a row of a suit"
        lock = ", in the same suits" * bool(board["locked"])
        return f"beat {move_text(int(board['field']), Style())} with as many cards{lock}, or pass"

    def play(self, text: str) -> str:
        position = self._series.position
        hand = position.hands[self._seat]
        return self._make(parse_move(text, hand, position.legal_moves(), self._rule()))

    def legal_moves(self) -> list[str]:
        style = Style(plain=self._style.plain)
        return [move_text(move, style) for move in self._series.position.legal_moves()]

    def hint(self) -> str:
        return f"  Try {move_text(self._player.choose_move(self._situation()), self._style)}"

    def undo(self) -> None:
        old = self._series
        if self._has_resigned:
            self._has_resigned = False
        elif old.choices:
            self._series = SavedSeries(old.seed, old.games, old.moves[: old.choices[-1]])
        else:
            raise InputError("there is no move of yours to take back")

    def resign(self) -> None:
        self._has_resigned = True

    def saved(self) -> bytes:
        return daifugo_series.write(self._series, self.level)
