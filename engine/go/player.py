"""The Go player: chooses moves, knows when to pass, and says which stones are dead."""

import time

from ..models.ranker import fill_ranker
from ..player import ALL_MOVES, Interrupted, Player, RootMoves, never
from ..search.budget import Budget
from ..search.candidates import Candidate
from .evaluation.ownership import Verdict, judge
from .evaluation.playout import NO_MERCY
from .evaluation.tables import fill_policy, fill_priors
from .game import BY_NETWORK, BY_PATTERNS, FLAT, GO, load_root
from .passing import is_ending, is_hopeless, settle_move
from .rules.handicap import handicap_komi
from .rules.points import BLACK, PASS, RESIGN
from .rules.position import Position
from .rules.situation import Situation
from .settings import PRIORS

GLANCE_PLAYOUTS, VERDICT_PLAYOUTS = 24, 1000


class GoPlayer(Player[Situation]):
    game = GO

    @property
    def description(self) -> str:
        priors = {FLAT: "no priors", BY_PATTERNS: "patterns", BY_NETWORK: "a small policy network"}
        return f"playouts and {priors[int(self.searcher.root['priors'])]}"

    def _compile(self) -> None:
        super()._compile()
        self.verdict(Situation(Position.empty(2)))

    def _fill_settings(self) -> None:
        settings = self.settings
        root, priors = self.searcher.root, PRIORS.index(settings["priors"])
        fill_policy(root["policy"], self.weights, settings["playout_temperature"])
        if priors == BY_NETWORK and "network.rows" in self.weights:
            fill_ranker(root["network"], self.weights)
        elif priors != FLAT:
            priors = BY_PATTERNS
            fill_priors(root["policy"], self.weights, settings["prior_temperature"])
        root["priors"], root["prior_sharpness"] = priors, 1 / settings["prior_temperature"]
        root["score_weight"] = settings["score_weight"]
        root["policy"]["good_reply_share"] = settings["good_replies"]
        self._is_playing = False
        self._kept_verdict: tuple[bytes, Verdict] | None = None

    def _fill_situation(self, situation: Situation) -> None:
        root, mercy = self.searcher.root, self.settings["mercy"]
        load_root(root, situation)
        root["komi"] += self._extra_komi(situation.position)
        size = situation.position.size
        lead = max(mercy * size**2, 1.25 * size, 11)  # a smaller lead is too often overturned
        root["mercy"] = lead if mercy else NO_MERCY

    def analyze(
        self,
        situation: Situation,
        budget: Budget,
        interrupted: Interrupted = never,
        moves: int = 1,
        *,
        only: RootMoves = ALL_MOVES,
    ) -> list[Candidate]:
        self._set_playing(False, situation.position)
        self._set_ending(False)
        return super().analyze(situation, budget, interrupted, moves, only=only)

    def choose_move(
        self, situation: Situation, budget: Budget, interrupted: Interrupted = never
    ) -> int:
        """Return a point, PASS or RESIGN for the side to move."""
        started, position = time.perf_counter(), situation.position
        self._set_playing(True, position)
        self.load(situation, budget.seconds)
        verdict = self._verdict_if_ending(position, budget)
        self._set_ending(is_ending(situation, verdict))
        moves = self.searcher.search(budget, interrupted, started)
        move = settle_move(situation, verdict, moves)
        if move == PASS and verdict and verdict.playouts > GLANCE_PLAYOUTS:
            # The status list that follows must not contradict the verdict that made us pass.
            self._kept_verdict = position.cells, verdict
        is_scored = move == PASS and position.passes > 0
        is_burdened = position.to_move == BLACK and self._extra_komi(position) > 0
        if not (is_scored or is_burdened) and is_hopeless(position, moves, self.settings["resign"]):
            return RESIGN
        return move

    def verdict(self, situation: Situation) -> Verdict:
        """Return the ownership, and which stones are dead or in seki."""
        position = situation.position
        if self._kept_verdict is None or self._kept_verdict[0] != position.cells:
            self._kept_verdict = position.cells, self.estimate(situation, VERDICT_PLAYOUTS)
        return self._kept_verdict[1]

    def estimate(self, situation: Situation, playouts: int) -> Verdict:
        """Return a fresh verdict, from so many playouts."""
        self.load(situation)
        return self._judge(situation.position, playouts)

    def reseed(self, seed: int | None) -> None:
        super().reseed(seed)
        self._kept_verdict = None

    def _extra_komi(self, position: Position) -> float:
        return self._is_playing * handicap_komi(position, self.settings["handicap_komi"])

    def _set_playing(self, is_playing: bool, position: Position) -> None:
        """Only play has dynamic komi, so that analysis gives true win rates."""
        before, self._is_playing = self._extra_komi(position), is_playing
        if self._extra_komi(position) != before:
            self._loaded = None

    def _set_ending(self, ending: bool) -> None:
        if ending != self.searcher.root["is_ending"]:
            self.forget()  # it was grown on other priors and rewards
            self.searcher.root["is_ending"] = ending

    def _judge(self, position: Position, playouts: int) -> Verdict:
        return judge(position, self.searcher.root, self._state, self._sim, playouts)

    def _verdict_if_ending(self, position: Position, budget: Budget) -> Verdict | None:
        """Judge the position if it may be over, in at most a third of the move's time."""
        if not position.passes and len(position.stones()) < position.size**2 / 4:
            return None
        started = time.perf_counter()
        glance = self._judge(position, GLANCE_PLAYOUTS)
        if glance.unsettled > position.size:
            return glance
        affordable = GLANCE_PLAYOUTS * budget.seconds / 3 / (time.perf_counter() - started)
        playouts = int(min(affordable, VERDICT_PLAYOUTS / 2))
        return self._judge(position, playouts) if playouts > GLANCE_PLAYOUTS else glance
