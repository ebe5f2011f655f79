"""From the bytes of an SGF file to the nodes of each main line. sgfmill does the parsing proper."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import TypeAlias

from sgfmill import sgf_grammar

from .....engine.errors import InputError, quoted
from ...text import charset_of

Node: TypeAlias = dict[str, list[bytes]]

# Limits on one game tree. A large joseki dictionary has a few megabytes and 100,000 nodes.
MAX_TREE_BYTES = 16 << 20
MAX_TREE_PARTS = 1_000_000  # nodes, values, variations and escapes together
MAX_NESTING = 20_000  # some servers open a variation for every move
MAX_TEXT_BYTES = 10_000  # a name, a result or the like; comments are not bound by it
MAX_CHARSET_CHANGES = 50_000  # over a whole collection

_VALUE = rb"\[[^\\\]]*+(?:\\.[^\\\]]*+)*+\]"
_ROOT_PROPERTY = rb"(?:GM|FF|SZ|CA|AP|EV|PB|PW)\["
_ROOT = re.compile(rb"\(\s*+;\s*+" + _ROOT_PROPERTY)
# Stricter than "(;", which prose has too. A few programs leave the first semicolon out.
_START = re.compile(
    rb"\((?:\s|\xc2\xa0|\xe3\x80\x80)*+;\s*+(?:[;()]|[^()\[]*+(?:\[|\Z))|\(\s*+[A-Z]{2}\["
)
_NEXT_BRACKET = re.compile(rb"[^()\[]*+(?:" + _VALUE + rb"[^()\[]*+)*+([()])", re.DOTALL)
_CHARSET = re.compile(rb"CA\s?\[\s?([\w.:-]{1,40})\s?\]", re.IGNORECASE)
_NAME_AND_VALUE = re.compile(rb"([^\[]*+)(" + _VALUE + rb"|.*)", re.DOTALL)
_ODD_NAME = re.compile(rb"(?:[a-z][A-Z]?|[A-Z]{4})\s*+\[")
_NAME = re.compile(r"\b[A-Za-z]++\b")
_MISCASED_NAME = re.compile(r"[a-z]+|[A-Z][a-z]|[a-z][A-Z]")
# FF[1]'s long names are told by their capitals, which a change of letter case loses.
_SHORT_NAMES = {
    name.upper(): re.sub("[a-z]", "", name)
    for name in (
        *("Black", "White", "AddBlack", "AddWhite", "AddEmpty", "PLayer", "Comment", "GaMe"),
        *("FileFormat", "SiZe", "KoMi", "HAndicap", "RUles", "REsult"),
        *("PlayerBlack", "PlayerWhite"),
    )
}
_INVISIBLE = re.compile(r"[\s\0\u200b-\u200f\u2060\ufeff]+")


def to_utf8(data: bytes) -> bytes:
    """Recode a file before parsing: in Shift_JIS, GBK and Big5, half a character can be `]`."""
    return "".join(
        part.decode(charset_of(part), "replace") for part in _charset_sections(data)
    ).encode()


def _charset_sections(data: bytes) -> list[bytes]:
    """Cut a collection before each game that declares another character set than the last."""
    cuts = [0]
    for earlier, match in pairwise(_CHARSET.finditer(data)):
        if match[1] != earlier[1]:
            starts = _START.finditer(data, earlier.end(), match.end())
            cuts.append(max((start.start() for start in starts), default=cuts[-1]))
        if len(cuts) > MAX_CHARSET_CHANGES + 1:
            raise InputError(f"CA changes more than the limit of {MAX_CHARSET_CHANGES:,} times")
    return [data[start:end] for start, end in pairwise([*cuts, len(data)])]


def split_trees(data: bytes) -> Iterator[tuple[bytes, InputError | None]]:
    """Yield each game tree. One whose end can't be found takes the rest, and comes with why."""
    end = 0
    while match := _START.search(data, end):
        try:
            end = _tree_end(data, match.start())
        except InputError as error:
            yield data[match.start() :], error
            return
        yield data[match.start() : end], None


def split_at_roots(tree: bytes) -> Iterator[bytes]:
    """Cut a broken tree wherever a game seems to begin: a cut-off game swallows those after it."""
    start = 0
    for match in _ROOT.finditer(tree, 1):
        yield tree[start : match.start()]
        start = match.start()
    yield tree[start:]


def _tree_end(data: bytes, start: int) -> int:
    depth, end, limit = 0, start, start + MAX_TREE_BYTES
    for _ in range(MAX_TREE_PARTS):
        match = _NEXT_BRACKET.match(data, end, limit)
        if match is None and limit < len(data):
            raise InputError(f"the game is larger than the limit of {MAX_TREE_BYTES >> 20} MiB")
        if match is None:
            raise InputError("the game is truncated: a closing bracket is missing")
        depth, end = depth + (1 if match[1] == b"(" else -1), match.end()
        if depth == 0:
            return end
        if depth > MAX_NESTING:
            raise InputError(f"variations are nested past the limit of {MAX_NESTING:,}")
    raise _too_many_parts()


def _too_many_parts() -> InputError:
    return InputError(f"the game has more than the limit of {MAX_TREE_PARTS:,} nodes and values")


def main_line(tree: bytes) -> list[Node]:
    """Return the nodes of a tree's first variation, with their values still escaped."""
    return list(sgf_grammar.main_sequence_iter(parse_tree(tree)))


def parse_tree(tree: bytes) -> sgf_grammar.Coarse_game_tree:
    if sum(map(tree.count, b";[(\\")) > MAX_TREE_PARTS:
        raise _too_many_parts()
    if re.match(rb"\(\s*+[A-Z]", tree):
        tree = b"(;" + tree[1:]
    # sgfmill drops the small letters of a name, as FF[1] asks, and would lose `b[dd]` in silence.
    if re.match(rb"\(\s*+;", tree) and not _ODD_NAME.search(tree):
        try:
            return sgf_grammar.parse_sgf_game(tree)
        except ValueError:
            pass
    tree = _NAME_AND_VALUE.sub(lambda match: _tidy(match[1]) + match[2], tree)
    try:
        return sgf_grammar.parse_sgf_game(tree)
    except ValueError as error:
        raise InputError(f"invalid SGF: {_fault(tree) or error}") from error


def _tidy(between_values: bytes) -> bytes:
    """Mend the slips of hand editing and of pasting from web pages."""
    text = _INVISIBLE.sub("", between_values.decode(errors="replace"))
    return _NAME.sub(lambda name: _usual_name(name[0]), text).encode()


def _usual_name(name: str) -> str:
    return _SHORT_NAMES.get(name.upper(), name.upper() if _MISCASED_NAME.fullmatch(name) else name)


def _fault(tree: bytes) -> str:
    """Show the text at which sgfmill stopped, which it reports as the end of the data."""
    _, end = sgf_grammar.tokenise(tree)
    rest = tree[end : end + 80].decode(errors="ignore")
    return f"unexpected text {quoted(rest, 20)}" if rest else ""


def comment_of(node: Node) -> str:
    return sgf_grammar.text_value(b"\n".join(node["C"])).decode(errors="replace").strip()


def text_of(node: Node, name: str) -> str:
    """Return a property's first value as one line of text, or nothing if it is absent."""
    if name not in node:
        return ""
    if len(node[name][0]) > MAX_TEXT_BYTES:
        raise InputError(f"{name} is longer than the limit of {MAX_TEXT_BYTES:,} bytes")
    return sgf_grammar.simpletext_value(node[name][0]).decode().strip()
