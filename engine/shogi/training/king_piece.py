"""Fitting the king-piece tables to a teacher's scores, on positions from quick self-play.

Most pairs of king and piece are rare, so each entry is learned as a sum of three: its own weight,
one shared by all pairs at that offset, and one for the piece's square. Mirror images share all.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from itertools import islice

import numpy as np

from ...errors import InputError
from ...learning import regression
from ...learning.steps import Steps
from ...native.kernel import Array
from ...search.budget import Budget
from ..board.board import BOARD
from ..evaluation.king_piece import material_row
from ..features import FRACTION, MATERIAL, PLACES
from ..player import ShogiPlayer
from ..rules.pieces import KINDS, KING, SQUARES, make_piece
from ..rules.position import Position
from ..rules.sfen import write_sfen
from ..rules.situation import Situation
from .examples import PIECES, branch_out, list_entries

MOST_SCORE = 3000  # a larger one is mostly about mate, which the tables can't see
RIDGE, ITERATIONS = 400.0, 50
_ABSENT = KINDS * SQUARES  # a place of no piece. Both views have it equally often, so it cancels.
_SIGNS = np.repeat([1, -1], PIECES)

BRANCHES = 12  # from each position of a game
PLIES = 24  # of self-play, from a point in a recorded game
OPENING_PLIES = 200  # from a record without moves
DECIDED = 2500  # further ahead than this, a game teaches little
MOST_FAILURES = 200

# Gives the mover's score, if there is one, for each SFEN.
Teacher = Callable[[Iterator[str]], Generator[int | None, None, None]]


def material_only() -> dict[str, Array]:
    """Return the arrays of an evaluation that has learned nothing."""
    return {
        "material": np.array(MATERIAL, np.int16),
        "king_piece": np.zeros((SQUARES, PLACES), np.int16),
        "tempo": np.array(0, np.int16),
    }


def _shared_weights() -> Array:
    """Return, for each entry, the indices of its three weights."""
    king, piece, square = np.indices((SQUARES, 32, SQUARES)).reshape(3, -1)
    in_hand, place = piece & KINDS == 0, piece * SQUARES
    mirrored = np.where(in_hand, square, (8 - square // 9) * 9 + square % 9)
    direct, image = king * PLACES + place + square, ((8 - king // 9) * 9 + king % 9) * PLACES
    offset = abs(square // 9 - king // 9) * 17 + square % 9 - king % 9 + 8
    keys = [
        np.minimum(direct, image + place + mirrored),
        np.where(in_hand, square * 9 + king % 9, offset) * 32 + piece,
        place + np.minimum(square, mirrored),
    ]
    distinct = np.stack(keys, axis=1) * 3 + np.arange(3)
    return np.unique(distinct, return_inverse=True)[1].reshape(-1, 3).astype(np.int32)


def table_entries(boards: Array) -> Array:
    """Return for each board the places in the table that its evaluation sums."""
    entries = np.full((len(boards), 2 * PIECES), _ABSENT, np.int32)
    list_entries(boards, entries)
    return entries


def values(arrays: dict[str, Array], entries: Array) -> Array:
    """Return an evaluation's values for the side to move."""
    table = np.tile(material_row(arrays["material"]) / 2, SQUARES)
    table += arrays["king_piece"].ravel() / FRACTION
    return table[entries] @ _SIGNS + arrays["tempo"]


def teachers_pawn(entries: Array, scores: Array) -> float:
    """Return the teacher's score for 100 of our material."""
    material = values(material_only(), entries)
    pawn = 100 * (material @ scores) / max(material @ material, 1)
    if not pawn > 1:
        raise InputError("the teacher's scores don't rise with the mover's material")
    return float(pawn)


