"""The Daifugo player: shows the search what it may know, and decides how long it runs."""

import math
from collections.abc import Sequence
from statistics import NormalDist

from ..errors import InputError
from ..player import Interrupted, Player, never
from ..search.budget import Budget, plan
from ..search.candidates import Candidate
from .evaluation.evidence import gather
from .evaluation.imitation import Opponents
from .evaluation.rewards import HORIZON, place_rewards
from .game import DAIFUGO, KERNEL_SETTINGS, OWN_ROW, list_moves
from .rules.cards import SEATS
from .rules.position import Example, Position, Situation
from .rules.series import Series

ROUNDS = 24  # of the `effort`, after each of which the search may stop
# About the deviation that a playout adds to the gap between two moves of middling value, counting
# the correlation of successive deals.
SPREAD = 0.26
_NORMAL = NormalDist()


def _regret(best: Candidate, other: Candidate, stake: float) -> float:
    """Return what is lost on average by playing `best`, in case `other` is better after all."""
    share = min(max((best.value + other.value) / 2 / stake, 0.02), 0.98)
    deviation = 2 * SPREAD * stake * math.sqrt(share * (1 - share))  # a sure result has none
    error = deviation * math.sqrt(1 / best.visits + 1 / other.visits)
    lead = (best.value - other.value) / error
    return error * (_NORMAL.pdf(lead) - lead * _NORMAL.cdf(-lead))


class DaifugoPlayer(Player[Situation]):
    game = DAIFUGO

    @property
    def description(self) -> str:
        return "playouts of a learned policy" if self.searches else "a learned policy alone"

    def _fill_settings(self) -> None:
        root, settings, weights = self.searcher.root, self.settings, self.weights
        if settings["depth_limit"] != 1:
            raise InputError("depth_limit must be 1 in Daifugo: deals share only the first move")
        self.reseed(settings["seed"])  # like the opponents' models, the streams start over
        self._rewards = place_rewards(weights["class_changes"])
        root["weights"][:OWN_ROW], root["weights"][OWN_ROW] = weights["model"], weights["policy"]
        self.policy = root["weights"][OWN_ROW]  # training changes it in place
        for name in KERNEL_SETTINGS:
            root[name] = settings[name]
        self.opponents = Opponents(root["weights"][:OWN_ROW], settings["modelling"])
        self.searches = any(settings[name] for name in ("effort", "playouts", "seconds"))

    def _compile(self) -> None:
        deal = Series(0).deal(1, ())
        position = deal.position()
        self.load(Situation(position, deal.players))
        self.ranked_moves(position)
        self.review(position.example(), deal.players, 0)
        position.play(position.legal_moves()[0])
        position.replay([])
        if self.searches:
            super()._compile()

    def seat(self, players: Sequence[int], own_seat: int, games_left: int) -> None:
        """Tell the playouts who sits where, and what is at stake."""
        root = self.searcher.root
        root["rows"] = players if self.settings["modelling"] else 0  # one row suits the cache
        root["temperatures"] = self.opponents.temperatures[list(players)]
        root["rows"][own_seat] = OWN_ROW
        root["temperatures"][own_seat] = self.settings["own_temperature"]
        root["rewards"] = self._rewards[min(games_left, HORIZON) * self.settings["value_classes"]]

    def _fill_situation(self, situation: Situation) -> None:
        root, position = self.searcher.root, situation.position
        self.seat(situation.players, position.mover, situation.games_left)
        root["serial"] += 1
        root["board"] = position.board
        root["board"]["hands"][[seat != position.mover for seat in range(SEATS)]] = 0
        gather(root["evidence"], root["board"], situation)

    def ranked_moves(self, position: Position) -> list[int]:
        """Return the moves in the policy's order, or only one that is sure to win."""
        root = self.searcher.root
        root["rows"][position.mover], self._state["board"] = OWN_ROW, position.board
        count = list_moves(root, self._state, self._sim)
        return self._sim["moves"][(-self._sim["priors"][:count]).argsort(kind="stable")].tolist()

    def choose_move(
        self, situation: Situation, budget: Budget | None = None, interrupted: Interrupted = never
    ) -> int:
        """Return a legal play, pass or gift. Without a budget, the settings limit the search."""
        position, settings = situation.position, self.settings
        moves = self.ranked_moves(position)
        is_searched = settings["search_gifts"] or not position.board["owing"]
        if len(moves) == 1 or not (
            (budget or self.searches) and is_searched and situation.is_tracked
        ):
            return moves[0]
        if budget or settings["playouts"] or settings["seconds"]:
            return self.analyze(situation, budget or plan(settings, None, 1), interrupted)[0].move
        self.load(situation)
        return self._search_until_clear(len(position.finishers), interrupted)

    def _search_until_clear(self, best_place: int, interrupted: Interrupted) -> int:
        """Stop once the expected regret is worth less than the playouts spent so far.

        Their price is such that two equal moves, with every place at stake, get `effort` of them.
        """
        effort, rewards = self.settings["effort"], self.searcher.root["rewards"]
        price = 2 * SPREAD * _NORMAL.pdf(0) * effort**-1.5
        stake, playouts, spent = max(rewards[best_place], 1e-6), math.ceil(effort / ROUNDS), 0
        while True:
            best, *others = self.searcher.search(Budget(playouts))
            spent += playouts
            regrets = (_regret(best, other, stake) for other in others if other.visits)
            if max(regrets, default=0) < price * spent or interrupted():
                return best.move

    def review(self, game: Example, players: Sequence[int], own_seat: int) -> None:
        """Learn from a finished game, if opponents are modelled."""
        if self.settings["modelling"]:
            self.opponents.learn(game, players, own_seat)
