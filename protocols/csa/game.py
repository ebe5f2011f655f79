"""One game on a server, from `START` to its result."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from ...engine.errors import InputError, quoted
from ...engine.shogi.rules import notation
from ...engine.shogi.rules.position import Position
from ..records.shogi.csa.moves import SIGNS, parse_move, write_move
from ..usi.client import Reply
from .clock import go_words
from .comments import score_comment
from .connection import Connection, ConnectionLost, Line
from .journal import Journal
from .summary import Summary, split_move_line
from .thinker import Thinker

POLL_SECONDS = 0.003
GRACE_SECONDS = 60  # after a flag must have fallen, a silent server is given up
UNFINISHED = "unfinished"  # the server broke the game off, or the connection was lost
NONSENSE = "Ignoring a line from the server that makes no sense"
VERDICTS = {
    "#WIN": "win",
    "#LOSE": "lose",
    "#DRAW": "draw",
    "#CENSORED": "draw",
    "#CHUDAN": UNFINISHED,
}
# The server's reasons, and a record's word for each. The rest are an illegal action of the loser.
_ENDINGS = {
    "#RESIGN": "TORYO",
    "#TIME_UP": "TIME_UP",
    "#SENNICHITE": "SENNICHITE",
    "#JISHOGI": "KACHI",
    "#MAX_MOVES": "MAX_MOVES",
}
_OTHER_REASONS = ("#ILLEGAL_MOVE", "#ILLEGAL_ACTION", "#OUTE_SENNICHITE", "#ABNORMAL")


@dataclass(frozen=True)
class Preferences:
    margin: float = 0.5  # seconds that the network may add to a move
    ponder: bool = True
    comments: bool = True
    increment_as_byoyomi: bool = False


class Game:
    def __init__(
        self,
        connection: Connection,
        summary: Summary,
        thinker: Thinker,
        journal: Journal,
        preferences: Preferences,
        say: Callable[[str], None],
    ) -> None:
        self._connection, self._thinker, self._journal = connection, thinker, journal
        self._preferences, self._say = preferences, say
        self._color, self._position = summary.color, summary.position
        self._clocks = list(summary.clocks)
        self._turn_began: float | None = None  # while we owe a move
        self._pondered: Position | None = None
        self._comment = self._reason = ""
        self._has_hurried = self._has_resigned = self._has_complained = False

    def play(self, started: float, must_resign: Callable[[], bool]) -> tuple[str, str]:
        """Return one of the VERDICTS, and the server's reason. Raises ConnectionLost."""
        self._begin_turn(started)
        verdict, heard = None, started
        while not verdict:
            if must_resign() and not self._has_resigned:
                self._has_resigned = True
                self._send("%TORYO")
            self._attend_engine()
            patience = self._clocks[self._position.to_move].limit + GRACE_SECONDS
            if line := self._connection.read(POLL_SECONDS):
                verdict, heard = self._hear(line), line.arrived
            elif time.perf_counter() - heard > patience:
                raise ConnectionLost("the server has fallen silent")
        self._thinker.abandon()
        self._thinker.tell(f"gameover {'draw' if verdict == UNFINISHED else verdict}")
        self._journal.end(self._ending(verdict), f"{verdict} {self._reason}")
        return verdict, self._reason

    @property
    def announced(self) -> str | None:
        """A record's word for the ending, once the server has given a reason that has one."""
        return _ENDINGS.get(self._reason)

    def _ending(self, verdict: str) -> str:
        loser = self._color if verdict == "lose" else 1 - self._color
        ending = self.announced or "CHUDAN"
        # These two words blame the side to move, and the others name no loser.
        is_losers_turn = loser == self._position.to_move
        names_the_loser = ending == "KACHI" or (ending != "CHUDAN" and is_losers_turn)
        has_loser = verdict in ("win", "lose")
        return f"{SIGNS[loser]}ILLEGAL_ACTION" if has_loser and not names_the_loser else ending

    def _hear(self, line: Line) -> str | None:
        if line.text in VERDICTS:
            return VERDICTS[line.text]
        if timed := split_move_line(line.text):
            self._take_move(*timed, line.arrived)
        elif line.text in _ENDINGS or line.text in _OTHER_REASONS:
            self._reason, self._turn_began = line.text, None
        elif not line.text.startswith(("%", "'", "##")) and not self._has_complained:
            self._has_complained = True
            self._say(f"{NONSENSE}: {quoted(line.text)}")
        return None

    def _take_move(self, text: str, units: int, arrived: float) -> None:
        mover = self._position.to_move
        try:
            self._position = self._position.play(parse_move(self._position, text))
        except InputError as error:
            # Some servers pass on an illegal move before they rule on it.
            self._say(f"The server sent a move that can't be played: {error}")
            return
        seconds = units * self._clocks[mover].unit
        self._clocks[mover] = self._clocks[mover].after_move(seconds)
        self._journal.add(self._position, seconds, self._comment if mover == self._color else "")
        self._begin_turn(arrived)

    def _begin_turn(self, began: float) -> None:
        position, thinker = self._position, self._thinker
        pondered, self._pondered, self._turn_began = self._pondered, None, None
        if self._has_resigned:
            return
        if position.to_move != self._color:
            return self._ponder()
        self._turn_began, self._has_hurried = began, False
        if pondered == position and thinker.is_at_work:
            thinker.hit(self._go_words)
        else:
            thinker.think(position, self._go_words)

    def _ponder(self) -> None:
        self._thinker.abandon()
        if self._preferences.ponder and self._thinker.expected:
            with suppress(InputError):
                self._pondered = self._position.play(notation.parse_move(self._thinker.expected))
                self._thinker.think(self._pondered, lambda: f"ponder {self._go_words()}")

    def _go_words(self) -> str:
        spent = time.perf_counter() - self._turn_began if self._turn_began else 0
        margin = self._preferences.margin + spent
        return go_words(self._clocks, self._color, margin, self._preferences.increment_as_byoyomi)

    def _attend_engine(self) -> None:
        """Play its answer. As time runs out, hurry it, and at last move without it."""
        reply = self._thinker.answer()
        if self._turn_began is None:
            return
        clock = self._clocks[self._color]
        left = clock.limit - (time.perf_counter() - self._turn_began)
        margin = min(self._preferences.margin, clock.limit)
        if not reply and left <= margin * 0.75 and not self._has_hurried:
            self._has_hurried = True
            self._thinker.tell("stop")
        if not reply and left <= margin * 0.5:
            self._say("The engine has not answered in time, so moving without it.")
            reply, self._thinker.expected = self._thinker.so_far(), ""
        if reply:
            self._send(self._move_line(reply))

    def _move_line(self, reply: Reply) -> str:
        position, self._comment = self._position, ""
        if reply.move == "resign":
            return "%TORYO"
        if reply.move == "win" and position.can_declare(handicap=False):  # as shogi-server counts
            return "%KACHI"
        try:
            move = notation.parse_move(reply.move)
            self._comment = score_comment(reply, position.play(move)).partition(" #")[0]
        except InputError as error:
            if reply.move:
                self._say(f"The engine's move can't be played, so playing another: {error}")
            moves = position.legal_moves()
            return write_move(position, moves[0]) if moves else "%TORYO"
        is_commented = self._comment and self._preferences.comments
        return write_move(position, move) + (f",'{self._comment[1:]}" if is_commented else "")

    def _send(self, line: str) -> None:
        self._connection.send(line)
        self._turn_began = None
        self._thinker.abandon()
