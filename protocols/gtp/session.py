"""What GTP's game-free commands need of a game, and the state that they share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import partial
from typing import Any, Generic

from ...engine.errors import InputError
from ...engine.games import Entry
from ...engine.player import ALL_MOVES, Arrays, P, RootMoves, SearcherMaker
from ...engine.search.clock import Clock, TimeControl
from ...engine.search.machine import check_memory
from ...engine.search.settings import Settings
from ..kata.bans import Ban
from ..loading import start_player
from .arguments import BLACK, WHITE


class Session(ABC, Generic[P]):
    """One game in progress.

    A position never changes, and has `size`, `to_move`, `previous` and `with_turn`, so a command
    that fails before it assigns `position` has changed nothing.
    """

    game: Entry[P]
    first_size: int

    def __init__(self, weights: Arrays, settings: Settings, make_searcher: SearcherMaker) -> None:
        self.weights, self.settings = weights, settings
        self.clocks: dict[int, Clock] = {}
        self.control: TimeControl | None = None
        self.untimed = False  # the controller has said that there is no limit
        self._position = self.start_position(self.first_size)
        self._start_player = partial(start_player, self.game, weights, make_searcher=make_searcher)
        self.pending = self._start_player(settings)

    @abstractmethod
    def start_position(self, size: int) -> Any: ...

    @abstractmethod
    def parse_move(self, text: str) -> int: ...

    @abstractmethod
    def move_text(self, move: int) -> str: ...

    @abstractmethod
    def played(self, position: Any, color: int, move: int) -> Any:
        """Return the position after a move, or raise InputError."""

    @abstractmethod
    def situation(self, color: int) -> Any:
        """Return what the player needs to move for `color`, with `moves_left` for the clock and
        an `unsearched_move`."""

    @abstractmethod
    def is_over(self) -> bool: ...

    @abstractmethod
    def diagram(self) -> str: ...

    def root_moves(self, situation: Any, bans: list[Ban]) -> RootMoves:
        if bans:
            raise InputError("unsupported analysis option: avoid and allow are for Go")
        return ALL_MOVES

    @property
    def position(self) -> Any:
        return self._position

    @position.setter
    def position(self, position: Any) -> None:
        self.stop_pondering()
        self._position = position

    def new_game(self, size: int) -> None:
        self.position = self.start_position(size)
        self.set_time_control(self.control)

    def set_time_control(self, control: TimeControl | None) -> None:
        self.control = control
        self.clocks = dict.fromkeys((BLACK, WHITE), control.start()) if control else {}

    def change_setting(self, name: str, value: str) -> None:
        settings = self.settings.changed({name: value})
        check_memory(settings["memory"])
        if self.pending.has_failed():  # there may be room for a smaller tree
            self.pending = self._start_player(settings)
        elif self.pending.is_ready():
            self.pending.get(settings)
        self.settings = settings

    @property
    def player(self) -> P:
        return self.pending.get(self.settings)

    def ponder(self) -> None:
        if self.settings["ponder"] and self.pending.is_ready() and not self.is_over():
            self.player.ponder(self.situation(self.position.to_move))

    def stop_pondering(self) -> None:
        self.pending.stop()
