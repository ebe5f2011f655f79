"""USI's framing."""

from collections.abc import Collection
from typing import NamedTuple

from ..stdio import Line, Stdio

END = "end of input"


class Command(NamedTuple):
    name: str  # in lower case
    rest: str = ""
    arrived: float = 0.0  # when a clock began to run
    is_too_long: bool = False


def _parse(line: Line) -> Command | None:
    # Only a file's name can be outside ASCII, and its bytes are kept as they are.
    name, *rest = line.text.decode(errors="surrogateescape").split(maxsplit=1) or [""]
    command = Command(name.lower(), "".join(rest).strip(), line.arrived, line.is_too_long)
    return command if name else None


class Channel:
    def __init__(self) -> None:
        self._stdio = Stdio(_parse, Command(END))

    def next(self) -> Command:
        return self._stdio.next()

    def waiting(self, names: Collection[str]) -> Command | None:
        """Return the first waiting command of those names, if any, and leave it waiting.

        What follows another `go` is about that search, and is not looked at.
        """
        first = next((c for c in self._stdio.waiting() if c.name in (*names, "go")), None)
        return first if first and first.name in names else None

    def remove(self, command: Command) -> None:
        """Drop a waiting command that has been dealt with ahead of its turn."""
        self._stdio.remove(command)

    def send(self, line: str) -> None:
        self._stdio.write(" ".join(line.split()).encode("ascii", "backslashreplace") + b"\n")

    def complain(self, message: str) -> None:
        self.send(f"info string Error: {message}")
