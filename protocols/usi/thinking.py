"""One `go`, from its first simulation to its one `bestmove`."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from ...engine.errors import InputError
from ...engine.player import RootMoves
from ...engine.shogi.rules.notation import move_name, parse_move
from ...engine.shogi.rules.pieces import DECLARE, RESIGN
from ...engine.shogi.rules.position import Position
from ...engine.shogi.rules.situation import Situation
from .channel import END, Channel, Command
from .limits import Limits
from .options import Options
from .reports import MateReporter, Reporter, names

if TYPE_CHECKING:
    from ...engine.search.candidates import Candidate
    from ...engine.shogi.player import ShogiPlayer
    from ...engine.shogi.solver.problems import Solution

_ENDING = ("stop", "gameover", "quit")
_ENDING_IF_OPEN = (*_ENDING, "go", END)  # after these, no `stop` is coming


class Thinking:
    def __init__(self, channel: Channel, options: Options, go: Command) -> None:
        self._channel, self._options = channel, options
        self.limits, self._is_stopped = Limits(), False
        self._take_limits(go)

    def _take_limits(self, command: Command) -> None:
        self.limits, self._started = self.limits.updated(command.rest), command.arrived
        if self.limits.error:
            self._channel.complain(f"{command.name}: {self.limits.error}")

    def is_stopped(self) -> bool:
        """Deal with what has arrived, and say whether the answer is wanted now."""
        channel = self._channel
        ending = _ENDING_IF_OPEN if self.limits.is_open else _ENDING
        command = channel.first_waiting((*ending, "ponderhit", "isready"))
        if command and command.name in ending:
            self._is_stopped = True  # it keeps its turn
        elif command:
            channel.remove(command)
            if command.name == "isready":
                channel.send("readyok")
            elif "ponder" in self.limits.words:
                self._take_limits(command)
        return self._is_stopped

    def searchmoves(self, position: Position) -> list[int]:
        """Return the legal moves that `go` names, and complain of the others."""
        moves = []
        for name in dict.fromkeys(self.limits.searchmoves):
            try:
                moves.append(position.play(parse_move(name)).last_move)
            except InputError as error:
                self._channel.complain(f"searchmoves: {error}")
        return moves

    def search(self, player: ShogiPlayer, position: Position, only: list[int]) -> None:
        """If there are moves in `only`, the answer is one of them: no declaration, no resigning."""
        situation, lines = Situation(position), self._options.lines
        reporter, limits = Reporter(player, self._channel, lines), None

        def is_over() -> bool:
            return self.is_stopped() or self.limits is not limits

        def interrupted() -> bool:
            reporter.tick()
            return is_over()

        def finish(moves: list[Candidate]) -> list[Candidate]:
            seconds = (deadline - time.perf_counter()) / 2
            return player.played_out(position, moves, seconds, is_over, may_choose=not only)

        while True:  # once, and again on the same tree after a `ponderhit`
            if not self.limits.is_open and not only and player.declares(position):
                return self.answer(DECLARE)
            limits, spent = self.limits, time.perf_counter() - self._started
            budget = limits.budget(player.settings, situation, spent)
            deadline = time.perf_counter() + budget.seconds
            player.analyze(situation, budget, interrupted, lines, only=RootMoves(only))
            moves = reporter.report(finish)
            self._hold()
            if self._is_stopped or self.limits is limits:
                break
            reporter = Reporter(player, self._channel, lines)
        move = moves[0].move if only and moves else player.settle(position, moves)
        may_ponder = player.settings["ponder"] and moves and moves[0].move == move
        self.answer(move, *(moves[0].line[1:2] if may_ponder else ()))

    def solve(self, player: ShogiPlayer, position: Position) -> None:
        """Answer `go mate`. Even without a limit, that is done as soon as the answer is known."""
        reporter = MateReporter(self._channel)

        def watch(found: Solution) -> bool:
            reporter.tick(found)
            return self.is_stopped()

        found = player.find_mate(position, self.limits.mate_seconds, watch)
        reporter.report(found)
        if found.line and not found.is_proved:
            self._channel.send("info string This line mates, but is not proved the shortest")
        verdict = "nomate" if found.is_proved else "timeout"
        self._channel.send(f"checkmate {names(found.line) or verdict}")

    def _hold(self) -> None:
        """Even a finished search says nothing final until the GUI asks."""
        while self.limits.is_open and not self.is_stopped():
            time.sleep(0.002)

    def answer(self, move: int = RESIGN, *expected: int) -> None:
        self._hold()
        self._channel.send("bestmove " + " ponder ".join(map(move_name, (move, *expected))))
