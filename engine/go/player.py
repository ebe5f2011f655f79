"""What Go's players share, whether they judge by playouts or by a network: ending the game."""

import time
from abc import abstractmethod
from collections.abc import Hashable

from ..player import ALL_MOVES, Interrupted, Player, RootMoves, never
from ..search.budget import Budget
from ..search.candidates import Candidate
from ..search.levels import BEST
from .counting.life import read_life
from .counting.reading import Reader
from .levels import GLANCE, hasty_move, lost_points
from .passing import is_ending, is_hopeless, is_young, settle_move
from .rules.points import BLACK, PASS, RESIGN, WHITE
from .rules.position import Position
from .rules.situation import Situation
from .rules.verdict import Verdict

OPENING_ROWS = 1.5  # the opening lasts for as many stones as so many rows hold


def _terms(situation: Situation, to_move: int) -> Hashable:
    """Return all that a verdict depends on."""
    return situation.position.cells, to_move, situation.offset, situation.rules


class GoPlayer(Player[Situation]):
    _kept_verdicts: dict[Hashable, Verdict]  # of one board, by `_terms`
    _glanced: list[float]  # the ownership before a hasty level's move
    _color: int | None = None  # ours in a game; only play allows for a handicap, analysis is true

    @property
    def uses_playouts(self) -> bool:
        """Whether it judges by playouts, and not by a network."""
        return not self.game.has_lead

    @abstractmethod
    def estimate(self, situation: Situation, playouts: int) -> Verdict:
        """Return a quick verdict, from at most so many playouts."""

    @abstractmethod
    def _final_verdict(self, situation: Situation) -> Verdict: ...

    @abstractmethod
    def _verdict_if_ending(self, situation: Situation, budget: Budget) -> Verdict | None:
        """Judge the loaded position if it may be over, in a small part of the move's time."""

    def _is_ending(self, situation: Situation, verdict: Verdict | None) -> bool:
        return is_ending(situation, verdict)

    def _may_resign(self, position: Position) -> bool:
        return True

    def verdict(self, situation: Situation) -> Verdict:
        """Return the ownership, and which stones are dead or in seki."""
        terms = _terms(situation, situation.position.to_move)
        if terms not in self._kept_verdicts:
            self._kept_verdicts = {terms: self._final_verdict(situation)}
        return self._kept_verdicts[terms]

    def score(self, situation: Situation) -> float:
        """Return Black's margin, if the game ended here."""
        verdict = self.verdict(situation)
        return situation.score(verdict.dead, verdict.seki, verdict.ownership)

    def analyze(
        self,
        situation: Situation,
        budget: Budget,
        interrupted: Interrupted = never,
        moves: int = 1,
        *,
        only: RootMoves = ALL_MOVES,
    ) -> list[Candidate]:
        self._color = None
        self._set_ending(False)
        return super().analyze(situation, budget, interrupted, moves, only=only)

    def choose_move(
        self,
        situation: Situation,
        budget: Budget,
        interrupted: Interrupted = never,
        *,
        only: RootMoves = ALL_MOVES,
    ) -> int:
        """Return a point, PASS or RESIGN for the side to move.

        A hasty level plays on to the count, which its opponent may yet lose, but tries no swindles.
        """
        started, position = time.perf_counter(), situation.position
        self._color, haste = position.to_move, (budget.level or BEST).haste
        if haste:
            self._glanced = self.estimate(situation, GLANCE).ownership
            lost = [] if is_young(position) else lost_points(situation, self._glanced)
            only = only._replace(avoided=[*only.avoided, *lost])
        self.load(situation, budget.seconds, only)
        verdict = None if is_young(position) else self._verdict_if_ending(situation, budget)
        self._set_ending(self._is_ending(situation, verdict))
        moves = self.searcher.search(budget, interrupted, started)
        may_pass = any(each.move == PASS for each in moves)
        move = (
            settle_move(situation, verdict, moves)
            if may_pass or only == ALL_MOVES
            else moves[0].move
        )
        if move == PASS and verdict and not verdict.is_glance:
            # The status list that follows must not contradict the verdict that made us pass.
            self._kept_verdicts = {_terms(situation, turn): verdict for turn in (BLACK, WHITE)}
        if move == moves[0].move != PASS and not position.passes:
            move = self._choose(situation, budget.for_play(), moves)[0].move
        is_scored = move == PASS and position.passes > 0
        is_lost = not haste and is_hopeless(position, moves, self.settings["resign"])
        return RESIGN if is_lost and not is_scored and self._may_resign(position) else move

    def _is_opening(self, situation: Situation) -> bool:
        position = situation.position
        return len(position.stones()) + sum(position.prisoners) < OPENING_ROWS * position.size

    def _hasty_move(self, situation: Situation, moves: list[Candidate]) -> int:
        return hasty_move(situation, self._glanced, moves, self._rng)

    def reseed(self, seed: int | None) -> None:
        super().reseed(seed)
        self._kept_verdicts = {}

    def _fill_settings(self) -> None:
        root = self.searcher.root
        root["prior_sharpness"] = 1 / self.settings["prior_temperature"]
        root["score_weight"] = self.settings["score_weight"]
        self._kept_verdicts, self._color = {}, None

    def _set_ending(self, ending: bool) -> None:
        if ending != self.searcher.root["is_ending"]:
            self.forget()  # it was grown on other priors and rewards
            self.searcher.root["is_ending"] = ending

    def _reread(self, position: Position, verdict: Verdict) -> Verdict:
        """Return a verdict as reading its doubtful fights corrects it."""
        if not (playouts := self.settings["count_playouts"]):
            return verdict
        return read_life(Reader(self.weights, playouts), position, verdict)
