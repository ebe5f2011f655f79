"""Training the evaluation and the priors on recorded games.

Stages are fitted from the end of the game backwards. The solver labels the last ones. Each earlier
one is labelled by looking ahead into the stage after it, whose weights it also starts from.
"""

from collections.abc import Generator, Iterable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ...errors import InputError
from ...learning import regression
from ...learning.choices import Choices
from ...learning.steps import Steps
from ...native.kernel import Array, new_record
from ...search.contract import SIMULATION
from ..board import signed
from ..features import DISC, PRIOR_GROUPS, STAGE_EMPTIES, STAGE_SIZE, STAGES, TEMPO, weight_classes
from ..game import ROOT, STATE
from ..rules.position import SQUARES, Position
from . import examples
from .examples import FEATURE_COUNT, TURN, TURNS

SOLVED_STAGES = 3
# A search meets boards that good players avoid, so most examples end in some random moves.
RANDOM_MOVES = (0, 0, 1, 1, 2, 2, 3, 4, 5, 6, 8)
RIDGE, ITERATIONS = 30.0, 40
LABELS_A_TASK, CHOICES_A_BATCH = 5000, 20_000


def replayed(start: Position, moves: bytes) -> Array:
    """Return a game's turns, or raise InputError at an illegal move."""
    turns = np.zeros(TURNS, TURN)
    own, other = map(signed, start.sides)
    legal = examples.replay(own, other, np.frombuffer(moves, np.uint8).astype(np.int64), turns)
    if legal < len(moves):
        for number, move in enumerate(moves, 1):
            try:
                start = start.play_next(move)
            except InputError as error:
                raise InputError(f"move {number}: {error}") from error
    if not legal:
        raise InputError("it has no moves")
    return turns


def stage_empties(stage: int) -> range:
    return range(stage * STAGE_EMPTIES + 1, (stage + 1) * STAGE_EMPTIES + 1)


def _distinct(turns: Array) -> Array:
    turns = turns[turns["own"] != 0]
    turns = turns[np.lexsort((turns["own"], turns["other"]))]
    is_new = np.ones(len(turns), bool)
    is_new[1:] = np.diff(turns["own"]) | np.diff(turns["other"])
    return turns[is_new]


class EvaluationFit(Steps):
    """A step fits a stage to `positions` boards. Games are always an array of `replayed` ones."""

    steps = STAGES

    def __init__(self, games: Array, positions: int, threads: int, seed: int) -> None:
        self._games, self._positions = games, positions
        self._threads, self._rng = threads, np.random.default_rng(seed)
        self._root, self._classes = new_record(ROOT), weight_classes()
        self._fitted = np.zeros(STAGE_SIZE)  # the last stage's weights, in discs
        self.boards = np.zeros(STAGES, np.int64)  # how many each stage has used
        self.evaluation = self._root["evaluation"]["weights"].reshape(STAGES, STAGE_SIZE)
        self.state = {"evaluation": self.evaluation, "fitted": self._fitted, "boards": self.boards}

    def take(self, first: int = 0) -> Generator[str, None, None]:
        for stage in range(STAGES):
            # A stage that is done is sampled too, which keeps the random numbers in step.
            turns = self.sample(self._games, stage_empties(stage), self._positions)
            if stage >= first:
                self._fit_stage(stage, turns)
                yield ""

    def sample(
        self, games: Array, empties: range, count: int, random_moves: Iterable[int] = RANDOM_MOVES
    ) -> Array:
        """Return up to `count` different boards with that many empty squares."""
        rng, sim = self._rng, new_record(SIMULATION)
        sim["rng"]["state"] = rng.integers(2**63)
        steps, wanted = rng.choice(list(random_moves), count), rng.choice(empties, count)
        steps = np.minimum(steps, SQUARES - 4 - wanted)
        turns = games[rng.integers(len(games), size=count), wanted + steps]
        examples.play_randomly(turns, steps, sim)
        return _distinct(turns)

    def labels(self, turns: Array, horizon: int) -> Array:
        """Return margins, looking ahead to `horizon` empty squares: exact ones for 0."""
        labels = np.empty(len(turns))

        def label(start: int) -> None:
            part, state = slice(start, start + LABELS_A_TASK), new_record(STATE)
            examples.label(
                self._root, state, new_record(SIMULATION), turns[part], horizon, labels[part]
            )

        with ThreadPoolExecutor(self._threads) as pool:
            list(pool.map(label, range(0, len(turns), LABELS_A_TASK)))
        return labels

    def _fit_stage(self, stage: int, turns: Array) -> None:
        self.evaluation[stage] = self.evaluation[max(stage - 1, 0)]  # guides the solver
        labels = self.labels(turns, 0 if stage < SOLVED_STAGES else stage * STAGE_EMPTIES)
        features = np.empty((len(turns), FEATURE_COUNT), np.int32)
        examples.list_features(new_record(STATE), turns, self._classes, features)
        self._fitted[:] = regression.fit(features, labels, self._fitted, RIDGE, ITERATIONS)
        self.evaluation[stage] = np.rint(self._fitted[self._classes] * DISC).clip(-32767, 32767)
        self.boards[stage] = len(turns)

    def calibrate(self) -> None:
        """Make the evaluation right on average about how the games ended, at each move.

        Looking ahead favours one side a little, and over the stages that adds up to many discs.
        """
        games = self._games
        results = np.full(games.shape, np.nan, np.float32)
        examples.list_results(games, results)
        errors = np.zeros(STAGES * STAGE_EMPTIES)
        for empties in range(1, len(errors) + 1):
            known = ~np.isnan(results[:, empties])
            missed = results[known, empties] - self.labels(games[known, empties], empties)
            errors[empties - 1] = missed.sum() / (len(missed) + RIDGE)
        # Only the part that alternates from ply to ply favours a side, so the rest is filtered out.
        shifts = np.convolve(np.pad(errors, 1, "reflect"), [-0.25, 0.5, -0.25], "valid")
        for empties, shift in enumerate(shifts, 1):
            stage = (empties - 1) // STAGE_EMPTIES
            self.evaluation[stage, TEMPO + empties % STAGE_EMPTIES] += round(shift * DISC)

    def choices(self, games: Array, count: int) -> list[Choices]:
        """Return up to `count` of the moves that were played, each among its alternatives."""
        flat, state, batches = games.ravel(), new_record(STATE), list[Choices]()
        places = self._rng.permutation(np.flatnonzero(flat["own"]))[:count]
        for start in range(0, len(places), CHOICES_A_BATCH):
            turns = flat[places[start : start + CHOICES_A_BATCH]]
            values = np.empty((len(PRIOR_GROUPS), len(turns) * SQUARES), np.int32)
            starts, picked = np.zeros(len(turns) + 1, np.int64), np.empty(len(turns), np.int64)
            examples.list_choices(self._root, state, turns, values, starts, picked)
            groups = dict(zip(PRIOR_GROUPS, values[:, : starts[-1]].copy(), strict=True))
            batches.append(Choices(groups, starts, picked))
        return batches
