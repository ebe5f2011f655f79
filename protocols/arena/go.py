"""One game of Go between two GTP engines, refereed by our own rules."""

import hashlib
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from ...engine.errors import InputError
from ...engine.go.handicap import fixed_handicap
from ...engine.go.points import BLACK, COLOR_NAMES, PASS, WHITE, parse_vertex, vertex
from ...engine.go.position import Position, regions
from ...engine.go.rules import RULES
from ...engine.go.scoring import result_text, score
from ...engine.search.clock import TimeControl
from ..records.sgf import write_game
from .gtp_client import GtpClient, GtpError
from .gtp_clock import send_time_left, send_time_settings
from .process import EngineFailure, EngineHang
from .results import Ending, GameResult, Loss, ending_of
from .roster import REFEREE, Roster
from .schedule import Fixture

COLORS = (BLACK, WHITE)  # by seat
LATE_SECONDS = 1.0  # an engine that answers this soon after its flag fell needs no restart
_LOSS_LETTERS = {Ending.RESIGNATION: "R", Ending.TIME: "T"}  # SGF's; the others are forfeits


@dataclass(frozen=True)
class GoMatch:
    """The conditions that every game of a match shares."""

    size: int
    komi: float
    rules: str
    handicap: int
    max_moves: int
    clock: TimeControl | None = None
    time_left: bool = True  # whether engines are told their time before each move
    referee: str | None = None
    setup_timeout: float = 180.0
    move_timeout: float = 300.0

    seat_names = ("Black", "White")
    record_suffix = ".sgf"

    def __post_init__(self) -> None:
        self.start()  # refuses an impossible size or handicap

    def start(self) -> Position:
        position = Position.empty(self.size)
        if self.handicap:
            return position.with_handicap(fixed_handicap(self.size, self.handicap))
        return position

    def settings(self) -> dict[str, Any]:
        fixed = {key: value for key, value in asdict(self).items() if not key.endswith("_timeout")}
        return {"game": "go", **fixed}

    def roster(self, commands: Sequence[str]) -> Roster[GtpClient]:
        launch = partial(GtpClient, timeout=self.setup_timeout)
        return Roster(commands, launch, self._greet, self.referee)

    def play(
        self, roster: Roster[GtpClient], fixture: Fixture, names: Sequence[str]
    ) -> tuple[GameResult, bytes]:
        game = _Game(self, roster, fixture)
        result = game.play()
        record = write_game(
            game.position,
            komi=self.komi,
            rules=self.rules,
            black=names[fixture.seats[0]],
            white=names[fixture.seats[1]],
            result=result.result,
            comment=f"{result.ending}: {result.detail}" if result.detail else "",
            time_limit=self.clock.main if self.clock else None,
        )
        return result, record

    def set_up(self, engine: GtpClient) -> None:
        engine.ask(f"boardsize {self.size}")
        engine.ask("clear_board")
        engine.offer(f"kgs-rules {self.rules}")
        engine.ask(f"komi {self.komi:g}")
        stones = [vertex(point) for point in self.start().stones()]
        if stones and engine.offer("set_free_handicap " + " ".join(stones)) is None:
            for stone in stones:
                engine.ask(f"play black {stone}")

    def _greet(self, engine: GtpClient) -> str:
        try:
            name = engine.ask("name")
            engine.ask(f"boardsize {self.size}")
        except GtpError as error:
            raise InputError(str(error)) from error
        return name


