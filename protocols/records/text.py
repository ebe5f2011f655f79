"""What the text formats of all games share: decoding and lines."""

import re
from collections.abc import Iterator

from ...engine.errors import InputError
from .charsets import decode, decode_wide
from .files import check_size


def decode_text(data: bytes, declared: str = "") -> str:
    """Return a file's text with LF line ends, less the marks that joining files leaves inside."""
    check_size(len(data))
    text = decode_wide(data) or decode(data, declared)
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")


def filled_lines(text: str) -> Iterator[tuple[str, str]]:
    """Yield the place and text of each line that is not blank, less its indent."""
    number, counted = 1, 0
    for line in re.finditer(r"(?m)^[^\S\n]*+(\S[^\n]*)", text):
        number += text.count("\n", counted, line.start())
        counted = line.start()
        yield f"line {number}", line[1]


def content_lines(text: str) -> Iterator[tuple[str, str]]:
    """Like `filled_lines`, without the `#` and `%` comments."""
    return ((place, line) for place, line in filled_lines(text) if line[0] not in "#%")


def check_length(line: str, limit: int) -> None:
    if len(line) > limit:
        raise InputError(f"longer than the limit of {limit} characters")
