"""The USI commands. Unknown ones are ignored, as the protocol asks."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from importlib.metadata import version
from typing import TYPE_CHECKING

from ...engine.errors import InputError
from ...engine.games import SHOGI
from ...engine.player import SearcherMaker
from ...engine.shogi.rules.position import Position
from ...engine.shogi.rules.sfen import START, parse_position
from ...engine.shogi.rules.situation import Situation
from ..loading import PendingPlayer, start_player
from ..stdio import TOO_LONG
from .book import OwnBook
from .channel import END, Channel, Command
from .options import Options
from .thinking import Thinking

if TYPE_CHECKING:
    from ...engine.shogi.player import ShogiPlayer

PATIENCE = 5.0  # seconds; after that, `quit` no longer waits for `readyok`
SMALL_TREE = {"memory": 16}  # in place of one that there is no room for


class Engine:
    def __init__(self, channel: Channel, options: Options, make_searcher: SearcherMaker) -> None:
        self._channel, self._options, self._make_searcher = channel, options, make_searcher
        self._book = OwnBook(channel, options)
        self._position: Position | None = START  # None after one was refused
        self._commands: dict[str, Callable[[Command], None]] = {
            "usi": self._usi,
            "isready": self._isready,
            "setoption": lambda command: options.set(command.rest),
            "position": self._set_position,
            "go": self._go,
        }

    def serve(self) -> None:
        """Answer until `quit` or the end of input."""
        while (command := self._channel.next()).name not in ("quit", END):
            try:
                if command.is_too_long and command.name not in ("position", "go"):
                    raise InputError(TOO_LONG)
                if command.name in self._commands:
                    self._commands[command.name](command)
            except InputError as error:
                self._channel.complain(f"{command.name[:20]}: {error}")

    @cached_property
    def _pending(self) -> PendingPlayer[ShogiPlayer]:
        """Asking for it starts the compiler, so that the handshake comes first."""
        weights, settings = self._options.weights, self._options.settings
        return start_player(SHOGI, weights, settings, self._make_searcher, fallback=SMALL_TREE)

    def _player(self) -> ShogiPlayer | None:
        """Return the player, with a small tree if need be, or None. A failure is complained of."""
        weights, settings = self._options.weights, self._options.settings
        try:
            try:
                player = self._pending.get(settings, weights)
            except InputError as error:
                player = self._pending.get(settings.changed(SMALL_TREE), weights)
                self._channel.complain(f"{error}; playing with {SMALL_TREE['memory']} MB")
        except (InputError, MemoryError) as error:
            self._channel.complain(f"can't search: {str(error) or 'out of memory'}")
            del self._pending  # other options may mend it
            return None
        return player

    def _usi(self, _: Command) -> None:
        identity = f"id name Sakiyomi {version('sakiyomi')}", "id author The Sakiyomi authors"
        for line in (*identity, *self._options.declarations(), "usiok"):
            self._channel.send(line)

    def _isready(self, command: Command) -> None:
        def is_abandoned() -> bool:
            is_late = time.perf_counter() - command.arrived > PATIENCE
            return is_late and self._channel.first_waiting(["quit"]) is not None

        if self._pending.wait(is_abandoned):
            self._player()
            self._book.open()
            self._channel.send("readyok")

    def _set_position(self, command: Command) -> None:
        known, self._position = self._position, None
        if command.is_too_long:
            raise InputError(TOO_LONG)
        self._position = parse_position(command.rest, known, passes=True)

    def _go(self, command: Command) -> None:
        position, thinking = self._position, Thinking(self._channel, self._options, command)
        limits = thinking.limits = replace(thinking.limits, level=self._options.level)
        if position is None:
            self._channel.complain("go: the last position was refused")
        if "mate" in limits.words:
            if position and self._pending.wait(thinking.is_stopped) and (player := self._player()):
                thinking.solve(player, position)
            else:
                self._channel.send("checkmate timeout")
        elif position is None:
            thinking.answer()
        elif limits.is_play and (line := self._book.line(position)):
            thinking.answer(*line[: 1 + self._options.settings["ponder"]])
        else:
            only = thinking.searchmoves(position)
            if not self._pending.wait(thinking.is_stopped, limits.clock(position.to_move)):
                thinking.answer(only[0] if only else Situation(position).unsearched_move())
            elif player := self._player():
                if limits.is_play and limits.level.playouts:
                    player.forget()  # or it would play on what an analysis has read
                thinking.search(player, position, only)
            else:
                thinking.answer()
