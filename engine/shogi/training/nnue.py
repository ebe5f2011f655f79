"""Training the NNUE on a teacher's packed positions."""

import math
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from itertools import islice

import numpy as np

from ...learning import nnue_training
from ...learning.network_trainer import NetworkTrainer, scheduled
from ...learning.nnue_training import NO_TARGET, SCRATCH, SPREADS, Fit, NnueScratch
from ...learning.steps import Steps
from ...models.nnue import ROW_LIST, Nnue, add_row, nnue_layout
from ...models.nnue_shape import ONE
from ...native.kernel import Array, Record, kernel, layout, new_record
from ..board.board import BOARD, FRAME, MOST_MOVES, ShogiBoard, checkers, target_of
from ..board.control import CONTROL, map_control
from ..board.generation import list_legal
from ..evaluation.nnue_inputs import list_attack_rows, list_changes
from ..evaluation.ratings import GROUP_COUNT, MOVE_FEATURES, describe_for_nnue, describe_position
from ..features import NETWORK_SHAPES, TEACHERS_SCALE
from ..rules.pieces import SQUARES
from .packed import PackedPosition, in_order_of_kings, packed_move, unpack

RESULT_SHARE = 0.1  # of the value's target; the rest is the teacher's score
BATCH = 8192
RUN = 8  # records that stay together, since a position costs little after the one before it
MIRRORED = 0.4  # the rules are the same either way round, but the usual openings are not
# A searched score sees threats, and a static one doesn't. In data with both, this row, which no
# piece uses, marks the static ones. They teach the features, and play gets the searched value.
STATIC_ROW = SQUARES - 1

WORKSPACE = layout(
    example=nnue_training.example_layout(MOST_MOVES, GROUP_COUNT),
    frame=FRAME,
    seen=(BOARD, 2),  # by view, the board whose rows have entered
    empty=BOARD,
    control=CONTROL,
    features=MOVE_FEATURES,
    added=ROW_LIST,
    removed=ROW_LIST,
    has_searched=np.int64,  # whether any record of the batch has a move
)
Workspace = Record


@kernel
def _forget_board(workspace: Workspace, gradient: Nnue, scratch: NnueScratch, view: int) -> None:
    """Take all of a view's rows out of its accumulator, which completes their gradient."""
    list_changes(workspace.empty, workspace.seen[view], view, workspace.added, workspace.removed)
    nnue_training.clear_rows(gradient, scratch, view, workspace.added)
    workspace.seen[view] = workspace.empty


@kernel
def _describe_board(
    workspace: Workspace, network: Nnue, gradient: Nnue, scratch: NnueScratch
) -> None:
    """Update both accumulators by what has changed since the last board."""
    board = workspace.frame.board
    map_control(board, workspace.control)
    for view in range(2):
        if board.kings[view] != workspace.seen[view].kings[view]:
            _forget_board(workspace, gradient, scratch, view)
        list_changes(workspace.seen[view], board, view, workspace.added, workspace.removed)
        nnue_training.change_rows(network, gradient, scratch, view, workspace.added, 1.0)
        nnue_training.change_rows(network, gradient, scratch, view, workspace.removed, -1.0)
        list_attack_rows(board, workspace.control, view, workspace.example.passing[view])
        workspace.seen[view] = board
    workspace.example.mover = board.turn


@kernel
def _describe_moves(workspace: Workspace, chosen: int) -> int:
    """Return how many there are, or 0 if the teacher's is not among them."""
    frame, example = workspace.frame, workspace.example
    count, example.chosen = list_legal(frame), -1
    describe_position(frame.board, workspace.features)
    for index in range(count):
        describe_for_nnue(frame.board, workspace.features, frame.moves[index], example.moves[index])
        if frame.moves[index] == chosen:
            example.chosen = index
    return count * (example.chosen >= 0)


@kernel
def _target(board: ShogiBoard, packed: PackedPosition) -> float:
    """Return the value to learn. Only a quiet position has one, as the search asks for no other."""
    if checkers(board):
        return NO_TARGET
    by_score = 1 / (1 + math.exp(-packed.score / TEACHERS_SCALE))
    if not packed.move:  # a static evaluation, which belongs to no game
        return by_score
    if board.cells[min(target_of(packed_move(packed)), SQUARES)]:
        return NO_TARGET
    return by_score + RESULT_SHARE * ((np.sign(packed.result) + 1) / 2 - by_score)


@kernel(cached=True)
def _learn(
    workspace: Workspace, network: Nnue, gradient: Nnue, scratch: NnueScratch, data: Array
) -> None:
    """Add the gradient of each record that holds a position."""
    example, board = workspace.example, workspace.frame.board
    for index in range(len(data)):
        if unpack(data[index], board):
            example.target, example.move_count = _target(board, data[index]), 0
            if data[index].move:
                example.move_count = _describe_moves(workspace, packed_move(data[index]))
            if example.target != NO_TARGET or example.move_count:
                _describe_board(workspace, network, gradient, scratch)
                for view in range(2 if workspace.has_searched and not data[index].move else 0):
                    add_row(example.passing[view], STATIC_ROW)
                nnue_training.add_gradient(network, gradient, example, scratch)
    for view in range(2):
        _forget_board(workspace, gradient, scratch, view)


