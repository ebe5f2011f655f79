"""A game of Othello between GTP or NBoard engines: its opening, and our own rules as referee."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

from .....engine.errors import InputError
from .....engine.othello.rules.position import BLACK, PASS, SQUARES, WHITE, Position
from ....records.othello.ggf.values import Move, parse_timed_move
from ....records.othello.ggf.writer import write_game
from ....records.othello.read import SUFFIXES, read_games
from ....records.othello.record import OthelloRecord
from ....records.othello.transcripts import write_transcript
from ....records.sources import read_each
from ...openings import ListedOpenings
from ...pool import EnginePool
from ...referee import UNTIMED, Referee, Timing
from ...results import Ending, GameResult, Loss, points_of
from ...runner import Game
from ...schedule import Fixture
from .engines import OthelloEngine

COLORS = (BLACK, WHITE)  # by seat


# Of Random's methods, only `random` is promised to repeat in later versions of Python.
@dataclass(frozen=True)
class RandomOpenings:
    moves: int
    seed: int

    def settings(self) -> dict[str, Any]:
        return {"opening_moves": self.moves, "seed": self.seed}

    def opening(self, number: int) -> Position:
        random = Random(f"{self.seed} {number}")
        while (position := self._random_play(random)).is_over():
            pass
        return position

    def _random_play(self, random: Random) -> Position:
        position = Position()
        while Position().empties - position.empties < self.moves:
            if not (moves := position.legal_moves()):
                break
            position = position.play(moves[int(random.random() * len(moves))])
        return position


def read_openings(path: Path, seed: int) -> ListedOpenings[Position]:
    return ListedOpenings(read_each(path, SUFFIXES, read_games, _usable), seed, write_transcript)


def _usable(game: OthelloRecord, number: int) -> Position:
    if game.start != Position():
        raise InputError(f"opening {number} starts from another board, which GTP cannot set up")
    if game.position.is_over():
        raise InputError(f"opening {number} is a finished game")
    return game.position


@dataclass(frozen=True)
class OthelloMatch(Game):
    """The conditions that every game of a match shares. Engines are counted from 0."""

    openings: RandomOpenings | ListedOpenings[Position]
    depth: int | None = None  # for the NBoard engines that `depths` leaves out
    depths: Mapping[int, int] = field(default_factory=dict)
    protocols: Mapping[int, str] = field(default_factory=dict)  # the others' are detected
    timing: Timing = UNTIMED

    record_suffix = ".ggf"

    def settings(self) -> dict[str, Any]:
        return {
            "game": "othello",
            **self.openings.settings(),
            "depth": self.depth,
            "depths": {engine + 1: depth for engine, depth in self.depths.items()},
            **self.timing.settings("time_left"),
        }

    def pool(self, commands: Sequence[str]) -> EnginePool[OthelloEngine]:
        launch = partial(OthelloEngine, timeout=self.timing.setup_timeout)
        return EnginePool(commands, launch, self._greet)

    def play(
        self, pool: EnginePool[OthelloEngine], fixture: Fixture, names: Sequence[str]
    ) -> tuple[GameResult, bytes]:
        opening = self.openings.opening(fixture.number // 2)
        game = _Game(self.timing, Referee(self.timing, pool, fixture), opening)
        result = game.play()
        record = replace(
            game.record,
            black=names[fixture.seats[0]],
            white=names[fixture.seats[1]],
            result=result.result,
            comment=result.comment,
        )
        return result, write_game(record).encode() + b"\n"

    def _greet(self, engine: OthelloEngine, number: int) -> str:
        if engine.connect(self.protocols.get(number)) == "gtp" and number in self.depths:
            raise InputError("GTP has no depth; set it in the engine's command")
        name = engine.player.greet(self.depths.get(number, self.depth), self.timing.clock)
        return name or engine.program


class _Game:
    """The opening and forced passes are moves that take no time, and so earn an increment.

    That is how an NBoard engine reads its clock from the record, and ours must agree with it.
    """

    def __init__(self, timing: Timing, referee: Referee[OthelloEngine], opening: Position) -> None:
        self._timing, self._referee = timing, referee
        plies = OthelloRecord(opening).plies()
        self.record = OthelloRecord(
            opening, control=timing.clock, seconds=(0.0,) * len(plies), evals=(None,) * len(plies)
        )
        for color, _ in plies:
            self._count_free_move(COLORS.index(color))

    def play(self) -> GameResult:
        try:
            for seat in range(2):
                with self._referee.setting_up(seat) as engine:
                    engine.player.set_up(self.record)
            while not self.record.position.is_over():
                self._take_turn(COLORS.index(self.record.position.to_move))
        except Loss as loss:
            # GGF has no mark for a forfeit, so it is written as a resignation.
            text = f"{'-+'[loss.seat]}{SQUARES}:{'t' if loss.ending == Ending.TIME else 'r'}"
            return self._referee.result(
                loss.seat, loss.ending, text, loss.detail, self.record.plies()
            )
        margin, plies = self.record.position.margin(), self.record.plies()
        result = self._referee.result(points_of(margin), Ending.SCORE, f"{margin:+d}", "", plies)
        return replace(result, margin=margin)

    def _take_turn(self, seat: int) -> None:
        if self.record.position.must_pass():
            self._count_free_move(seat)
            move, evaluation, seconds = PASS, None, 0.0
        else:
            reply, seconds = self._ask_move(seat)
            move, evaluation, _ = self._read_move(seat, reply)
        with self._referee.judging(seat):
            self._add(move, evaluation, seconds)
        if not self.record.position.is_over():  # a finished game is no longer there to be forfeited
            self._announce(seat, move, seconds)

    def _count_free_move(self, seat: int) -> None:
        if self._timing.clock and self._timing.clock.increment:  # byoyomi counts only real moves
            self._referee.charge(seat, 0.0)

    def _ask_move(self, seat: int) -> tuple[str, float]:
        color = COLORS[seat]
        with self._referee.talking_to(seat) as engine:
            engine.player.prepare(
                color, self._referee.clock(seat) if self._timing.time_left else None
            )
            return self._referee.timed(seat, partial(engine.player.choose, color))

    def _read_move(self, seat: int, reply: str) -> Move:
        if reply.lower() == "resign":
            raise Loss(seat, Ending.RESIGNATION)
        with self._referee.judging(seat):
            return parse_timed_move("/".join(reply.split("/")[:2]))  # the time that counts is ours

    def _add(self, move: int, evaluation: float | None, seconds: float) -> None:
        self.record = replace(
            self.record,
            position=self.record.position.play(move),
            evals=(*self.record.evals, evaluation),
            seconds=(*self.record.seconds, seconds),
        )

    def _announce(self, mover: int, move: int, seconds: float) -> None:
        for seat in range(2):
            with self._referee.talking_to(seat) as engine:
                engine.player.tell(COLORS[mover], move, seconds, own=seat == mover)
