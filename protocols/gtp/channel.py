"""GTP's framing, and what ends a search."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..stdio import TOO_LONG, Line, Stdio

_ID = re.compile(rb"\s*([0-9]{1,20})(?=\s|$)")


@dataclass
class Request:
    id: str = ""
    words: list[str] = field(default_factory=list)
    error: str = ""  # why the line can't be read
    interrupted: bool = False

    @property
    def name(self) -> str:
        return "".join(self.words[:1]).lower()


_END = Request()


def _parse(line: Line) -> Request:
    text, comment, _ = line.text.partition(b"#")
    request = Request()
    if match := _ID.match(text):
        request.id, text = match[1].decode(), text[match.end() :]
    if line.is_too_long and not comment:
        request.error = TOO_LONG
        return request
    try:
        request.words = [word.decode() for word in text.split()]
    except UnicodeDecodeError:
        request.error = "invalid UTF-8"
    if request.id and not request.words and not request.error:
        request.error = "no command after the id"
    return request


class Channel:
    def __init__(self) -> None:
        self._request = self._latest = Request()  # the one being answered, and the last one read
        self._reply_begun = False
        self._stdio = Stdio(self._receive, _END)

    def _receive(self, line: Line) -> Request:
        """Empty lines are kept, since they too end `lz-analyze`."""
        self._latest.interrupted |= line.text.strip() == b"# interrupt"
        request = _parse(line)
        if request.words:
            self._latest = request
        return request

    def requests(self) -> Iterator[Request]:
        """Yield each line that needs a reply, until the input ends."""
        while (request := self._stdio.next()) is not _END:
            if request.words or request.error:
                self._request, self._reply_begun = request, False
                yield request

    def interrupted(self) -> bool:
        """Say whether GoGui has asked for this command to end, or the controller has gone."""
        return self._request.interrupted or self._stdio.is_abandoned(
            quits=lambda request: request.name == "quit",
            searches=lambda request: "genmove" in request.name,
        )

    def input_waiting(self) -> bool:
        return bool(self._stdio.waiting()) or self.interrupted()

    def stream(self, text: str = "") -> None:
        """Begin a successful reply now, if it has not begun, and add a line if there is one."""
        head = "" if self._reply_begun else f"={self._request.id}\n"
        self._reply_begun = True
        self._write(head + (text and text + "\n"))

    def reply(self, text: str, success: bool = True) -> None:
        """Send or finish the reply. An empty line inside would end it early, so gets a space."""
        text = re.sub(r"\n(?=\n)", "\n ", text.rstrip("\n")) if success else " ".join(text.split())
        if self._reply_begun:
            self._write((text and text + "\n") + "\n")
        else:
            self._write(f"{'=' if success else '?'}{self._request.id} {text}\n\n")

    def _write(self, text: str) -> None:
        self._stdio.write(text.encode(errors="replace"))
