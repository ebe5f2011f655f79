"""GTP's framing. Input is read on a thread of its own, so that a search can be interrupted."""

import queue
import re
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import BinaryIO

from ..lines import MAX_LINE_BYTES, TOO_LONG, cleaned, read_lines

_ID = re.compile(rb"\s*([0-9]{1,20})(?=\s|$)")


@dataclass
class Request:
    id: str = ""
    words: list[str] = field(default_factory=list)
    error: str = ""  # why the line can't be read
    interrupted: bool = False


def _parse(line: bytes) -> Request:
    text, comment, _ = cleaned(line).partition(b"#")
    request = Request()
    if match := _ID.match(text):
        request.id, text = match[1].decode(), text[match.end() :]
    if len(line) > MAX_LINE_BYTES and not comment:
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
    def __init__(self, input_descriptor: int, output: BinaryIO) -> None:
        self._output = output
        self._requests = queue.Queue[Request | None](maxsize=256)
        self._request = Request()
        self._reply_begun = False
        threading.Thread(target=self._read, args=(input_descriptor,), daemon=True).start()

    def _read(self, descriptor: int) -> None:
        latest = Request()
        for line in read_lines(descriptor):
            latest.interrupted |= line.strip() == b"# interrupt"
            request = _parse(line)
            self._requests.put(request)
            latest = request if request.words else latest
        self._requests.put(None)

    def requests(self) -> Iterator[Request]:
        """Yield each line that needs a reply, until the input ends."""
        while request := self._requests.get():
            if request.words or request.error:
                self._request, self._reply_begun = request, False
                yield request

    def interrupted(self) -> bool:
        """Say whether GoGui has asked for the current command to end."""
        return self._request.interrupted

    def input_waiting(self) -> bool:
        return not self._requests.empty()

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
        self._output.write(text.encode(errors="replace"))
        self._output.flush()
