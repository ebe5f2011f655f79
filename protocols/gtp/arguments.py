"""GTP's argument types."""

import re

from ...engine.errors import InputError, quoted

BLACK, WHITE = 1, 2  # every game's rules number the colours so
COLOR_NAMES = {BLACK: "black", WHITE: "white"}
_COLORS = {"b": BLACK, "black": BLACK, "w": WHITE, "white": WHITE}
_DECIMAL = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
MAX_INT = 2**31 - 1


def is_color(text: str) -> bool:
    return text.lower() in _COLORS


def parse_color(text: str) -> int:
    if not is_color(text):
        raise InputError(f"syntax error: invalid color {quoted(text)}")
    return _COLORS[text.lower()]


def parse_int(text: str, what: str) -> int:
    if not re.fullmatch(r"\+?[0-9]{1,10}", text) or int(text) > MAX_INT:
        raise InputError(
            f"syntax error: {what} must be a whole number from 0 to {MAX_INT}, not {quoted(text)}"
        )
    return int(text)


def parse_float(text: str, what: str, low: float = 0, high: float = MAX_INT) -> float:
    if not _DECIMAL.fullmatch(text) or not low <= float(text) <= high:
        allowed = f"a number from {low:.0f} to {high:.0f}"
        raise InputError(f"syntax error: {what} must be {allowed}, not {quoted(text)}")
    return float(text)


def parse_bool(text: str, what: str) -> bool:
    if text.lower() not in ("true", "false"):
        raise InputError(f"syntax error: {what} must be true or false, not {quoted(text)}")
    return text.lower() == "true"


def pairs(words: tuple[str, ...], what: str) -> list[tuple[str, str]]:
    if len(words) % 2:
        raise InputError(f"syntax error: expected pairs of {what}")
    return list(zip(words[::2], words[1::2], strict=True))
