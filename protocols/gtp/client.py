"""The controller's end of the Go Text Protocol, for any game that speaks it."""

import re
import time
from collections.abc import Sequence
from typing import Self

from ...engine.search.clock import Clock, TimeControl
from ..process.process import EngineFailure, EngineProcess, Refusal, split_command
from ..text import shown

DEFAULT_TIMEOUT = 180.0

# The status, an optional id, and the text. A banner's `=====` or `=>` starts no reply.
_REPLY = re.compile(r"([=?])\d*(?:\s+|$|(?=[A-Za-z]))(.*)")


class GtpError(Refusal):
    """A `?` reply. The engine is still usable."""

    def __init__(self, command: str, reply: str) -> None:
        super().__init__(f"refused '{shown(command, 60)}': {shown(reply, 200)}")
        self.reply = reply


class GtpClient:
    """A GTP engine, given as a list of words, one quoted command or a process. Use it in a `with`.

    Raises InputError if the program cannot be started.
    """

    def __init__(
        self, command: str | Sequence[str] | EngineProcess, timeout: float = DEFAULT_TIMEOUT
    ) -> None:
        given = split_command(command) if isinstance(command, str) else command
        self.process = given if isinstance(given, EngineProcess) else EngineProcess(given)
        self.timeout = timeout
        self._commands: set[str] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @property
    def pid(self) -> int:
        return self.process.pid

    def ask(self, command: str, timeout: float | None = None) -> str:
        """Return the text of the reply, waiting `timeout` seconds or else the client's own.

        Raises GtpError for a `?` reply. Raises EngineCrash, EngineHang or EngineFlood, each an
        EngineFailure, after ending the engine.
        """
        self.process.discard_output()
        deadline = time.monotonic() + (self.timeout if timeout is None else timeout)
        self.process.send(command)
        try:
            status, text = self._read_reply(deadline)
        except EngineFailure as failure:
            raise failure.at(command) from None
        if status == "?":
            raise GtpError(command, text)
        return text

    def offer(self, command: str) -> str | None:
        """Ask an optional command. Return None if the engine does not list it, or refuses."""
        try:
            return self.ask(command) if self.knows(command.split()[0]) else None
        except GtpError:
            return None

    def knows(self, command: str) -> bool:
        """Return whether `list_commands` names the command."""
        if self._commands is None:
            try:
                self._commands = set(self.ask("list_commands").split())
            except GtpError:
                self._commands = set()
        return command in self._commands

    def close(self) -> None:
        self.process.quit()

    def _read_reply(self, deadline: float) -> tuple[str, str]:
        while not (head := _REPLY.match(self.process.read_line(deadline))):
            pass
        lines = [head[2]]
        while line := self.process.read_line(deadline):
            lines.append(line)
        return head[1], "\n".join(lines).strip()


def send_time_settings(engine: GtpClient, control: TimeControl) -> bool:
    """Describe the control as closely as the engine allows. Return whether that was exact.

    `time_settings` lacks increments and spare periods, so it promises less time than there is.
    """
    main, period = int(control.main), int(control.period)
    extension = None
    if control.increment:
        extension = f"kata-time_settings fischer {main} {control.increment:g}"
    elif control.periods:
        extension = f"kgs-time_settings byoyomi {main} {period} {control.periods}"
    if extension and engine.offer(extension) is not None:
        return True
    stones = 1 if control.periods else control.stones
    engine.offer(f"time_settings {main} {period} {stones}")
    return extension is None


def send_time_left(engine: GtpClient, color: str, clock: Clock, *, exact: bool) -> None:
    """Report the clock, in the terms that `send_time_settings` settled on."""
    if not clock.in_overtime:
        engine.offer(f"time_left {color} {int(clock.main)} 0")
        return
    count = (clock.periods or clock.stones) if exact else 1
    engine.offer(f"time_left {color} {int(clock.period)} {count}")
