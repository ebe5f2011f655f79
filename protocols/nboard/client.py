"""The controller's end of the NBoard protocol, in which most commands get no reply."""

import re
import time

from ...engine.errors import InputError
from ..process.process import EngineFailure, EngineProcess

_NAME = re.compile(r"\s*set\s+myname\s+(.*)")
_MOVE = re.compile(r"\s*===\s*([^=\s].*)")  # a banner's `=====` is no move
_NO_DEPTH = "warning Must pick a depth"  # all that NTest says to `go` before `set depth`


class NboardClient:
    """Its methods raise EngineFailure after ending the engine, as GtpClient's do."""

    def __init__(self, process: EngineProcess, timeout: float) -> None:
        self.process, self.timeout = process, timeout
        self.name = ""  # the last that it gave itself
        self._pings = 0

    def send(self, command: str) -> None:
        self.process.send(command)

    def synchronize(self) -> None:
        """Wait until the engine has dealt with every command so far."""
        self._pings += 1
        pong = re.compile(rf"\s*pong\s+{self._pings}\s*$")
        self._ask(f"ping {self._pings}", pong, self.timeout)

    def go(self, timeout: float) -> str:
        """Return what follows `===`: the move, perhaps with an evaluation and a time."""
        return self._ask("go", _MOVE, timeout)[1].strip()

    def _ask(self, command: str, wanted: re.Pattern[str], timeout: float) -> re.Match[str]:
        deadline = time.monotonic() + timeout
        self.send(command)
        try:
            while not (reply := wanted.match(line := self.process.read_line(deadline))):
                self.overhear(line)
        except EngineFailure as failure:
            raise failure.at(command) from None
        return reply

    def overhear(self, line: str) -> None:
        if name := _NAME.match(line):
            self.name = name[1].strip()
        elif line.startswith(_NO_DEPTH):
            raise InputError("an NBoard engine will not move without a depth: give --depth")
