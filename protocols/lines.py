"""Reading a controller's lines, in any protocol."""

import os
import re
from collections.abc import Iterator

MAX_LINE_BYTES = 256 * 1024
TOO_LONG = f"line too long: the limit is {MAX_LINE_BYTES} bytes"
_CONTROL = re.compile(rb"[\x00-\x08\x0a-\x1f\x7f]")


def read_lines(descriptor: int) -> Iterator[bytes]:
    """Yield the lines of a file, each cut off just past the limit."""
    partial = b""
    while True:
        try:
            # Not a buffered file, whose lock a blocked reader would hold when Python exits.
            chunk = os.read(descriptor, 1 << 16)
        except OSError:
            chunk = b""
        if not chunk:
            yield partial
            return
        *whole, partial = (line[: MAX_LINE_BYTES + 1] for line in (partial + chunk).split(b"\n"))
        yield from whole


def cleaned(line: bytes) -> bytes:
    """Drop a byte-order mark, and every control character but the tab."""
    return _CONTROL.sub(b"", line.removeprefix(b"\xef\xbb\xbf"))
