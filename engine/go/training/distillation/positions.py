"""Shards of labelled positions. Each has one board size, and comes from games of its own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ....native.kernel import Array, new_record
from ...convnet.model_file import GLOBALS
from ...convnet.records import STATE, State
from ...rules.handicap import fixed_handicap, max_fixed_handicap
from ...rules.position import Position
from ..examples import Example
from .games import GAME, START, describe_all, play_all
from .labels import Inputs, Network

SHARD = 1000  # positions
USUAL_SIZES = (19, 9, 13, 19, 9, 19, 9, 19, 13, 19, 9, 19, 9, 19, 13, 19, 9, 19, 9, 19)
OTHER_SIZES = (7, 15, 11, 5, 17, 8, 10, 6, 12, 4, 14, 3, 16, 2, 18)  # every fifth shard
MOST_BRANCHED, ENOUGH_GAMES = 0.7, 800  # with fewer records, less of a shard branches from them
LONGEST_RECORD = 2000  # moves, which leaves room in a game's history for a branch
STUDENT_MOVES = 2  # between two labels, since neighbours are alike


def shard_size(number: int) -> int:
    if number % 5 == 4:
        return OTHER_SIZES[number // 5 % len(OTHER_SIZES)]
    return USUAL_SIZES[(number - number // 5) % len(USUAL_SIZES)]


def packed(records: Sequence[Example]) -> tuple[Array, Array]:
    """Return a START for each record, and all their moves."""
    starts, moves = np.zeros(len(records), START), [each.moves[:LONGEST_RECORD] for each in records]
    starts["cells"] = [np.frombuffer(each.start.cells, np.int8) for each in records]
    starts["to_move"] = [each.start.to_move for each in records]
    starts["count"] = list(map(len, moves))
    starts["first"] = starts["count"].cumsum() - starts["count"]
    return starts, np.concatenate(moves)


def _boards(size: int) -> list[Example]:
    """Return the starts of whole games, a quarter of them with a handicap."""
    empty, stones = Position.empty(size), range(2, min(max_fixed_handicap(size), size // 2) + 1)
    handicaps = [empty.with_handicap(fixed_handicap(size, count)) for count in stones]
    starts = [empty] * (3 * len(handicaps) or 1) + handicaps
    return [Example(start, np.zeros((0, 2), np.int16)) for start in starts]


@dataclass
class Labeller:
    """One thread's networks. With a student, the games are mostly its own, mistakes and all."""

    teacher: Network
    student: Network | None
    _state: State = field(default_factory=lambda: new_record(STATE))

    def rows(
        self, size: int, records: Sequence[Example], seeds: Sequence[Sequence[int]]
    ) -> Iterator[Array]:
        """Yield SHARD times a label for each seed's shard, so that a network gets whole batches."""
        boards, sized = _boards(size), [each for each in records if each.start.size == size]
        starts, moves = packed([*boards, *sized])
        branched = SHARD * MOST_BRANCHED * min(len(sized) / ENOUGH_GAMES, 1)
        games = np.zeros(len(seeds), GAME)
        games["rng"]["state"] = [np.random.default_rng(seed).integers(1 << 63) for seed in seeds]
        planes = np.zeros((len(games), size**2), np.int32)
        inputs = Inputs(planes.reshape(-1, size, size), np.zeros((len(games), GLOBALS), np.float32))

        def step(network: Network, is_branching: bool, is_labelled: bool) -> Array:
            chosen = starts[len(boards) :] if is_branching else starts[: len(boards)]
            describe_all(games, self._state, size, chosen, moves, planes, inputs.numbers)
            labels = network(inputs)
            logits, passes, leads = (labels[key].copy() for key in ("logits", "pass_logit", "lead"))
            play_all(games, self._state, logits.reshape(planes.shape), passes, leads, is_labelled)
            return labels

        for number in range(SHARD):
            is_branching = SHARD - number <= branched  # last, so that whole games reach their end
            yield step(self.teacher, is_branching, True)
            if self.student:
                for _ in range(STUDENT_MOVES):
                    step(self.student, is_branching, False)
