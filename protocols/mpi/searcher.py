"""Rank 0's searcher: it tells the others what to search, and then works like any of them."""

import json

import numpy as np

from ...engine.native.kernel import Array
from ...engine.search.contract import Game
from ...engine.search.distributed.queues import launch_jobs
from ...engine.search.distributed.searcher import DistributedSearcher
from ...engine.search.distributed.shard import ENTRY, Shard, entry, home_rank, new_shard
from ...engine.search.settings import Settings
from . import loop
from .mirror import Mirror, fingerprint
from .world import Order, World


class MpiSearcher(DistributedSearcher):
    def __init__(self, game: Game, settings: Settings, algorithm: str, world: World) -> None:
        self._world, self._link = world, loop.new_link(world)
        self._told: dict[str, object] = {}
        self._sent_buffer: Array | None = None
        super().__init__(game, settings, algorithm, world.size)
        self._mirror = Mirror(self.root)

    def _new_shard(self, megabytes: int) -> Shard:
        return new_shard(megabytes // self.ranks)

    def _compile_network(self) -> None:
        """Rank 0 goes first, so that where the cache is shared the others only load."""
        self.tree.counters["playouts_left"] = 0
        launch_jobs(self.shard, self._link.queues)
        loop.compile_rounds(self._link, self.shard, self.root, *self._workers[0])
        self._update_others()

    def _update_others(self) -> None:
        wanted = {name: self._settings[name] for name in ("memory", "seed", "jobs_per_rank")}
        if wanted != self._told:
            self._world.order(
                Order.CONFIGURE, json.dumps([fingerprint(self._game), wanted]).encode()
            )
            for rank in range(1, self.ranks):
                self._world.reply_of(rank)
            self._told = wanted
        if self._buffer is not None and self._buffer is not self._sent_buffer:
            self._world.order(Order.BUFFER, self._buffer.tobytes())
            self._sent_buffer = self._buffer
        if changes := self._mirror.changes():
            self._world.order(Order.ROOT, changes)

    def _carry_out_plan(self) -> None:
        self._update_others()
        self._world.order(Order.SEARCH, self.shard.plan.tobytes())
        launch_jobs(self.shard, self._link.queues)
        loop.search(self._world, self._link, self.shard, self.root, *self._workers[0])

    def entries(self, keys: list[int]) -> list[Array]:
        # Ranks that have not searched since the tree was forgotten still hold the old one.
        self._world.order(Order.ENTRIES, np.array([self._epoch, *keys], np.int64).tobytes())
        homes = [home_rank(key, self.ranks) for key in keys]
        return [
            np.frombuffer(self._world.reply_of(home), ENTRY) if home else entry(self.shard, key)
            for key, home in zip(keys, homes, strict=True)
        ]
