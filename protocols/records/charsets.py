"""Decoding records, whose character set is often undeclared and sometimes declared wrongly."""

import codecs
import re
from typing import NamedTuple

_SAMPLE_BYTES = 4096

# Programs name the national standard and then write its Windows superset.
_SUPERSETS = {
    "ascii": "utf-8",
    "big5": "cp950",
    "euc_kr": "cp949",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "iso8859-1": "cp1252",
    "shift_jis": "cp932",
}
_ALIASES = {"windows-31j": "cp932", "x-sjis": "cp932", "ks_c_5601-1987": "cp949"}


class _Script(NamedTuple):
    codec: str
    everyday: re.Pattern[bytes]  # the standard's punctuation and first level of characters
    telling: str  # common family names, and words that game records use


_JAPANESE = "黒白段級局先手番本因坊名人戦田山井藤村川木林下小大中のはをにがでとし"
_SCRIPTS = (
    _Script(
        "gb18030",
        re.compile(rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]"),
        "黑白段级局棋胜赛手的是王李张刘陈杨黄赵周吴马古柯常聂",
    ),
    _Script("cp932", re.compile(rb"[\x81-\x83\x88-\x98]."), _JAPANESE),
    _Script(
        "cp949",
        re.compile(rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]"),
        "흑백단급국승집수의는다김이박최정조강신서유윤한",
    ),
    _Script(
        "cp950",
        re.compile(rb"[\xa1\xa4-\xc6]."),
        "黑白段級局棋勝賽手的是王李張劉陳楊黃林周吳許",
    ),
    _Script("euc_jp", re.compile(rb"[\xa1-\xa5\xb0-\xcf]."), _JAPANESE),
)


def decode_wide(data: bytes) -> str | None:
    """Return the text of UTF-16 or UTF-32 data, or None if it is neither."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    # Records are mostly ASCII, so without a mark every other byte is zero.
    head = data[:_SAMPLE_BYTES]
    excess = head[1::2].count(0) - head[::2].count(0)
    if abs(excess) > max(len(head) // 16, 1):
        return data.decode("utf-16-le" if excess > 0 else "utf-16-be", "replace")
    return None


def is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def decode(data: bytes, declared: str = "") -> str:
    """Return the text in any ASCII-based character set. Damaged characters become U+FFFD."""
    codec = _codec_named(declared)
    if data.startswith(codecs.BOM_UTF8) or _looks_like_utf8(data, codec):
        codec = "utf-8-sig"
    elif codec in (None, "utf-8"):
        codec = _guess(data)
    return data.decode(codec, "replace")


def _codec_named(name: str) -> str | None:
    """Return the codec for a declared name, if there is one that leaves ASCII alone."""
    probe = r"(;C[+AGE-~{\u0041])"
    try:
        codec = codecs.lookup(_ALIASES.get(name.lower(), name)).name
        codec = _SUPERSETS.get(codec, codec)
        return codec if probe.encode().decode(codec, "replace") == probe else None
    except (LookupError, ValueError):
        return None


def _looks_like_utf8(data: bytes, declared: str | None) -> bool:
    """Editors convert a file to UTF-8 and leave its declaration, so the bytes decide."""
    if data.isascii():
        return declared is None  # ISO-2022-JP is all ASCII
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd") - data.count("\ufffd".encode())
    foreign = len(text) - len(text.encode("ascii", "ignore"))
    if damaged:
        # Servers cut comments off in the middle of a character.
        return damaged * (3 if declared == "utf-8" else 5) <= foreign
    if any(declared == script.codec for script in _SCRIPTS):
        # A short name in a two-byte set may be valid UTF-8 by chance, but not East Asian UTF-8.
        return re.search("[\u0800-\uffff]", text) is not None
    return True


def _guess(data: bytes) -> str:
    """Choose a codec. General detectors need sentences, and a record may have only two names."""
    stretches = re.finditer(rb"[A-Za-z]?[\x80-\xff][^\[\r\n]{0,200}", data)
    sample = b"\n".join(match[0] for match, _ in zip(stretches, range(20), strict=False))
    fit, codec = max(((_fit(sample, s), s.codec) for s in _SCRIPTS), key=lambda pair: pair[0])
    if fit >= 0.7:
        return codec
    if not re.search(rb"[\x80-\xff]{4}", sample):
        return "cp1252"  # an accent here and there, and SGF's own default
    return _detect(sample)


def _fit(sample: bytes, script: _Script) -> float:
    """Return the share of everyday characters, with up to as much again for telling ones."""
    text = sample.decode(script.codec, "replace")
    foreign = len(re.findall(r"[^\0-\x7f]", text))
    # A lone character inside a Latin word is an accent that has swallowed the next letter.
    text = re.sub(
        r"(?<=[A-Za-z])[^\0-\x7f](?![^\0-\x7f])|(?<![^\0-\x7f])[^\0-\x7f](?=[a-z])", "", text
    )
    everyday = [c for c in text if script.everyday.fullmatch(c.encode(script.codec, "ignore"))]
    return (len(everyday) + sum(char in script.telling for char in everyday)) / max(foreign, 1)


def _detect(sample: bytes) -> str:
    import charset_normalizer  # slow to load, and seldom needed

    likely = [script.codec for script in _SCRIPTS] + ["cp1251", "koi8_r", "cp1252"]
    match = charset_normalizer.from_bytes(sample, cp_isolation=likely).best()
    return match.encoding if match else "cp1252"
