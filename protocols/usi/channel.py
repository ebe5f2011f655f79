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


class Channel(Stdio[Command]):
    def __init__(self) -> None:
        super().__init__(_parse, Command(END))

    def first_waiting(self, names: Collection[str]) -> Command | None:
        """Return the first waiting command of those names, if any, and leave it waiting.

        What follows another `go` is about that search, and is not looked at.
        """
        first = next((c for c in self.waiting() if c.name in (*names, "go")), None)
        return first if first and first.name in names else None

    def send(self, line: str) -> None:
        self.write(" ".join(line.split()).encode("ascii", "backslashreplace") + b"\n")

    def complain(self, message: str) -> None:
        self.send(f"info string Error: {message}")
