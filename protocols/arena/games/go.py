"""One game of Go between two GTP engines, refereed by our own rules."""

import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from ....engine.errors import InputError
from ....engine.go.convnet.download import DOWNLOAD
from ....engine.go.rules.handicap import fixed_handicap
from ....engine.go.rules.points import BLACK, COLOR_NAMES, PASS, WHITE, parse_vertex, vertex
from ....engine.go.rules.position import Position, regions
from ....engine.go.rules.rule_sets import RULES
from ....engine.go.rules.scoring import result_text, score
from ...gtp.client import GtpClient, GtpError, send_time_left, send_time_settings
from ...process.process import EngineFailure, split_command
from ...records.go.sgf.writer import write_game
from ..pool import JUDGE, REFEREE, EnginePool
from ..referee import UNTIMED, Referee, Timing
from ..results import Ending, GameResult, Loss, points_of
from ..runner import Game
from ..schedule import Fixture

COLORS = (BLACK, WHITE)  # by seat
_LOSS_LETTERS = {Ending.RESIGNATION: "R", Ending.TIME: "T"}  # SGF's; the others are forfeits
# Our own engine names the dead stones where the players don't. It runs apart from the match, so
# that compiling it holds up neither other games' clocks nor Ctrl-C.
_JUDGE = f'"{sys.executable}" -P -m sakiyomi.scripts gtp --threads 1 --memory 16 --seed 1'
_JUDGE_SECONDS = 600.0  # enough to compile on a busy machine


