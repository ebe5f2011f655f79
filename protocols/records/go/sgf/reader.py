"""Games of Go in SGF: the main line of each game tree, as any program saves it."""

import re
from collections.abc import Iterator

from .....engine.errors import InputError
from .....engine.go.rules.handicap import fixed_handicap
from .....engine.go.rules.points import BLACK, WHITE
from .....engine.go.rules.position import MAX_MOVES
from ...files import check_size, located
from .. import terms
from ..record import GoRecord
from . import values
from .syntax import Node, comment_of, main_line, split_at_roots, split_trees, text_of, to_utf8

# Over a whole main line. Seven bytes of rectangle can name every point of the board.
MAX_SETUP_POINTS = 100_000

SIGN = re.compile(r"\(\s*+(?:(?:;\s*+)++[A-Za-z]{1,30}\s*+|[A-Z]{2})\[")

_GAME_INFO = frozenset[str](("GM", "SZ", "KM", "KO", "RU", "HA", "PB", "PW", "RE"))


def read_games(data: bytes) -> Iterator[GoRecord | InputError]:
    """Yield each game of a collection, or why it can't be read. At least one item comes."""
    try:
        check_size(len(data))
        data = to_utf8(data)
    except InputError as error:
        yield error
        return
    number = 0
    for number, game in enumerate(_games(data), 1):
        failed_later = number > 1 and isinstance(game, InputError)
        yield InputError(f"game {number}: {game}") if failed_later else game
    if number == 0:
        yield InputError(
            "unknown format: it is not SGF, GIB, NGF or UGF"
            if data.strip()
            else "the file is empty"
        )


def _games(data: bytes) -> Iterator[GoRecord | InputError]:
    for tree, error in split_trees(data):
        game = error or _try_game(tree)
        yield game
        if isinstance(game, InputError):
            yield from _swallowed_games(tree)


def _swallowed_games(broken: bytes) -> Iterator[GoRecord | InputError]:
    pieces = split_at_roots(broken)
    next(pieces)  # the broken game itself
    for piece in pieces:
        for tree, error in split_trees(piece):
            yield error or _try_game(tree)


def _try_game(tree: bytes) -> GoRecord | InputError:
    try:
        return _record(main_line(tree))
    except InputError as error:
        return error


def _record(nodes: list[Node]) -> GoRecord:
    info = _game_info(nodes)
    values.check_game(info["GM"])
    size = values.parse_size(info["SZ"])
    handicap = values.parse_handicap(info["HA"], size)
    line = _Line(size)
    for node in nodes:
        line.add(node)
    line.imply_handicap(handicap)
    # The Nihon Ki-in has komi under KO, which the standard leaves without a value.
    written, rules = terms.parse_komi(info["KM"] or info["KO"]), info["RU"]
    komi = written if written is None else _komi(written, info, nodes[0].get("AP", []))
    return GoRecord(
        size=size,
        komi=komi,
        rules=terms.parse_rules(rules),
        handicap=handicap,
        black=info["PB"],
        white=info["PW"],
        result=info["RE"],
        moves=line.moves,
        setups=line.setups,
        turns=line.turns,
        comments=line.comments,
        unknown_rules=terms.unknown_rules(rules),
        notices=terms.notices(written, komi, rules),
    )


def _komi(written: float, info: dict[str, str], programs: list[bytes]) -> float:
    """Return komi in points. Our own files mean what they say, however odd."""
    if any(name.startswith(values.APPLICATION.encode()) for name in programs):
        return written
    if any(b"foxwq" in name.lower() for name in programs):
        return terms.fox_komi(written, info["RU"], has_odds=bool(terms.number(info["HA"])))
    return terms.in_points(written, info["RU"])


def _game_info(nodes: list[Node]) -> dict[str, str]:
    """Return the first value of each property about the game, which need not be in the root."""
    info = dict.fromkeys(_GAME_INFO, "")
    for node in nodes:
        if not _GAME_INFO.isdisjoint(node):
            for name in _GAME_INFO.intersection(node):
                info[name] = info[name] or text_of(node, name)
    return info


class _Line:
    """Collects the moves and setup of a main line, node by node."""

    def __init__(self, size: int) -> None:
        self.moves: list[tuple[int, int]] = []
        self.setups: dict[int, dict[int, int]] = {}
        self.turns: dict[int, int] = {}
        self.comments: dict[int, list[str]] = {}
        self._size = size
        self._points = values.points_by_name(size)
        self._setup_points = 0

    def add(self, node: Node) -> None:
        # A node that mixes the two, against the standard, means the setup first.
        if len(node) > 1 or not ("B" in node or "W" in node):
            located(f"setup before move {len(self.moves) + 1}", self._add_setup, node)
        for name in node:
            if name in values.MOVE_COLORS:
                color = values.MOVE_COLORS[name]
                located(f"move {len(self.moves) + 1}", self._add_move, color, node[name])
        if "C" in node:
            self.comments.setdefault(len(self.moves), []).append(comment_of(node))

    def imply_handicap(self, stones: int) -> None:
        """Place a handicap that is declared but neither set up nor played as Black's moves."""
        first = self.moves[0][0] if self.moves else self.turns.get(0, WHITE)
        if stones and 0 not in self.setups and first == WHITE:
            self.setups[0] = dict.fromkeys(fixed_handicap(self._size, stones), BLACK)

    def _add_move(self, color: int, names: list[bytes]) -> None:
        if len(names) > 1:
            raise InputError("one node holds several moves of one colour")
        if len(self.moves) >= MAX_MOVES:
            raise InputError(f"the game is longer than the limit of {MAX_MOVES:,} moves")
        point = self._points.get(names[0])
        if point is None:
            point = values.parse_point(names[0], self._size)
        self.moves.append((color, point))

    def _add_setup(self, node: Node) -> None:
        for name, content in values.SETUP_CONTENTS.items():
            for value in node.get(name, ()):
                self._place(content, values.parse_area(value, self._size))
        if turn := text_of(node, "PL"):
            self.turns[len(self.moves)] = values.parse_turn(turn)

    def _place(self, content: int, points: list[int]) -> None:
        self._setup_points += len(points)
        if self._setup_points > MAX_SETUP_POINTS:
            raise InputError(f"more than the limit of {MAX_SETUP_POINTS:,} setup points")
        for point in points:
            self.setups.setdefault(len(self.moves), {})[point] = content
