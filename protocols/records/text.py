"""What the text formats of all games share: decoding and lines."""

import codecs
import re
from collections.abc import Callable, Iterator

from ...engine.errors import InputError
from .charsets import decode, decode_wide
from .files import check_size

_FILLED = re.compile(r"(?m)^[^\S\n]*+(\S[^\n]*)")
_KEPT_CODECS = ("utf-8", "cp932", "euc_jp", "utf-16-le", "utf-16-be", "gb18030", "cp1252")


def decode_text(data: bytes, declared: str = "") -> str:
    """Return a file's text with LF line ends, less the marks that joining files leaves inside."""
    check_size(len(data))
    return _levelled(decode_wide(data) or decode(data, declared))


def _levelled(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")


def encode_like(data: bytes, text: str, changed: str) -> bytes:
    """Return `changed` in the encoding and line ends of `data`, which decoded to `text`."""
    for codec in _KEPT_CODECS:
        try:
            original = data.decode(codec)
            if _levelled(original) == text:
                mark = "\ufeff" * original.startswith("\ufeff")
                line_end = "\r\n" if "\r\n" in original else "\n"
                return (mark + changed.replace("\n", line_end)).encode(codec)
        except UnicodeError:
            continue
    return codecs.BOM_UTF8 + changed.encode(errors="replace")  # the mark overrules a declaration


def first_line(text: str, wanted: Callable[[str], object]) -> re.Match[str] | None:
    """Return the first line that is `wanted` and no comment. Its group 1 lacks the indent."""
    lines = _FILLED.finditer(text)
    return next((line for line in lines if line[1][0] not in "#%" and wanted(line[1])), None)


def place_of(text: str, offset: int) -> str:
    number = text.count("\n", 0, offset) + 1
    return f"line {number}"


def filled_lines(text: str) -> Iterator[tuple[str, str]]:
    """Yield the place and text of each line that is not blank, less its indent."""
    number, counted = 1, 0
    for line in _FILLED.finditer(text):
        number += text.count("\n", counted, line.start())
        counted = line.start()
        yield f"line {number}", line[1]


def content_lines(text: str) -> Iterator[tuple[str, str]]:
    """Like `filled_lines`, without the `#` and `%` comments."""
    return ((place, line) for place, line in filled_lines(text) if line[0] not in "#%")


def check_length(line: str, limit: int) -> None:
    if len(line) > limit:
        raise InputError(f"longer than the limit of {limit} characters")