@dataclass(frozen=True)
class GoMatch(Game):
    """The conditions that every game of a match shares."""

    size: int
    komi: float
    rules: str
    handicap: int
    max_moves: int
    timing: Timing = UNTIMED
    referee: str | None = None

    record_suffix = ".sgf"

    def __post_init__(self) -> None:
        self.start()  # refuses an impossible size or handicap

    def start(self) -> Position:
        position = Position.empty(self.size)
        if self.handicap:
            return position.with_handicap(fixed_handicap(self.size, self.handicap))
        return position

    def settings(self) -> dict[str, Any]:
        fixed = {key: value for key, value in vars(self).items() if key != "timing"}
        return {"game": "go", **fixed, **self.timing.settings("time_left")}

    def downloads(self, commands: Sequence[str]) -> list[Path]:
        is_taken = any(map(_takes_download, filter(None, [*commands, self.referee])))
        return [DOWNLOAD.path] if is_taken else []

    def pool(self, commands: Sequence[str]) -> EnginePool[GtpClient]:
        launch = partial(GtpClient, timeout=self.timing.setup_timeout)
        return EnginePool(commands, launch, self._greet, self.referee, _JUDGE)

    def play(
        self, pool: EnginePool[GtpClient], fixture: Fixture, names: Sequence[str]
    ) -> tuple[GameResult, bytes]:
        game = _Game(self, pool, fixture)
        result = game.play()
        record = write_game(
            game.position,
            komi=self.komi,
            rules=self.rules,
            black=names[fixture.seats[0]],
            white=names[fixture.seats[1]],
            result=result.result,
            comment=result.comment,
            time_limit=self.timing.clock.main if self.timing.clock else None,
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

    def _greet(self, engine: GtpClient, number: int) -> str:
        if number == JUDGE:
            engine.timeout = max(engine.timeout, _JUDGE_SECONDS)
        name = engine.ask("name")
        engine.ask(f"boardsize {self.size}")
        return name


class _Game:
    def __init__(self, match: GoMatch, pool: EnginePool[GtpClient], fixture: Fixture) -> None:
        self._match, self._pool = match, pool
        self._rules = RULES[match.rules]
        self._referee = Referee(match.timing, pool, fixture)
        self._exact_clocks = [True, True]
        self._warning, self._adjudicated = "", False
        self.position = match.start()

    def play(self) -> GameResult:
        try:
            for seat in range(2):
                self._set_up(seat)
            margin, detail = self._play_and_count()
        except Loss as loss:
            result = f"{'WB'[loss.seat]}+{_LOSS_LETTERS.get(loss.ending, 'F')}"
            return self._result(loss.seat, loss.ending, result, loss.detail)
        ending = Ending.MOVE_LIMIT if self._cut_short() else Ending.SCORE
        return self._result(points_of(margin), ending, result_text(margin), detail)

    def _result(self, points: float, ending: Ending, result: str, detail: str) -> GameResult:
        outcome = self._referee.result(points, ending, result, detail, self.position.moves())
        return replace(outcome, warning=self._warning, adjudicated=self._adjudicated)

    def _set_up(self, seat: int) -> None:
        with self._referee.setting_up(seat) as engine:
            self._match.set_up(engine)
        with self._referee.talking_to(seat) as engine:
            if clock := self._match.timing.clock:
                self._exact_clocks[seat] = send_time_settings(engine, clock)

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
        with self._referee.talking_to(seat) as engine:
            verb = "kgs-genmove_cleanup"
            if not (cleanup and engine.knows(verb)):
                verb = "genmove"
            if (clock := self._referee.clock(seat)) and self._match.timing.time_left:
                send_time_left(engine, color, clock, exact=self._exact_clocks[seat])
            reply, _ = self._referee.timed(seat, partial(engine.ask, f"{verb} {color}"))
        return reply

    def _take_move(self, seat: int, reply: str) -> None:
        if reply.lower() == "resign":
            raise Loss(seat, Ending.RESIGNATION)
        color = COLORS[seat]
        with self._referee.judging(seat):
            point = parse_vertex(reply, self._match.size)
            self.position = self.position.play(color, point, self._rules)
        with self._referee.talking_to(1 - seat) as other:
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

    def _shown_to(self, official: int) -> GtpClient:
        """Return the referee or the judge, with the game on its board."""
        engine = self._pool.get(official)
        self._match.set_up(engine)
        for color, point in self.position.moves():
            engine.ask(_play_command(color, point))
        return engine

    def _referee_margin(self) -> float:
        reply = self._shown_to(REFEREE).ask("final_score")
        verdict = re.match(
            r"(?:([BW])\+([0-9]{1,4}(?:\.[0-9]+)?)|0|DRAW|JIGO)(?!\S)", reply.upper()
        )
        if not verdict:
            raise GtpError("final_score", f"{reply} is not a score")
        return float(verdict[2] or 0) * (-1 if verdict[1] == "W" else 1)

    def _count(self) -> tuple[float, str]:
        rules, komi = self._rules, self._match.komi
        if rules.all_alive:
            return score(self.position, rules, komi), "every stone counted as alive"
        lists = self._players_lists("dead")
        if None not in lists and lists[0] != lists[1]:
            self._play_until_passes(cleanup=True)
            lists = self._players_lists("dead")
        dead, seki = self._agreed_or_own("dead", lists), set[int]()
        if rules.scoring == "territory":
            lists = [None, None] if self._adjudicated else self._players_lists("seki")
            seki = self._agreed_or_own("seki", lists)
        detail = "stones judged by Sakiyomi" if self._adjudicated else "dead stones agreed"
        return score(self.position, rules, komi, dead, seki), detail

    def _players_lists(self, status: str) -> list[set[int] | None]:
        lists = []
        for seat in range(2):
            with self._referee.talking_to(seat) as engine:
                reply = engine.offer(f"final_status_list {status}")
            try:
                lists.append(None if reply is None else self._stones_named(reply))
            except InputError:
                lists.append(None)
        return lists

    def _agreed_or_own(self, status: str, lists: Sequence[set[int] | None]) -> set[int]:
        if lists[0] is not None and lists[0] == lists[1]:
            return lists[0]
        self._adjudicated = True
        if not all(color in self.position.cells for color in COLORS):
            return set()
        try:
            return self._stones_named(self._shown_to(JUDGE).ask(f"final_status_list {status}"))
        except (EngineFailure, GtpError) as error:
            raise self._pool.unusable(JUDGE, error) from error

    def _stones_named(self, reply: str) -> set[int]:
        """Return whole chains, since some engines name one stone of each."""
        named = {parse_vertex(word, self._match.size) for word in reply.split()}
        chains = [chain for chain, _ in regions(self.position.cells, *COLORS)]
        stones = {stone for chain in chains if not named.isdisjoint(chain) for stone in chain}
        if not named <= stones:
            raise InputError("a list of stones names an empty point")
        return stones


def _takes_download(command: str) -> bool:
    """Say whether this is our own engine, left to play on the downloaded network if it is there."""
    words = " ".join(split_command(command)).lower()
    is_ours = re.search(r"sakiyomi(-gtp|(\.exe|\.scripts)? gtp)\b", words)
    return bool(is_ours) and not re.search(r"--weights|--preset[= ](?!best|convnet)", words)


def _play_command(color: int, point: int) -> str:
    return f"play {COLOR_NAMES[color]} {vertex(point)}"
