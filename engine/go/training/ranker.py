"""Training the move ranker on recorded games, and measuring it."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ...learning import ranker_training
from ...learning.choices import Accuracy
from ...learning.network_trainer import NetworkTrainer, scheduled
from ...learning.ranker_training import FIRST_PRECISION, SPREADS, WORKER, Worker
from ...learning.steps import Steps
from ...models.checks import MAX_WEIGHT, check_not_diverged
from ...models.ranker import Ranker, RankerLayers, Ranking, fill_ranker, ranker_layout
from ...models.ranker_shape import MOST_CANDIDATES, SLOTS
from ...native.kernel import Array, Record, kernel, layout, new_record
from ...native.rng import random_unit
from ..board.board import BOARD, end_of, is_sensible_move, make_move
from ..board.history import load_board
from ..evaluation.ranker import MOVE_FEATURES, rate_moves
from ..evaluation.ranker_shape import LINEAR_SIZE, RINGS, ROW_COUNT
from ..evaluation.replies import REPLIES
from ..evaluation.tables import GoPolicy
from ..rules.points import PASS, STRIDE
from .examples import Example, neutral_policy

# A game's positions are much alike, so an epoch comes back to it this often, for a share each time.
VISITS = 16
GAMES_IN_BATCH = 20
NEW_PATTERN_CHANCE = 0.5  # thins out the patterns that are played only once

RANKER = ranker_layout(LINEAR_SIZE, ROW_COUNT, np.float32)
WORKSPACE = layout(
    board=BOARD, replies=REPLIES, features=MOVE_FEATURES, points=(np.int32, MOST_CANDIDATES)
)
Workspace = Record


@kernel(inline=True)
def _list_candidates(workspace: Workspace, ranking: Ranking, played: int) -> int:
    """List the sensible moves, and return which of them was played, or -1."""
    ranking.count, picked = 0, -1
    for point in range(STRIDE, end_of(workspace.board)):
        if is_sensible_move(workspace.board, point):
            picked = ranking.count if point == played else picked
            workspace.points[ranking.count] = point
            ranking.count += 1
    return picked


@kernel(inline=True)
def _grow_pattern(ranker: Ranker, workspace: Workspace, worker: Worker, picked: int) -> None:
    """Maybe add the played move's smallest disc that the table lacks."""
    slots = worker.ranking.features[picked]
    for ring in range(len(RINGS)):
        if not slots[ring]:
            if random_unit(worker.rng) < NEW_PATTERN_CHANCE:
                slots[ring] = ranker_training.add_pattern(
                    ranker, workspace.features.shapes.keys[picked]
                )
            return


@kernel(cached=True)
def _learn_game(
    ranker: Ranker,
    precisions: Array,
    gradient: RankerLayers,
    worker: Worker,
    workspace: Workspace,
    policy: GoPolicy,
    moves: Array,
    share: int,
) -> None:
    """Learn from one share of a game's moves or, if `share` is -1, only tally them all."""
    board = workspace.board
    for number in range(len(moves)):
        color, point = moves[number, 0], moves[number, 1]
        if color != board.to_move:
            make_move(board, policy, PASS)
        is_wanted = share < 0 or number % VISITS == share
        picked = _list_candidates(workspace, worker.ranking, point) if is_wanted else -1
        if picked >= 0:
            rate_moves(
                ranker,
                board,
                workspace.replies,
                workspace.features,
                workspace.points,
                worker.ranking,
            )
            ranker_training.tally_choice(worker, picked)
            if share >= 0:
                _grow_pattern(ranker, workspace, worker, picked)
                ranker_training.learn_first_stage(ranker, precisions, worker, picked)
                ranker_training.learn_second_stage(ranker, gradient, worker, picked)
        make_move(board, policy, point)


class RankerFit(Steps):
    """A step is a batch of games. With one thread and a seed it repeats exactly."""

    def __init__(
        self, games: Sequence[Example], epochs: int, rate: float, threads: int, seed: int
    ) -> None:
        self._games, self._rate, self._seed = games, rate, seed
        self._ranker, rng = new_record(RANKER), np.random.default_rng(seed)
        self._trainer = NetworkTrainer(
            self._ranker, RANKER["layers"], SPREADS, WORKER, threads, rng
        )
        self._precisions = np.full_like(self._ranker["linear"], FIRST_PRECISION)
        self._workspaces = [new_record(WORKSPACE) for _ in range(threads)]
        self._policy = neutral_policy()
        self._batches = math.ceil(len(games) / GAMES_IN_BATCH)  # of one visit to every game
        self._order: tuple[int, Array] = -1, np.zeros(0)
        self._recent = np.zeros(3)
        self.steps = epochs * VISITS * self._batches
        first_stage = {name: self._ranker[name] for name in ("checks", "linear")}
        self.state = first_stage | {"precisions": self._precisions} | self._trainer.state

    def is_sound(self) -> bool:
        is_bounded = abs(self._ranker["linear"]).max() <= MAX_WEIGHT
        return is_bounded and self._precisions.min() >= FIRST_PRECISION and self._trainer.is_sound()

    def step(self, number: int) -> str:
        visit, batch = divmod(number, self._batches)
        if batch == visit % VISITS == 0:  # each epoch starts the first stage afresh
            self._ranker["checks"][:], self._ranker["linear"][:SLOTS] = 0, 0
            self._precisions[:] = FIRST_PRECISION
        if self._order[0] != visit:
            self._order = visit, self._random(0, visit).permutation(len(self._games))
        chosen = self._order[1][batch * GAMES_IN_BATCH :][:GAMES_IN_BATCH].tolist()
        tally = self._learn(
            [(self._games[each], (visit + each) % VISITS) for each in chosen], number
        )
        check_not_diverged(tally)
        self._trainer.descend(scheduled(self._rate, (number + 0.5) / self.steps))
        self._recent = 0.995 * self._recent + tally[:3]
        _, likelihood, hits = self._recent / max(self._recent[0], 1)
        return f"log-likelihood {likelihood:.3f}, top move {hits:.1%}"

    def arrays(self) -> dict[str, Array]:
        return ranker_training.ranker_arrays(self._ranker)

    def measure(self, arrays: Mapping[str, Array], games: Sequence[Example]) -> Accuracy:
        """Score the weights of a file, which take the place of those in training."""
        fill_ranker(self._ranker, arrays)
        count, *sums = self._learn([(game, -1) for game in games]).tolist()
        return Accuracy(int(count), *(each / max(count, 1) for each in sums))

    def _random(self, stream: int, number: int) -> np.random.Generator:
        return np.random.default_rng([self._seed, stream, number])

    def _learn(self, shares: Sequence[tuple[Example, int]], number: int = 0) -> Array:
        def work(thread: int, gradient: RankerLayers, worker: Worker) -> None:
            worker["rng"]["state"] = self._random(1 + thread, number).integers(2**63)
            workspace = self._workspaces[thread]
            records = self._ranker, self._precisions, gradient, worker, workspace, self._policy
            for game, share in shares[thread :: len(self._workspaces)]:
                load_board(workspace["board"], self._policy, game.start)
                _learn_game(*records, game.moves, share)

        return self._trainer.find_gradients(work)
