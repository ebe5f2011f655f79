"""The life of a rank other than 0: it obeys orders, and sleeps between them."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ...engine.errors import InputError
from ...engine.games import Entry
from ...engine.search.settings import SEARCH_SETTINGS, Settings
from ..loading import Pending
from .world import Order, World

if TYPE_CHECKING:
    from .worker import Worker


class Follower:
    _worker: Worker  # made at the first CONFIGURE, which comes before any order that needs it

    def __init__(self, world: World, game: Entry[Any]) -> None:
        self._world, self._game = world, game
        self._settings = Settings(SEARCH_SETTINGS)
        self._pending: Pending[Worker] | None = None
        self._fingerprint, self._owes_reply = -1, False

    def serve(self) -> None:
        """Obey until QUIT, which is heard even while the worker compiles."""
        actions: dict[Order, Callable[[bytes], None]] = {
            Order.CONFIGURE: self._configure,
            Order.ROOT: lambda changes: self._worker.change_root(changes),
            Order.BUFFER: lambda weights: self._worker.take_buffer(weights),
            Order.SEARCH: lambda plan: self._worker.search(plan),
            Order.ENTRIES: lambda question: self._worker.send_entries(question),
            Order.ECHO: self._echo,
        }
        while True:
            order, payload = self._world.next_order(self._reply_once_ready)
            if order == Order.QUIT:
                return
            actions[order](payload)

    def _echo(self, _: bytes) -> None:
        from .gauges import round_trips

        round_trips(self._world)

    def _configure(self, payload: bytes) -> None:
        expected, changes = json.loads(payload)
        self._settings, self._owes_reply = self._settings.changed(changes), True
        if expected != self._fingerprint:
            self._fingerprint = expected
            self._pending = Pending(lambda: self._make_worker(expected))

    def _make_worker(self, expected: int) -> Worker:
        from .mirror import fingerprint
        from .worker import Worker

        for game in self._game.core_games():
            if fingerprint(game) == expected:
                return Worker(game, self._settings, self._world)
        raise InputError("it runs another game or another release than rank 0")

    def _reply_once_ready(self) -> None:
        if self._owes_reply and self._pending and self._pending.is_ready():
            self._worker, self._owes_reply = self._pending.result(), False
            if self._worker.settings != self._settings:
                self._worker.configure(self._settings)
            self._world.reply()
