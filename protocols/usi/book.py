"""Playing from the opening book that the options name. Without a good one, the engine searches."""

from contextlib import suppress
from pathlib import Path
from random import Random

from ...engine.errors import InputError
from ...engine.shogi.rules.notation import move_name
from ...engine.shogi.rules.position import Position
from ..records.shogi.book import Book, BookMove
from .channel import Channel
from .options import Options

MARGIN = 30  # a move may score this much below the book's best, as by YaneuraOu's default


class OwnBook:
    def __init__(self, channel: Channel, options: Options) -> None:
        self._channel, self._options = channel, options
        self._path: Path | None = None
        self._book: Book | None = None
        self._fault = ""  # why it could not be opened, until a move has been made without it
        self._seed = options.settings["seed"]
        self._rng = Random(self._seed)

    def open(self) -> None:
        """Bring the book up to date with the options and its file. A large one takes seconds."""
        path = self._options.book
        if self._book and path == self._path and not self._book.has_changed():
            return
        self._path, self._book, self._fault = path, None, ""
        try:
            self._book = Book(path) if path else None
        except InputError as error:
            self._fault = f"book {error}; playing without it"
            self._channel.complain(self._fault)

    def line(self, position: Position) -> list[int]:
        """Report and return the book's move, with the reply if it has a legal one; or nothing."""
        if self._path != self._options.book:
            self.open()
        elif self._fault:
            self._channel.complain(self._fault)  # a GUI may show nothing from before a search
        self._fault = ""
        # Following a book round a cycle would end in a draw, or lose by perpetual check.
        if not self._book or list(position.history()).count(position) > 1:
            return []
        try:
            chosen = self._choose(position, self._book.moves(position))
        except InputError as error:
            self._channel.complain(f"book {error}; playing without it")
            self._book = None
            return []
        return self._reported(position, chosen) if chosen else []

    def _choose(self, position: Position, moves: list[BookMove]) -> BookMove | None:
        """Draw one of the best scored moves, in proportion to how often each was played."""
        if self._seed != self._options.settings["seed"]:
            self._seed = self._options.settings["seed"]
            self._rng.seed(self._seed)
        least = max((move.score or 0 for move in moves), default=0) - MARGIN
        legal = [move for move in moves if self._is_legal(position, move)]
        if not (near := [move for move in legal if (move.score or 0) >= least]):
            return None
        counts = [move.games for move in near]
        return self._rng.choices(near, counts if any(counts) else None)[0]

    def _is_legal(self, position: Position, move: BookMove) -> bool:
        try:
            position.play(move.move)
        except InputError as error:
            self._channel.complain(f"book {self._path}: line {move.line}: {error}")
            return False
        return True

    def _reported(self, position: Position, chosen: BookMove) -> list[int]:
        line = [chosen.move]
        if chosen.reply is not None:
            with suppress(InputError):
                line.append(position.play(chosen.move).play(chosen.reply).last_move)
        score = "" if chosen.score is None else f"score cp {chosen.score}"
        self._channel.send(f"info string book move, from line {chosen.line}")
        self._channel.send(f"info {score} pv {' '.join(map(move_name, line))}")
        return line
