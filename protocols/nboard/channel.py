"""NBoard's framing, and what ends a search."""

import sys
from collections.abc import Iterator

from ..stdio import TOO_LONG, Line, Stdio

_END = ""


def _parse(line: Line) -> str | None:
    # Only players' names can be outside ASCII, and they don't matter here.
    text = " ".join(line.text.decode(errors="replace").split())
    return TOO_LONG if line.is_too_long else text or None


def _name(line: str) -> str:
    return line.partition(" ")[0].lower()


class Channel:
    def __init__(self) -> None:
        self._stdio = Stdio(_parse, _END)

    def lines(self) -> Iterator[str]:
        """Yield each line until `quit` or the end of input."""
        while _name(line := self._stdio.next()) not in ("quit", _END):
            if line is TOO_LONG:
                self.complain(TOO_LONG)
            else:
                yield line

    def interrupted(self) -> bool:
        """Say whether a `ping` is waiting, or the controller has quit or died."""
        return "ping" in map(_name, self._stdio.waiting()) or self._stdio.is_abandoned(
            quits=lambda line: _name(line) == "quit",
            searches=lambda line: _name(line) in ("go", "hint", "analyze"),
        )

    def send(self, line: str) -> None:
        self._stdio.write(" ".join(line.split()).encode("ascii", "replace") + b"\n")

    def complain(self, message: str) -> None:
        """The protocol has no error reply, so use the status line and stderr."""
        print(f"Error: {message}", file=sys.stderr, flush=True)
        self.send(f"status Error: {message}")