@kernel(cached=True)
def _count_positions(board: ShogiBoard, data: Array) -> int:
    count = 0
    for index in range(len(data)):
        count += unpack(data[index], board)
    return count


def count_damaged(data: Array) -> int:
    """Return how many records hold no position. Training skips them."""
    return len(data) - _count_positions(new_record(BOARD), data)


def shuffled(count: int, size: int, rng: np.random.Generator) -> Iterator[Array]:
    """Yield batches of runs that cover `count` records. A long stride mixes them in no memory."""
    runs, per_batch = -(-count // RUN), size // RUN
    while math.gcd(stride := int(rng.integers(runs // 4, runs + 1)), runs) != 1:
        pass
    for done in range(0, runs, per_batch):
        yield (done * stride % runs + np.arange(min(per_batch, runs - done)) * stride) % runs


def records_of(parts: Sequence[Array], runs: Array) -> Array:
    """Return the records of some runs, counting through the parts end to end."""
    starts = np.cumsum([0, *map(len, parts)])
    places = (runs[:, None] * RUN + np.arange(RUN)).ravel()
    owners = np.searchsorted(starts, places, "right") - 1
    return np.concatenate([p.take(places[owners == n] - starts[n]) for n, p in enumerate(parts)])


class NnueFit(Steps):
    """A step is a batch. An epoch learns from `training` and then measures on `held_out`, and
    `report` is given a title and the fit after each of the two."""

    def __init__(
        self,
        training: Sequence[Array],
        held_out: Sequence[Array],
        epochs: int,
        rate: float,
        threads: int,
        seed: int,
        report: Callable[[str, Fit], object],
    ) -> None:
        self._parts = training, held_out
        self._epochs, self._rate, self._report = epochs, rate, report
        self._counts = [sum(map(len, parts)) for parts in self._parts]
        kind, self._rng = nnue_layout(NETWORK_SHAPES, np.float32), np.random.default_rng(seed)
        self.network = new_record(kind)
        self.trainer = NetworkTrainer(self.network, kind, SPREADS, SCRATCH, threads, self._rng)
        self._workspaces = [new_record(WORKSPACE) for _ in range(threads)]
        self._tally, self._seen = np.zeros(len(nnue_training.TALLY)), np.zeros((), np.int64)
        self.state = self.trainer.state | {"tally": self._tally, "seen": self._seen}
        self.steps = epochs * sum(-(-count // BATCH) for count in self._counts)

    def start_from(self, arrays: Mapping[str, Array]) -> None:
        for name in NETWORK_SHAPES:
            self.network[name] = arrays[f"network.{name}"].ravel() / (ONE if name == "rows" else 1)

    def arrays(self) -> dict[str, Array]:
        return nnue_training.nnue_arrays(self.network, NETWORK_SHAPES)

    def is_sound(self) -> bool:
        is_counted = 0 <= int(self._seen) <= self._epochs * self._counts[0]
        return (
            is_counted and self._tally[nnue_training.SQUARED_ERROR] >= 0 and self.trainer.is_sound()
        )

    def take(self, first: int = 0) -> Generator[str, None, None]:
        for parts, runs, mirrored, title in islice(self._batches(), first, None):
            batch = records_of(parts, runs)
            batch["mirrored"] = np.repeat(mirrored, RUN)[: len(batch)]
            self._tally += self.find_gradients(in_order_of_kings(batch))
            if parts is self._parts[0]:
                self._seen += len(batch)
                progress = (int(self._seen) - len(batch) / 2) / (self._epochs * self._counts[0])
                self.trainer.descend(scheduled(self._rate, progress))
            if title:
                self._report(title, Fit.of(self._tally))
                self._tally[:] = 0
            yield ""

    def find_gradients(self, data: Array) -> Array:
        """Return the tally of some records, whose gradients `trainer` then has."""
        shares = np.array_split(data, len(self._workspaces))

        def work(thread: int, gradient: Nnue, scratch: NnueScratch) -> None:
            self._workspaces[thread]["has_searched"] = data["move"].any()
            _learn(self._workspaces[thread], self.network, gradient, scratch, shares[thread])

        return self.trainer.find_gradients(work)

    def _batches(self) -> Iterator[tuple[Sequence[Array], Array, Array, str]]:
        """Yield each step's data, runs, which of those to mirror, and a title if it ends a pass.

        No record is read, so a resumed run soon skips the steps that are done.
        """
        for epoch in range(1, self._epochs + 1):
            titles = f"Epoch {epoch}", "Held out"
            for parts, count, title in zip(self._parts, self._counts, titles, strict=True):
                for number, runs in enumerate(shuffled(count, BATCH, self._rng), 1):
                    mirrored = np.zeros(len(runs), bool)
                    if parts is self._parts[0]:
                        mirrored = self._rng.random(BATCH // RUN) < MIRRORED
                    yield parts, runs, mirrored, title * (number * BATCH >= count)