class _Game:
    def __init__(self, match: GoMatch, roster: Roster[GtpClient], fixture: Fixture) -> None:
        self._match, self._roster, self._fixture = match, roster, fixture
        self._rules = RULES[match.rules]
        self._engines = [roster.get(engine) for engine in fixture.seats]
        self._clocks = [match.clock.start()] * 2 if match.clock else []
        self._exact_clocks = [True, True]
        self._seconds = [0.0, 0.0]
        self._warning = ""
        self.position = match.start()

    def play(self) -> GameResult:
        try:
            for seat in range(2):
                self._set_up(seat)
            margin, detail = self._play_and_count()
        except Loss as loss:
            result = f"{'WB'[loss.seat]}+{_LOSS_LETTERS.get(loss.ending, 'F')}"
            return self._result(loss.seat, loss.ending, result, loss.detail)
        points = 0.5 if margin == 0 else int(margin > 0)
        ending = Ending.MOVE_LIMIT if self._cut_short() else Ending.SCORE
        return self._result(points, ending, result_text(margin), detail)

    def _result(self, points: float, ending: Ending, result: str, detail: str) -> GameResult:
        moves = self.position.moves()
        digest = hashlib.sha256(repr(moves).encode()).hexdigest()[:16]
        seconds = (self._seconds[0], self._seconds[1])
        return GameResult(
            self._fixture,
            points,
            ending,
            result,
            detail,
            len(moves),
            seconds,
            digest,
            self._warning,
        )

    @contextmanager
    def _answerable(self, seat: int) -> Iterator[GtpClient]:
        """Yield a seat's engine, which loses the game if it fails meanwhile."""
        try:
            yield self._engines[seat]
        except EngineFailure as failure:
            raise Loss(seat, ending_of(failure), str(failure)) from failure
        except GtpError as error:
            self._engines[seat].close()  # its board may no longer be ours
            raise Loss(seat, Ending.REFUSAL, str(error)) from error

    def _set_up(self, seat: int) -> None:
        with self._answerable(seat) as engine:
            try:
                self._match.set_up(engine)
            except GtpError as error:
                raise self._roster.unusable(self._fixture.seats[seat], error) from error
            if self._match.clock:
                self._exact_clocks[seat] = send_time_settings(engine, self._match.clock)

    # Playing

    def _cut_short(self) -> bool:
        return self.position.move_number >= self._match.max_moves and self.position.passes < 2

    def _play_until_passes(self, *, cleanup: bool) -> None:
        passes = 0  # counted here, since resumed play starts after two
        while passes < 2 and self.position.move_number < self._match.max_moves:
            seat = COLORS.index(self.position.to_move)
            self._take_move(seat, self._ask_move(seat, cleanup=cleanup))
            passes = passes + 1 if self.position.last_move == PASS else 0

    def _ask_move(self, seat: int, *, cleanup: bool) -> str:
        color = COLOR_NAMES[COLORS[seat]]
        with self._answerable(seat) as engine:
            verb = "kgs-genmove_cleanup"
            if not (cleanup and engine.knows(verb)):
                verb = "genmove"
            if self._clocks and self._match.time_left:
                send_time_left(engine, color, self._clocks[seat], exact=self._exact_clocks[seat])
            return self._timed(seat, f"{verb} {color}")

    def _timed(self, seat: int, command: str) -> str:
        started = time.perf_counter()
        try:
            reply = self._engines[seat].ask(command, self._patience(seat))
        except EngineHang as hang:
            if self._clocks:
                raise Loss(seat, Ending.TIME, str(hang)) from hang
            raise
        finally:
            seconds = time.perf_counter() - started
            self._seconds[seat] += seconds
        if self._clocks:
            clock = self._clocks[seat]
            self._clocks[seat] = clock.after_move(seconds)
            if self._clocks[seat].flagged:
                raise Loss(seat, Ending.TIME, f"took {seconds:.2f} s with {clock.limit:.2f} s left")
        return reply

    def _patience(self, seat: int) -> float:
        if self._clocks:
            return self._clocks[seat].limit + LATE_SECONDS
        # An engine may put off loading or compiling until its first move.
        loading = self._match.setup_timeout if self.position.move_number < 2 else 0
        return self._match.move_timeout + loading

    def _take_move(self, seat: int, reply: str) -> None:
        if reply.lower() == "resign":
            raise Loss(seat, Ending.RESIGNATION)
        color = COLORS[seat]
        try:
            point = parse_vertex(reply, self._match.size)
            self.position = self.position.play(color, point, self._rules)
        except InputError as error:
            self._engines[seat].close()
            raise Loss(seat, Ending.ILLEGAL_MOVE, str(error)) from error
        with self._answerable(1 - seat) as other:
            other.ask(_play_command(color, point))

    # Counting

    def _play_and_count(self) -> tuple[float, str]:
        """Return Black's margin, and how it was found."""
        self._play_until_passes(cleanup=False)
        if self._match.referee is None:
            return self._count()
        try:
            return self._referee_margin(), "scored by the referee"
        except (EngineFailure, GtpError) as error:
            self._warning = f"the referee failed ({error})"
        margin, detail = self._count()
        return margin, f"{self._warning}; {detail}"

    def _referee_margin(self) -> float:
        referee = self._roster.get(REFEREE)
        self._match.set_up(referee)
        for color, point in self.position.moves():
            referee.ask(_play_command(color, point))
        reply = referee.ask("final_score")
        verdict = re.match(
            r"(?:([BW])\+([0-9]{1,4}(?:\.[0-9]+)?)|0|DRAW|JIGO)(?!\S)", reply.upper()
        )
        if not verdict:
            raise GtpError("final_score", f"{reply} is not a score")
        return float(verdict[2] or 0) * (-1 if verdict[1] == "W" else 1)

    def _count(self) -> tuple[float, str]:
        dead, seki, detail = set[int](), set[int](), "every stone counted as alive"
        if not self._rules.all_alive:
            agreed = self._agreed("dead")
            if agreed is None:
                self._play_until_passes(cleanup=True)
                detail = f"no agreement on dead stones; {detail}"
            else:
                dead, detail = agreed, "dead stones agreed"
            if self._rules.scoring == "territory":
                seki = self._agreed("seki") or seki
        return score(self.position, self._rules, self._match.komi, dead, seki), detail

    def _agreed(self, status: str) -> set[int] | None:
        """Return the stones that have a status, if both engines name the same ones."""
        first, second = (self._stones_with(status, seat) for seat in range(2))
        return first if first == second else None

    def _stones_with(self, status: str, seat: int) -> set[int] | None:
        with self._answerable(seat) as engine:
            reply = engine.offer(f"final_status_list {status}")
        if reply is None:
            return None
        try:
            named = {parse_vertex(word, self._match.size) for word in reply.split()}
        except InputError:
            return None
        # Some engines name one stone of each chain.
        chains = [chain for chain, _ in regions(self.position.cells, *COLORS)]
        return {stone for chain in chains if not named.isdisjoint(chain) for stone in chain}


def _play_command(color: int, point: int) -> str:
    return f"play {COLOR_NAMES[color]} {vertex(point)}"
