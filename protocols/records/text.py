"""What the text formats of all games share: decoding and lines."""

import codecs
import re
from collections.abc import Callable, Iterator

import chardet

from ...engine.errors import InputError
from .files import check_size

SAMPLE_CHARS = 1 << 16  # a file's first game must start within these

_FILLED = re.compile(r"(?m)^[^\S\n]*+(\S[^\n]*)")
# SGF's, CSA's and UGF's. KIF has an `encoding` line too, but real files have it wrong.
_DECLARATION = re.compile(
    rb"(?im)(?:CA\s?\[\s?(?=[\w.:-]{1,40}\s?\])|'(?:CSA )?encoding=|^Lang=)([\w.:-]{1,40})"
)
# Programs name the national standard and then write its Windows superset.
_SUPERSETS = {
    **dict.fromkeys(("shift_jis", "sjis", "x-sjis", "windows-31j"), "cp932"),
    **dict.fromkeys(("euc_kr", "ks_c_5601-1987"), "cp949"),
    **dict.fromkeys(("gb2312", "gbk"), "gb18030"),
    "big5": "cp950",
    "iso8859-1": "cp1252",
    "ascii": "utf-8",
}
_USUAL_CHARSETS = (
    *("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"),
    *("cp932", "euc_jis_2004", "gb18030", "cp949", "big5hkscs", "cp1250", "cp1251", "cp1252"),
)


def declared_charset(data: bytes) -> str | None:
    """Return the codec that a record names, if it is one for text that leaves ASCII alone."""
    if data.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    if not (found := _DECLARATION.search(data, 0, SAMPLE_CHARS)):
        return None
    name, probe = found[1].decode().lower(), r"(;C[+AGE-~{\u0041])"
    try:
        codec = codecs.lookup(_SUPERSETS.get(name, name)).name
        is_fit = probe.encode().decode(codec, "replace") == probe
    except (LookupError, ValueError):
        return None
    return _SUPERSETS.get(codec, codec) if is_fit else None


def charset_of(data: bytes) -> str:
    """chardet names none for binary data, which the readers then refuse."""
    check_size(len(data))
    if declared := declared_charset(data):
        return declared
    # Long runs of ASCII are cut short, or the moves and our notes would outweigh the names.
    sample = re.sub(rb"([\t-~]{8})[\t-~]++", rb"\1", data)
    guess = chardet.detect(
        sample, max_bytes=len(data) + 1, compat_names=False, include_encodings=_USUAL_CHARSETS
    )
    return guess["encoding"] or "utf-8"


def charset_for_copy(data: bytes) -> str:
    """Return the codec for a record's text in another format. A guess must be undone again."""
    codec = charset_of(data)
    return "utf-8" if codec.startswith("utf") or declared_charset(data) else codec


def decode_text(data: bytes) -> str:
    """Return a file's text with LF line ends, less the marks that joining files leaves inside."""
    return _levelled(data.decode(charset_of(data), "replace"))


def _levelled(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")


def rewritten(data: bytes, change: Callable[[str], str]) -> bytes:
    """Return a file with its text changed. What stays keeps its bytes, whatever they meant."""
    codec = charset_of(data)
    errors = "replace" if codec.startswith(("utf-16", "utf-32")) else "surrogateescape"
    text = codecs.getincrementaldecoder(codec)(errors).decode(data)  # less any half character last
    changed = change(_levelled(text)).replace("\n", "\r\n" if "\r\n" in text else "\n")
    if not codec.startswith("utf"):
        changed = changed.translate(_second_codes(data, codec))
    return changed.encode(codec, errors)


def _second_codes(data: bytes, codec: str) -> dict[int, str]:
    """Shift_JIS and Big5 have two codes for some characters. Escape those that Python avoids."""
    pairs = {found[1] for found in re.finditer(rb"(?=([\x81-\xfe][\x40-\xfe]))", data)}
    return {
        ord(char): pair.decode("ascii", "surrogateescape")
        for pair in pairs
        if len(char := pair.decode(codec, "ignore")) == 1
        and (usual := char.encode(codec)) not in pairs
        and len(usual) == 2
    }


def first_line(text: str, wanted: Callable[[str], object]) -> re.Match[str] | None:
    """Return the first line that is `wanted` and no comment. Its group 1 lacks the indent."""
    lines = _FILLED.finditer(text)
    return next((line for line in lines if line[1][0] not in "#%" and wanted(line[1])), None)


def place_of(text: str, offset: int) -> str:
    number = text.count("\n", 0, offset) + 1
    return f"line {number}"


def filled_lines(text: str, start: int = 0) -> Iterator[tuple[str, str]]:
    """Yield the place and text of each line that is not blank, less its indent."""
    number, counted = 1, 0
    for line in _FILLED.finditer(text, start):
        number += text.count("\n", counted, line.start())
        counted = line.start()
        yield f"line {number}", line[1]


def content_lines(text: str) -> Iterator[tuple[str, str]]:
    """Like `filled_lines`, without the `#` and `%` comments."""
    return ((place, line) for place, line in filled_lines(text) if line[0] not in "#%")


def check_length(line: str, limit: int) -> None:
    if len(line) > limit:
        raise InputError(f"longer than the limit of {limit} characters")
