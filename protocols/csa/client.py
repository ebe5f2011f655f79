"""Playing game after game on a server, with a new login for each."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ...engine.errors import InputError, quoted
from .connection import Connection, ConnectionLost, Line
from .game import NONSENSE, UNFINISHED, Game, Preferences
from .journal import Journal
from .summary import MAX_LINES, Summary, parse_summary
from .thinker import Thinker

POLL_SECONDS = 0.05
REPLY_SECONDS = 60  # for a login or a summary
START_SECONDS = 600  # for the opponent to agree
FIRST_PAUSE, LONGEST_PAUSE = 1.0, 120.0


@dataclass(frozen=True)
class Account:
    host: str
    port: int
    user: str
    password: str = field(repr=False)  # as the server wants it, with any game name before it
    keep_alive: float = 60.0

    def hidden(self, text: str) -> str:
        """Return text without the password. A short one would blank innocent words, and so show."""
        for secret in (self.password, self.password.rpartition(",")[2]):
            text = text.replace(secret, "***") if len(secret) >= 4 else text
        return text


class Outcome(NamedTuple):
    summary: Summary
    verdict: str  # `win`, `lose`, `draw`, or UNFINISHED
    reason: str
    record: Path | None


class _Leaving(Exception):
    """The user wants no further game."""


class Client:
    """Count `interrupts` up to end the session: 1 after this game, 2 by resigning it."""

    def __init__(
        self,
        account: Account,
        thinker: Thinker,
        preferences: Preferences,
        folder: Path,
        say: Callable[[str], None],
    ) -> None:
        self._account, self._thinker, self._preferences = account, thinker, preferences
        self._folder, self._say = folder, say
        self._has_logged_in = False
        self.interrupts = 0

    def games(self) -> Iterator[Outcome]:
        """Yield each game as it ends. What trying again can't mend raises InputError."""
        pause = FIRST_PAUSE
        while not self.interrupts:
            self._thinker.get_ready()
            try:
                with closing(self._connect()) as connection:
                    self._log_in(connection)
                    outcome = self._play(connection, *self._await_game(connection))
            except _Leaving:
                return
            except ConnectionLost as error:
                if not self._has_logged_in:  # some servers refuse a password by hanging up
                    raise InputError(f"the login failed: {error}") from error
                self._say(f"No game: {error}. Trying again in {pause:.0f} s.")
            else:
                yield outcome
                if outcome.verdict != UNFINISHED:
                    pause = FIRST_PAUSE
                    continue
            self._sleep(pause)
            pause = min(2 * pause, LONGEST_PAUSE)

    def _sleep(self, seconds: float) -> None:
        end = time.perf_counter() + seconds
        while time.perf_counter() < end and not self.interrupts:
            time.sleep(POLL_SECONDS)

    def _connect(self) -> Connection:
        account = self._account
        try:
            return Connection(account.host, account.port, account.keep_alive)
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", None) or error
            kind = ConnectionLost if self._has_logged_in else InputError
            raise kind(f"can't reach {account.host} port {account.port}: {cause}") from error

    def _next_line(self, connection: Connection, deadline: float, may_leave: bool = True) -> Line:
        while time.perf_counter() < deadline:
            if self.interrupts > (0 if may_leave else 1):
                connection.send("LOGOUT")
                raise _Leaving
            if line := connection.read(POLL_SECONDS):
                return line
        raise ConnectionLost("the server did not answer in time")

    def _log_in(self, connection: Connection) -> None:
        account = self._account
        connection.send(f"LOGIN {account.user} {account.password}")
        reply = self._next_line(connection, time.perf_counter() + REPLY_SECONDS).text
        if not (reply.startswith("LOGIN:") and reply.endswith(" OK")):
            # A password that once worked is not wrong: a name is refused while its old game stands.
            kind = ConnectionLost if self._has_logged_in else InputError
            # The reply is not shown, since whatever sent it may have echoed the password.
            what = "refused the login" if reply.startswith("LOGIN:") else "doesn't speak CSA"
            raise kind(f"the server {what}")
        self._has_logged_in = True
        self._say(f"Logged in as {account.user}; waiting for a game.")

    def _await_line(
        self, connection: Connection, starts: tuple[str, ...], seconds: float, may_leave: bool
    ) -> Line:
        deadline, has_complained = time.perf_counter() + seconds, False
        while True:
            line = self._next_line(connection, deadline, may_leave)
            if line.text.startswith(starts):
                return line
            if not line.text.startswith("##") and not has_complained:
                has_complained = True
                self._say(f"{NONSENSE}: {quoted(line.text)}")

    def _read_summary(self, connection: Connection) -> Summary:
        lines, deadline = list[str](), time.perf_counter() + REPLY_SECONDS
        while (text := self._next_line(connection, deadline).text) != "END Game_Summary":
            is_recorded = text.startswith(("Game_ID:", "Name+:", "Name-:"))
            key, colon, value = text.partition(":")
            lines.append(key + colon + self._account.hidden(value) if is_recorded else text)
            if len(lines) > MAX_LINES:
                raise ConnectionLost(f"a game summary has over {MAX_LINES:,} lines")
        try:
            return parse_summary(lines)
        except InputError as error:
            connection.send("REJECT")
            raise ConnectionLost(f"its summary can't be used: {error}") from error

    def _await_game(self, connection: Connection) -> tuple[Summary, float]:
        """Return the game that both sides agreed to, and when its clock started."""
        self._await_line(connection, ("BEGIN Game_Summary",), float("inf"), may_leave=True)
        summary = self._read_summary(connection)
        self._thinker.max_moves = summary.max_moves
        self._thinker.get_ready()  # again, for that limit and since the wait may have been long
        connection.send("AGREE")
        line = self._await_line(connection, ("START", "REJECT"), START_SECONDS, may_leave=False)
        if line.text.startswith("REJECT"):
            raise ConnectionLost("the game was rejected")
        return summary, line.arrived

    def _play(self, connection: Connection, summary: Summary, started: float) -> Outcome:
        journal = Journal(self._folder, summary, self._say)
        game = Game(connection, summary, self._thinker, journal, self._preferences, self._say)
        try:
            verdict, reason = game.play(started, lambda: self.interrupts > 1)
        except ConnectionLost as error:
            verdict, reason = UNFINISHED, str(error)
            self._thinker.abandon()
            self._thinker.tell("gameover lose")
            journal.end(game.announced or "CHUDAN", "The connection was lost.")
        finally:
            journal.close()
        return Outcome(summary, verdict, reason, journal.path)
