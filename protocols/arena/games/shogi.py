"""A game of shogi between USI engines: its opening, our own rules as referee, and its record."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from ....engine.errors import InputError
from ....engine.search.clock import TimeControl
from ....engine.shogi.rules.notation import parse_move
from ....engine.shogi.rules.pieces import BLACK, WHITE
from ....engine.shogi.rules.position import MAX_PLIES, Position
from ....engine.shogi.rules.sfen import parse_position, write_position, write_sfen
from ...csa.comments import score_comment
from ...process.process import split_command
from ...records.shogi.csa.moves import SIGNS
from ...records.shogi.csa.writer import write_game
from ...records.shogi.read import SUFFIXES, read_games
from ...records.shogi.record import ShogiRecord
from ...records.sources import read_each
from ...usi.client import UsiClient, as_refereed, check_go, clock_words, go_line
from ..openings import ListedOpenings
from ..pool import EnginePool
from ..referee import UNTIMED, Referee, Timing
from ..results import Ending, GameResult, Loss
from ..runner import Game
from ..schedule import Fixture

_ENDINGS = {
    Ending.CHECKMATE: "TSUMI",
    Ending.RESIGNATION: "TORYO",
    Ending.REPETITION: "SENNICHITE",
    Ending.DECLARATION: "KACHI",
    Ending.MOVE_LIMIT: "MAX_MOVES",
    Ending.TIME: "TIME_UP",
    Ending.ILLEGAL_MOVE: "ILLEGAL_MOVE",
}

START_ONLY = ListedOpenings(["startpos"], 0)

_VERDICTS = {0: "lose", 0.5: "draw", 1: "win"}


def csa_ending(ending: Ending, black_score: float) -> str:
    """The loser of the other endings need not be the side to move, so the word names it."""
    return _ENDINGS.get(ending) or f"{SIGNS[int(black_score)]}ILLEGAL_ACTION"


def csa_headers(control: TimeControl | None, max_moves: int) -> dict[str, str]:
    times = (control.main, control.period, control.increment) if control else ()
    clock = "+".join(f"{seconds:.3f}".rstrip("0").rstrip(".") for seconds in times)
    return ({"TIME": clock} if clock else {}) | {"MAX_MOVES": str(max_moves), "JISHOGI": "27"}


def read_openings(path: Path, seed: int = 0, max_moves: int = MAX_PLIES) -> ListedOpenings[str]:
    return ListedOpenings(read_each(path, SUFFIXES, read_games, partial(_usable, max_moves)), seed)


def _usable(max_moves: int, game: ShogiRecord, number: int) -> str:
    if game.position.outcome():
        raise InputError(f"opening {number} is a finished game")
    if game.position.plies >= max_moves:
        raise InputError(f"opening {number} already reaches --max-moves {max_moves}")
    return write_position(game.position)


@dataclass(frozen=True)
class ShogiMatch(Game):
    """The conditions that every game of a match shares. Engines are counted from 0."""

    openings: ListedOpenings[str] = START_ONLY
    timing: Timing = UNTIMED
    go: str = ""  # without a clock, the words after `go` for the engines that `gos` leaves out
    gos: Mapping[int, str] = field(default_factory=dict)
    options: Mapping[int, Mapping[str, str]] = field(default_factory=dict)
    max_moves: int = 256  # with the opening's

    record_suffix = ".csa"

    def __post_init__(self) -> None:
        if self.timing.clock and (self.go or self.gos):
            raise InputError("give a clock or --go, not both")
        if self.timing.margin and not self.timing.clock:
            raise InputError("--margin needs a clock")
        for go in (self.go, *self.gos.values()):
            check_go(go)

    def settings(self) -> dict[str, Any]:
        return {
            "game": "shogi",
            **self.openings.settings(),
            **self.timing.settings("margin"),
            "go": go_line(self.go),
            "gos": {engine + 1: go_line(go) for engine, go in self.gos.items()},
            "options": {engine + 1: dict(each) for engine, each in self.options.items() if each},
            "max_moves": self.max_moves,
        }

    def pool(self, commands: Sequence[str]) -> EnginePool[UsiClient]:
        return EnginePool(
            commands,
            lambda command: UsiClient(split_command(command), timeout=self.timing.setup_timeout),
            lambda client, engine: client.greet(self.options.get(engine, {})),
        )

    def play(
        self, pool: EnginePool[UsiClient], fixture: Fixture, names: Sequence[str]
    ) -> tuple[GameResult, bytes]:
        clock = self.timing.clock
        game = _Game(
            Referee(replace(self.timing, clock=clock and as_refereed(clock)), pool, fixture),
            parse_position(self.openings.opening(fixture.number // 2)),
            [self.gos.get(engine, self.go) for engine in fixture.seats],
            self.max_moves,
        )
        result = game.play()
        record = replace(
            game.record,
            black=names[fixture.seats[BLACK]],
            white=names[fixture.seats[WHITE]],
            ending=csa_ending(result.ending, result.score),
            comment=result.comment or result.ending,
            headers=csa_headers(clock, self.max_moves),
        )
        return result, write_game(record).encode()


class _Game:
    """A seat is a colour. The opening's moves neither take time nor earn any."""

    def __init__(
        self, referee: Referee[UsiClient], opening: Position, gos: Sequence[str], max_moves: int
    ) -> None:
        self._referee, self._gos, self._max_moves = referee, gos, max_moves
        plies = opening.plies
        self.record = ShogiRecord(opening, seconds=(0.0,) * plies, comments=("",) * plies)

    def play(self) -> GameResult:
        try:
            for seat in (BLACK, WHITE):
                with self._referee.setting_up(seat) as engine:
                    engine.new_game(self._max_moves)
            while not (result := self._ruling()):
                self._take_turn(self.record.position)
        except Loss as loss:
            result = self._result(1 - loss.seat, loss.ending, loss.detail)
        for seat, points in enumerate((result.score, 1 - result.score)):
            with self._referee.talking_to(seat) as engine:
                engine.game_over(_VERDICTS[points])
        return result

    def _ruling(self) -> GameResult | None:
        outcome = self.record.position.outcome()
        is_too_long = self.record.position.plies >= self._max_moves
        # As on shogi-server, the limit is called before a mated side can resign.
        if outcome and not (is_too_long and outcome.reason == "checkmate"):
            return self._result(outcome.winner, Ending(outcome.reason))
        return self._result(None, Ending.MOVE_LIMIT) if is_too_long else None

    def _take_turn(self, position: Position) -> None:
        seat = position.to_move
        with self._referee.talking_to(seat) as engine:
            search = partial(engine.search, write_position(position), self._go(seat))
            reply, seconds = self._referee.timed(seat, search)
        if reply.move == "resign":
            raise Loss(seat, Ending.RESIGNATION)
        if reply.move == "win":
            if position.can_declare():
                raise Loss(1 - seat, Ending.DECLARATION)
            raise Loss(seat, Ending.ILLEGAL_MOVE, "a false declaration")
        with self._referee.judging(seat):
            after = position.play(parse_move(reply.move))
        self.record = ShogiRecord(
            after,
            seconds=(*self.record.seconds, seconds),
            comments=(*self.record.comments, score_comment(reply, after)),
        )

    def _go(self, seat: int) -> str:
        black, white = self._referee.clock(BLACK), self._referee.clock(WHITE)
        return clock_words(black, white) if black and white else self._gos[seat]

    def _result(self, winner: int | None, ending: Ending, detail: str = "") -> GameResult:
        points = 0.5 if winner is None else 1 - winner
        # Positions, not moves: two handicaps can begin with the same moves.
        course = [(write_sfen(position), move) for position, move in self.record.plies()]
        return self._referee.result(
            points, ending, f"%{csa_ending(ending, points)}", detail, course
        )
