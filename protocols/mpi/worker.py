"""The part of the search that a rank other than 0 holds. It has no player, and reads no file."""

import numpy as np

from ...engine.errors import InputError
from ...engine.native.alignment import aligned_zeros
from ...engine.native.kernel import new_record
from ...engine.native.memory import point_to
from ...engine.search.contract import SIMULATION, Game
from ...engine.search.distributed.shard import (
    PLAN,
    entry,
    follow_plan,
    home_rank,
    new_shard,
    probe,
    with_jobs,
)
from ...engine.search.settings import Settings
from . import loop
from .mirror import apply_changes
from .world import World


class Worker:
    def __init__(self, game: Game, settings: Settings, world: World) -> None:
        """Make a worker, compiling its kernels if the cache lacks them."""
        self._world, self._link = world, loop.new_link(world)
        self._records = new_record(game.root), new_record(game.state), new_record(SIMULATION)
        self.configure(settings)
        loop.compile_rounds(self._link, self._shard, *self._records)
        probe(self._shard.slots, 1, home_rank(0, 1))  # `send_entries` needs these two

    def configure(self, settings: Settings) -> None:
        world, share = self._world, settings["memory"] // self._world.size
        try:
            self._shard = with_jobs(new_shard(share), world.size * settings["jobs_per_rank"])
        except MemoryError:
            raise InputError(f"memory: there is no room for a share of {share} MB") from None
        seeds = np.random.SeedSequence(settings["seed"], spawn_key=[world.rank])
        self._records[2]["rng"]["state"] = seeds.generate_state(1, np.uint64)[0]
        self.settings = settings

    def change_root(self, changes: bytes) -> None:
        apply_changes(self._records[0], changes)

    def take_buffer(self, weights: bytes) -> None:
        self._buffer = aligned_zeros(len(weights))
        self._buffer[:] = np.frombuffer(weights, np.uint8)
        point_to(self._records[0]["buffer"], self._buffer)

    def search(self, plan: bytes) -> None:
        told = np.frombuffer(plan, PLAN)[0]
        for name in PLAN.names or ():
            self._shard.plan[name] = told[name]
        follow_plan(self._shard)
        loop.search(self._world, self._link, self._shard, *self._records)

    def send_entries(self, question: bytes) -> None:
        self._shard.plan["epoch"], *keys = np.frombuffer(question, np.int64).tolist()
        for key in keys:
            if home_rank(key, self._world.size) == self._world.rank:
                self._world.reply(entry(self._shard, key).tobytes())
