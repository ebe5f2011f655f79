"""The Othello player: decides when to solve, and turns rewards into discs."""

import math
import time
from threading import Timer

from ..player import ALL_MOVES, Interrupted, Player, RootMoves, never
from ..search.budget import Budget
from ..search.candidates import Candidate
from .board import signed
from .evaluation.rewards import margin_of, reward_curve
from .features import PRIOR_GROUPS
from .game import KERNEL_SETTINGS, OTHELLO
from .rules.position import BLACK, PASS, Position
from .rules.situation import Situation
from .solver.lines import optimal_line

# Rough costs on one core. They only choose between searching and solving; the clock is kept anyway.
SIMULATIONS_A_SECOND = 300_000
SECONDS_FOR_20_EMPTIES, GROWTH_A_SQUARE = 0.25, 2.6
ANALYSIS_EMPTIES = 26  # an analysis without limits goes on to solve from here
ORDERING_SHARE = 0.15  # of a solve's time, for the search that orders its moves
LEAST_WIN, NOMINAL_WIN = 2, 20  # discs
OPENING_EMPTIES = 44  # the first 16 moves have more


def solving_seconds(empties: int) -> float:
    return SECONDS_FOR_20_EMPTIES * GROWTH_A_SQUARE ** (empties - 20)


def _affords_solving(empties: int, seconds: float, playouts: int | None) -> bool:
    seconds = min(seconds, (playouts or math.inf) / SIMULATIONS_A_SECOND)
    if seconds == math.inf:
        return empties <= ANALYSIS_EMPTIES
    return solving_seconds(empties) <= seconds


class OthelloPlayer(Player[Situation]):
    game, spread = OTHELLO, 0.5

    @property
    def description(self) -> str:
        return "pattern tables" + " and an endgame solver" * self.settings["root_solve"]

    def _fill_weights(self) -> None:
        self.searcher.root["evaluation"]["weights"] = self.weights["evaluation"].ravel()
        self.searcher.root["table"]["words"] = 0  # takes its pages now, and not on the clock

    def _fill_settings(self) -> None:
        settings = self.settings
        root, curve = self.searcher.root, reward_curve(settings["disc_scale"])
        for name in KERNEL_SETTINGS:
            root[name] = settings[name]
        root["rewards"] = [*curve, curve[-1]]
        for group in PRIOR_GROUPS:
            tempered = self.weights[f"prior.{group}"] ** (1 / settings["prior_temperature"])
            root["priors"][group] = tempered.clip(1e-10, 1e10)

    def _compile(self) -> None:
        super()._compile()
        optimal_line(self.searcher.root, self._state, self._sim, 0, 0, 0)

    def _fill_situation(self, situation: Situation) -> None:
        position = situation.position
        self.searcher.root["board"] = *map(signed, position.sides), position.to_move - BLACK

    def analyze(
        self,
        situation: Situation,
        budget: Budget,
        interrupted: Interrupted = never,
        moves: int = 1,
        solve_from: int = 0,
        *,
        only: RootMoves = ALL_MOVES,
    ) -> list[Candidate]:
        """With `solve_from` empty squares or fewer, only the budget's time limits a solve."""
        started, empties, searcher = time.perf_counter(), situation.position.empties, self.searcher
        self.load(situation, budget.seconds, only)
        changes = self._spread_over(moves)
        playouts = None if empties <= solve_from else budget.playouts
        if not (
            self.settings["root_solve"] and _affords_solving(empties, budget.seconds, playouts)
        ):
            found = searcher.search(budget, interrupted, started, changes)
            return self._choose(situation, budget, found)
        searcher.forget_partial_root()  # or `prove` would, and lose the order that is found here
        if playouts:
            ordering = Budget(playouts, budget.seconds / 2)  # N playouts means exactly N
        else:
            seconds = ORDERING_SHARE * min(solving_seconds(empties), budget.seconds)
            ordering = Budget(math.ceil(seconds * SIMULATIONS_A_SECOND), budget.seconds / 2)
        searcher.search(ordering, interrupted, started, changes)
        found = searcher.prove(moves, started + budget.seconds, interrupted)
        return self._choose(situation, budget, found)

    def _is_opening(self, situation: Situation) -> bool:
        return situation.position.empties > OPENING_EMPTIES

    def choose_move(
        self, situation: Situation, budget: Budget, interrupted: Interrupted = never
    ) -> int:
        """Return a square, or PASS if there is none to play."""
        if len(situation.position.legal_moves()) < 2 and not budget.playouts:
            budget = Budget(playouts=1, seconds=budget.seconds)
        moves = self.analyze(situation, budget.for_play(), interrupted)
        return moves[0].move if moves else PASS

    def is_exact(self, move: Candidate) -> bool:
        """Say whether `margin` is the result of perfect play."""
        return move.proven and not move.is_bound and self.settings["disc_scale"] > 0

    def whole_line(self, position: Position, move: Candidate, seconds: float) -> tuple[int, ...]:
        """Return a move's line, which if it is exact runs to the end, as far as `seconds` allow."""
        if not self.is_exact(move):
            return move.line
        sim, (own, other) = self._sim, map(signed, position.play(move.move).sides)
        sim["stop"], timer = 0, Timer(seconds, sim.__setitem__, ("stop", 1))
        timer.start()
        try:
            margin = -round(self.margin(move))
            count = optimal_line(self.searcher.root, self._state, sim, own, other, margin)
        finally:
            timer.cancel()
            timer.join()
        return move.move, *sim["moves"][:count].tolist()

    def margin(self, move: Candidate) -> float:
        """Return what a move is worth to its player, in discs."""
        value = move.value
        if not self.settings["disc_scale"]:  # only wins were counted, so the size is nominal
            return (2 * value - 1) * (LEAST_WIN if move.proven else NOMINAL_WIN)
        if not move.proven:
            value += self.settings["minimax"] * (move.minimax - value)
        margin = margin_of(value, self.settings["disc_scale"])
        return round(margin) if self.is_exact(move) else margin
