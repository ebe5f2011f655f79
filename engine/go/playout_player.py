"""The Go player that judges positions by playouts."""

import time

from ..search.budget import Budget
from .evaluation.ownership import own_by_playouts
from .evaluation.playout import NO_MERCY
from .game import BY_NETWORK, BY_PATTERNS, FLAT, GO, load_policy, load_root
from .player import GoPlayer
from .rules.handicap import handicap_komi
from .rules.points import WHITE
from .rules.position import Position
from .rules.situation import Situation
from .rules.verdict import Verdict, verdict_of

GLANCE_PLAYOUTS, VERDICT_PLAYOUTS = 24, 1000


class PlayoutPlayer(GoPlayer):
    game = GO
    _was_playing = False

    @property
    def description(self) -> str:
        priors = {FLAT: "no priors", BY_PATTERNS: "patterns", BY_NETWORK: "a move ranker"}
        return f"playouts and {priors[int(self.searcher.root['priors'])]}"

    def _compile(self) -> None:
        super()._compile()
        self.verdict(Situation(Position.empty(2)))

    def _fill_settings(self) -> None:
        super()._fill_settings()
        load_policy(self.searcher.root, self.weights, self.settings)

    def _fill_situation(self, situation: Situation) -> bool:
        root, mercy, size = self.searcher.root, self.settings["mercy"], situation.position.size
        load_root(root, situation)
        lead = max(mercy * size**2, 1.25 * size, 11)  # a smaller lead is too often overturned
        root["mercy"] = lead if mercy else NO_MERCY
        was_playing, self._was_playing = self._was_playing, self._color is not None
        extra_komi = self._dynamic_komi(situation.position)
        root["komi"] += extra_komi * self._was_playing
        return extra_komi != 0 and was_playing != self._was_playing

    def _dynamic_komi(self, position: Position) -> float:
        return handicap_komi(position, self.settings["handicap_komi"])

    def _may_resign(self, position: Position) -> bool:
        return position.to_move == WHITE or self._dynamic_komi(position) <= 0

    def estimate(self, situation: Situation, playouts: int) -> Verdict:
        self.load(situation)
        return self._judge(situation.position, playouts)

    def _final_verdict(self, situation: Situation) -> Verdict:
        return self._reread(situation.position, self.estimate(situation, VERDICT_PLAYOUTS))

    def _judge(self, position: Position, playouts: int) -> Verdict:
        owned = own_by_playouts(self.searcher.root, self._state, self._sim, playouts)
        return verdict_of(position, *owned, is_glance=playouts <= GLANCE_PLAYOUTS)

    def _verdict_if_ending(self, situation: Situation, budget: Budget) -> Verdict | None:
        position, started = situation.position, time.perf_counter()
        glance = self._judge(position, GLANCE_PLAYOUTS)
        if glance.unsettled > position.size:
            return glance
        affordable = GLANCE_PLAYOUTS * budget.seconds / 3 / (time.perf_counter() - started)
        playouts = int(min(affordable, VERDICT_PLAYOUTS / 2))
        return self._judge(position, playouts) if playouts > GLANCE_PLAYOUTS else glance