def fit_evaluation(entries: Array, scores: Array) -> dict[str, Array]:
    """Return the arrays of a weights file. `scores` are the mover's, with a pawn as 100."""
    shared, arrays = _shared_weights(), material_only()
    tempo = shared.max() + 1
    indices = np.full((len(entries), 6 * PIECES + 1), tempo, np.int32)
    for part in range(3):
        indices[:, part:-1:3] = shared[:, part][entries]
    signs, targets = np.append(np.repeat(_SIGNS, 3), 1), scores - values(arrays, entries)
    weights = regression.fit(indices, targets, np.zeros(tempo + 1), RIDGE, ITERATIONS, signs)
    table = np.rint(weights[shared].sum(axis=1) * FRACTION).clip(-20_000, 20_000)
    arrays["king_piece"][:] = table.reshape(SQUARES, PLACES)
    return arrays | {"tempo": np.array(np.rint(weights[tempo]), np.int16)}


def _game(player: ShogiPlayer, position: Position, plies: int, playouts: int) -> Iterator[Array]:
    state, sim = player.searcher.new_workspace()
    for _ in range(plies):
        moves = player.analyze(Situation(position), Budget(playouts), moves=2)
        if not moves or abs(player.score(moves[0])) > DECIDED:
            return
        boards = np.zeros(BRANCHES, BOARD)
        yield boards[: branch_out(player.searcher.root, state, sim, boards)]
        position = position.play(moves[0].move)


def quiet_boards(
    player: ShogiPlayer, games: Sequence[Position], playouts: int, rng: np.random.Generator
) -> Array:
    """Return the boards of one game of self-play, which branches off one of `games`."""
    player.reseed(int(rng.integers(2**63)))
    for _ in range(MOST_FAILURES):
        history = list(games[int(rng.integers(len(games)))].history())
        at = history[rng.integers(len(history))]
        start = Position(at.cells, at.hands, at.to_move)
        plies = PLIES if history[1:] else OPENING_PLIES
        has_kings = all(make_piece(color, KING) in start.cells for color in (0, 1))
        boards = list(_game(player, start, plies, playouts)) if has_kings else []
        if any(map(len, boards)):
            return np.concatenate(boards)
    raise InputError("the games have no undecided position with both kings to play on from")


def position_of(board: Array) -> Position:
    return Position(board["cells"][:-1].tobytes(), board["hands"].tobytes(), int(board["turn"]))


class Labelling(Steps):
    """A step has the teacher score one position. `play` returns the boards of a game, and is given
    the number of its first position as a seed."""

    def __init__(self, play: Callable[[int], Array], teacher: Teacher, positions: int) -> None:
        self._play, self._teacher, self.steps = play, teacher, positions
        self._entries = np.zeros((positions, 2 * PIECES), np.int32)
        self._keys, self._scores = np.zeros((2, positions), np.int64)
        self._begins_game = np.arange(positions) == 0
        names = "entries", "keys", "scores", "begins_game"
        self.state = {name: getattr(self, f"_{name}") for name in names}

    def is_sound(self) -> bool:
        is_in_table = 0 <= self._entries.min() <= self._entries.max() < SQUARES * PLACES
        return is_in_table and self._begins_game[0]

    def take(self, first: int = 0) -> Generator[str, None, None]:
        if first < self.steps:
            start = int(np.flatnonzero(self._begins_game[: first + 1])[-1])
            with closing(self._teacher(islice(self._sfens(start), first - start, None))) as scores:
                for number, score in enumerate(scores, first):
                    self._scores[number] = MOST_SCORE + 1 if score is None else score
                    yield ""

    def examples(self) -> tuple[Array, Array]:
        """Return the entries and scores of the distinct positions that have a usable score."""
        kept = np.sort(np.unique(self._keys, return_index=True)[1])
        kept = kept[abs(self._scores[kept]) <= MOST_SCORE]
        if not len(kept):
            raise InputError("the teacher gave no usable score")
        return self._entries[kept], self._scores[kept].astype(float)

    def _sfens(self, start: int) -> Iterator[str]:
        while start < self.steps:
            boards = self._play(start)[: self.steps - start]
            span = slice(start, start + len(boards))
            self._entries[span] = table_entries(boards)
            self._keys[span] = boards["key"] ^ boards["turn"]
            self._begins_game[start], start = True, span.stop
            yield from (write_sfen(position_of(board)) for board in boards)
