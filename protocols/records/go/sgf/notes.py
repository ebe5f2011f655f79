"""Adding a review to the first game of an SGF file, which keeps all else that it has."""

from collections.abc import Iterator, Sequence
from itertools import cycle

from sgfmill import sgf_grammar
from sgfmill.sgf_grammar import Coarse_game_tree as Tree

from ...notes import Note
from .syntax import Node, parse_tree, split_trees
from .values import MOVE_COLORS, SETUP_CONTENTS, point_name


def annotate(text: str, size: int, notes: Sequence[Note]) -> str:
    """The first game must have been read without error."""
    data = text.encode(errors="surrogatepass")
    tree, _ = next(split_trees(data))
    data = data.replace(tree, _annotated(parse_tree(tree), size, notes), 1)
    # Stray NULs, once moved, could make a short file pass for UTF-16.
    return data.decode(errors="surrogatepass").replace("\0", " ")


def _annotated(game: Tree, size: int, notes: Sequence[Note]) -> bytes:
    # From the end, so that cutting a sequence leaves the earlier places as they are.
    for (parent, tree, index, color), note in list(zip(_moves(game), notes, strict=True))[::-1]:
        node = tree.sequence[index]
        _comment(node, note)
        # A sibling would lack whatever else this node puts on the board.
        is_bare = len(node.keys() & {*MOVE_COLORS, *SETUP_CONTENTS}) == 1
        fork = (_cut(tree, index) if index else parent) if note.variation and is_bare else None
        if fork:
            colors = cycle("BW" if color == "B" else "WB")
            moves = [{next(colors): [point_name(point, size)]} for point in note.variation]
            fork.children.append(_tree(moves, []))
    return b"".join(_written(game))


def _written(game: Tree) -> Iterator[bytes]:
    """Yield a node a line. sgfmill's writer would sort each node's properties."""
    pending: list[Tree | None] = [game]
    while pending:
        tree = pending.pop()
        yield b"(" if tree else b")"
        if tree:
            for node in tree.sequence:
                values = (b"%b[%b]" % (name.encode(), b"][".join(node[name])) for name in node)
                yield b";%b\n" % b"".join(values)
            pending += [None, *reversed(tree.children)]


def _moves(game: Tree) -> Iterator[tuple[Tree | None, Tree, int, str]]:
    """Yield each move of the main line: its sequence's parent, the sequence, its index, B or W."""
    parent, tree = None, game
    while tree:
        for index, node in enumerate(tree.sequence):
            yield from ((parent, tree, index, name) for name in node if name in MOVE_COLORS)
        parent, tree = tree, next(iter(tree.children), None)


def _comment(node: Node, note: Note) -> None:
    ours = sgf_grammar.escape_text(note.comment.encode())
    node["C"] = [b"\n\n".join([*node.get("C", ()), ours])]
    node.setdefault("SBKV", [b"%.2f" % (100 * note.win_rate)])  # Sabaki draws its graph from these


def _tree(sequence: list[Node], children: list[Tree]) -> Tree:
    tree = Tree()
    tree.sequence, tree.children = sequence, children
    return tree


def _cut(tree: Tree, index: int) -> Tree:
    """End a sequence before a node, and make the rest its first variation."""
    tree.children = [_tree(tree.sequence[index:], tree.children)]
    del tree.sequence[index:]
    return tree
