"""Adding a review to the first game of an SGF file, which keeps all else that it has."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import cycle
from typing import NamedTuple

from sgfmill import sgf_grammar
from sgfmill.sgf_grammar import Coarse_game_tree as Tree

from .....engine.errors import InputError
from ...notes import Note, earlier_notes
from .syntax import Node, parse_tree, split_trees
from .values import MOVE_COLORS, SETUP_CONTENTS


class Notation(NamedTuple):
    """How a game's moves are written. Othello's passes have no value, and get no note."""

    value: Callable[[int], bytes | None]
    parse: Callable[[str], int]  # a move as a note names it
    has_note: Callable[[bytes], bool] = lambda _: True


def annotate(notation: Notation, text: str, notes: Sequence[Note]) -> str:
    """The first game must have been read without error. Notes may stop before it does."""
    data = text.encode(errors="surrogatepass")
    tree, _ = next(split_trees(data))
    data = data.replace(tree, _annotated(parse_tree(tree), notation, notes), 1)
    # Stray NULs, once moved, could make a short file pass for UTF-16.
    return data.decode(errors="surrogatepass").replace("\0", " ")


def _annotated(game: Tree, notation: Notation, notes: Sequence[Note]) -> bytes:
    noted = list(zip(_moves(game, notation), notes, strict=False))
    # From the end, so that cutting a sequence leaves the earlier places as they are.
    for (parent, tree, index, color), note in reversed(noted):
        node = tree.sequence[index]
        for line in _replace_comment(node, note):
            if parent and not index:
                with suppress(InputError):  # a line that somebody has edited is theirs
                    _remove(
                        parent, _nodes(notation, color, list(map(notation.parse, line.split())))
                    )
        # A sibling would lack whatever else this node puts on the board.
        is_bare = len(node.keys() & {*MOVE_COLORS, *SETUP_CONTENTS}) == 1
        nodes = _nodes(notation, color, note.variation)
        if nodes and is_bare and (fork := _cut(tree, index) if index else parent):
            fork.children.append(_tree(nodes, []))
    return b"".join(_written(game))


def _nodes(notation: Notation, color: str, moves: Sequence[int]) -> list[Node]:
    plies = zip(cycle("BW" if color == "B" else "WB"), map(notation.value, moves))
    return [{name: [value]} for name, value in plies if value is not None]


def _remove(parent: Tree, nodes: list[Node]) -> None:
    """Take away the last variation that is just these moves. With any more, it is not ours."""
    for child in parent.children[:0:-1]:
        if child.sequence == nodes and not child.children:
            parent.children.remove(child)
            return


def _written(game: Tree) -> Iterator[bytes]:
    """Yield a node a line. sgfmill's writer would sort each node's properties."""
    pending: list[Tree | None] = [game]
    while pending:
        tree = pending.pop()
        yield b"(" if tree else b")"
        if tree:
            while True:
                for node in tree.sequence:
                    values = (b"%b[%b]" % (name.encode(), b"][".join(node[name])) for name in node)
                    yield b";%b\n" % b"".join(values)
                if len(tree.children) != 1:  # an only variation needs no brackets
                    break
                (tree,) = tree.children
            pending += [None, *reversed(tree.children)]


def _moves(game: Tree, notation: Notation) -> Iterator[tuple[Tree | None, Tree, int, str]]:
    """Yield each move of the main line: its sequence's parent, the sequence, its index, B or W."""
    parent, tree = None, game
    while tree:
        for index, node in enumerate(tree.sequence):
            for name in node:
                if name in MOVE_COLORS and notation.has_note(node[name][0]):
                    yield parent, tree, index, name
        parent, tree = tree, next(iter(tree.children), None)


def _replace_comment(node: Node, note: Note) -> list[str]:
    """Put the note in place of our earlier ones, and return the better lines that those gave."""
    old = b"\n".join([b"", *node.get("C", ())]).decode(errors="surrogatepass")
    earlier = list(earlier_notes("").finditer(old))
    others = earlier_notes("").sub("", old)[1:].rstrip("\n").encode(errors="surrogatepass")
    node["C"] = [b"\n\n".join(filter(None, [others, sgf_grammar.escape_text(note.text.encode())]))]
    # Sabaki draws its graph from SBKV. It is ours if an earlier note has the same figure.
    rate = re.fullmatch(rb"\d{1,3}\.\d\d", node.get("SBKV", [b""])[0])
    said = (
        int(percent) for each in earlier for percent in re.findall(r"(\d{1,3})%", each["standing"])
    )
    if "SBKV" not in node or (rate and any(abs(float(rate[0]) - each) <= 0.5 for each in said)):
        node["SBKV"] = [b"%.2f" % (100 * note.win_rate)]
    return [each["better"] for each in earlier if each["better"]]


def _tree(sequence: list[Node], children: list[Tree]) -> Tree:
    tree = Tree()
    tree.sequence, tree.children = sequence, children
    return tree


def _cut(tree: Tree, index: int) -> Tree:
    """End a sequence before a node, and make the rest its first variation."""
    tree.children = [_tree(tree.sequence[index:], tree.children)]
    del tree.sequence[index:]
    return tree
