"""Choosing the positions that the teacher labels, in shards of one board size.

Strong players' games stay close and end early. A student must also judge blunders, handicaps, odd
komis and finished boards, so most positions come from networks playing on at random temperatures.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from ....native.kernel import Array
from ...convnet.outputs import Outputs
from ...convnet.player import ConvnetPlayer
from ...convnet.records import LOGIT_UNIT
from ...rules.handicap import fixed_handicap, max_fixed_handicap
from ...rules.points import EMPTY, PASS, board_points
from ...rules.position import Position
from ...rules.rule_sets import RECORD_RULES, RULES
from ...rules.scoring import SIGN
from ...rules.situation import Situation
from ..examples import Example
from .labels import label

SHARD = 1000  # positions
USUAL_SIZES = (19, 9, 13, 19, 9, 19, 9, 19, 13, 19, 9, 19, 9, 19, 13, 19, 9, 19, 9, 19)
OTHER_SIZES = (7, 15, 11, 5, 17, 8, 10, 6, 12, 4, 14, 3, 16, 2, 18)  # every fifth shard
RULE_SHARES = {"chinese": 0.35, "japanese": 0.4, "aga": 0.08, "new_zealand": 0.07, "cgos": 0.1}
TEMPERATURES = (0.6, 1.0, 1.0, 1.25, 1.5)
RANDOM_MOVES = 0.06  # their share, for each unit of temperature above the lowest
MOST_BRANCHED, ENOUGH_GAMES = 0.7, 800  # with fewer records, less of a shard branches from them
LABELLED_SHARE = 0.3  # of the positions in which the student moves, since neighbours are alike


def shard_size(number: int) -> int:
    if number % 5 == 4:
        return OTHER_SIZES[number // 5 % len(OTHER_SIZES)]
    return USUAL_SIZES[(number - number // 5) % len(USUAL_SIZES)]


@dataclass
class Labeller:
    """One thread's players. With a student, the games are mostly its own, mistakes and all."""

    teacher: ConvnetPlayer
    student: ConvnetPlayer | None

    def shard(self, size: int, games: Sequence[Example], rng: np.random.Generator) -> Array:
        sized = [game for game in games if game.start.size == size]
        branched = round(SHARD * MOST_BRANCHED * min(len(sized) / ENOUGH_GAMES, 1))
        branches = islice(self._branches(sized, rng), branched)
        return np.array([*branches, *islice(self._whole_games(size, rng), SHARD - branched)])

    def _branches(self, games: Sequence[Example], rng: np.random.Generator) -> Iterator[Array]:
        while True:
            game, is_final = games[int(rng.integers(len(games)))], rng.random() < 0.12
            played = game.moves if is_final else game.moves[: rng.integers(len(game.moves) + 1)]
            position = game.start
            for color, point in played.tolist():
                position = position.play(color, point, RECORD_RULES)
            mean_moves = 25 if is_final or rng.random() < 0.15 else 4
            yield from self._play(position, int(rng.geometric(1 / mean_moves)), rng)

    def _whole_games(self, size: int, rng: np.random.Generator) -> Iterator[Array]:
        while True:
            position, most = Position.empty(size), min(max_fixed_handicap(size), size // 2)
            if most and rng.random() < 0.25:
                stones = int(rng.integers(2, most + 1))
                position = position.with_handicap(fixed_handicap(size, stones))
            yield from self._play(position, 2 * size**2 + 10, rng)

    def _play(self, position: Position, moves: int, rng: np.random.Generator) -> Iterator[Array]:
        name = rng.choice(list(RULE_SHARES), p=list(RULE_SHARES.values()))
        komi = 0.5 if position.handicap else 6.5 if name == "japanese" else 7.5
        game = Situation(position, komi, RULES[name])
        temperatures, stays_close = rng.choice(TEMPERATURES, 2), rng.random() < 0.3
        for number in range(moves):
            position, symmetry = game.position, int(rng.integers(8))
            if self.student and number and not position.passes and rng.random() > LABELLED_SHARE:
                outputs = self.student.raw(game, symmetry)
            else:
                labelled, outputs = label(self.teacher, _varied(game, rng), symmetry)
                yield labelled
            if position.passes == 2 and number:
                return
            if stays_close and rng.random() < 0.2:
                lead = SIGN[position.to_move] * outputs["lead"]
                game = replace(game, komi=outputs.situation.komi + round(lead))
            move = _sampled(outputs, game, temperatures[number % 2], rng)
            game = replace(game, position=position.play(position.to_move, move, game.rules))


def _varied(game: Situation, rng: np.random.Generator) -> Situation:
    """Shift the komi, and at times forget the moves, as a set-up or a finished board does."""
    position = game.position
    spread = rng.choice([0, 0.2, 1.2], p=[0.45, 0.45, 0.1]) * position.size
    if position.passes == 2 or rng.random() < (0.3 if position.passes else 0.07):
        position = position.with_setup(())
    return replace(game, position=position, komi=game.komi + round(2 * rng.normal(0, spread)) / 2)


def _sampled(
    outputs: Outputs, game: Situation, temperature: float, rng: np.random.Generator
) -> int:
    position = game.position
    moves = [PASS, *(at for at in board_points(position.size) if position.cells[at] == EMPTY)]
    keys = rng.gumbel(size=len(moves))  # added to logits, the largest is a draw from their softmax
    if rng.random() > RANDOM_MOVES * (temperature - TEMPERATURES[0]):
        keys += outputs.evaluation["logits"][moves] / (LOGIT_UNIT * temperature)
    elif rng.random() < 0.1:
        return PASS
    ranked = (moves[index] for index in np.argsort(-keys))
    return next(move for move in ranked if position.is_legal(position.to_move, move, game.rules))
