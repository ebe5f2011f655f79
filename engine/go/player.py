"""The Go player: keeps the search's tree in step with the game, and chooses moves."""

import math
import time
from collections.abc import Callable, Mapping

from ..models.ranker import fill_ranker
from ..native.kernel import Array
from ..search.budget import Budget
from ..search.candidates import Candidate
from ..search.searcher import Searcher, SearcherMaker
from ..search.settings import Settings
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


class GoPlayer:
    def __init__(
        self,
        weights: Mapping[str, Array],
        settings: Settings,
        make_searcher: SearcherMaker = Searcher,
    ) -> None:
        """Make a player, compiling its kernels if the cache lacks them."""
        self._weights = weights
        self.searcher = make_searcher(GO, settings)
        self.configure(settings)
        self.searcher.compile()
        self.verdict(Situation(Position.empty(2)))

    def configure(self, settings: Settings) -> None:
        self.searcher.configure(settings)
        root, priors = self.searcher.root, PRIORS.index(settings["priors"])
        fill_policy(root["policy"], self._weights, settings["playout_temperature"])
        if priors == BY_NETWORK and "network.rows" in self._weights:
            fill_ranker(root["network"], self._weights)
        elif priors != FLAT:
            priors = BY_PATTERNS
            fill_priors(root["policy"], self._weights, settings["prior_temperature"])
        root["priors"], root["prior_sharpness"] = priors, 1 / settings["prior_temperature"]
        root["score_weight"] = settings["score_weight"]
        root["policy"]["good_reply_share"] = settings["good_replies"]
        self.settings, self._is_playing = settings, False
        self._workspace = self.searcher.new_workspace()
        self._loaded: Situation | None = None
        self._kept_verdict: tuple[bytes, Verdict] | None = None

    def load(self, situation: Situation, seconds: float = math.inf) -> None:
        """Make a position the root, keeping what the tree knows of it."""
        self.searcher.advance(self._loaded and situation.moves_since(self._loaded), seconds)
        root, mercy = self.searcher.root, self.settings["mercy"]
        load_root(root, situation)
        root["komi"] += self._extra_komi(situation.position)
        size = situation.position.size
        lead = max(mercy * size**2, 1.25 * size, 11)  # a smaller lead is too often overturned
        root["mercy"] = lead if mercy else NO_MERCY
        self._loaded = situation

    def analyze(
        self, situation: Situation, budget: Budget, interrupted: Callable[[], bool] = lambda: False
    ) -> list[Candidate]:
        """Return the moves, best first."""
        self._set_playing(False, situation.position)
        self.load(situation)
        self._set_ending(False)
        return self.searcher.search(budget, interrupted)

    def choose_move(
        self, situation: Situation, budget: Budget, interrupted: Callable[[], bool] = lambda: False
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
            self.load(situation)
            self._kept_verdict = position.cells, self._judge(position, VERDICT_PLAYOUTS)
        return self._kept_verdict[1]

    def _extra_komi(self, position: Position) -> float:
        return self._is_playing * handicap_komi(position, self.settings["handicap_komi"])

    def _set_playing(self, is_playing: bool, position: Position) -> None:
        """Only play has dynamic komi, so that analysis gives true win rates."""
        before, self._is_playing = self._extra_komi(position), is_playing
        if self._extra_komi(position) != before:
            self._loaded = None

    def _set_ending(self, ending: bool) -> None:
        if ending != self.searcher.root["is_ending"]:
            self.searcher.forget()  # it was grown on other priors and rewards
            self.searcher.root["is_ending"] = ending

    def _judge(self, position: Position, playouts: int) -> Verdict:
        return judge(position, self.searcher.root, *self._workspace, playouts)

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
