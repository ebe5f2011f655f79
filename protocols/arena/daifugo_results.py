"""A Daifugo match's results, kept for each period between two resets of the classes."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ...engine.daifugo.cards import SEATS
from ...engine.errors import InputError
from ...engine.native.files import write_atomically
from ..records.daifugo import HEADER
from ..records.files import read_file, shown
from ..records.places import located
from .blocks import LEAST_BLOCKS, block_size, mean_text
from .daifugo_referee import Conduct
from .runner import distinct_names
from .store import check_unchanged
from .summary import aligned

FORMAT = 1
RESULTS_NAME = "daifugo.json"


@dataclass
class Period:
    orders: list[str] = field(default_factory=list)  # each game's players, from first to last
    conduct: list[Conduct] = field(default_factory=lambda: [Conduct() for _ in range(SEATS)])


class Results:
    """They are kept in `folder` if there is one. Hold `locked(folder)` meanwhile."""

    def __init__(self, folder: Path | None, settings: Mapping[str, Any]) -> None:
        self._folder, self._settings = folder, settings
        self.names: list[str] = []
        self.periods: list[Period] = []
        if folder and (file := folder / RESULTS_NAME).exists():
            saved, self.names, self.periods = located(shown(file), _read, file)
            check_unchanged(folder, saved, settings)

    @property
    def orders(self) -> list[str]:
        return [order for period in self.periods for order in period.orders]

    def keep(self, period: Period, records: Sequence[str]) -> None:
        """Add a period, if it has a game. Its records are written first."""
        if not period.orders:
            return
        self.periods.append(period)
        if self._folder:
            text = HEADER + "".join(records)
            write_atomically(self._folder / f"games-{len(self.periods):04}.txt", text.encode())
            stored = {"format": FORMAT, "settings": self._settings, "names": self.names}
            stored["periods"] = list(map(asdict, self.periods))
            write_atomically(self._folder / RESULTS_NAME, json.dumps(stored).encode())

    def pace(self, player: int) -> float:
        """Return a player's seconds a turn."""
        conduct = [period.conduct[player] for period in self.periods]
        return sum(each.seconds for each in conduct) / max(sum(each.turns for each in conduct), 1)

    def summary(self) -> str:
        orders = self.orders
        if not orders:
            return "No game was finished."
        size = block_size(len(orders))
        points = [[SEATS - order.index(str(player)) for order in orders] for player in range(SEATS)]
        rows = [("client", "points a game", "behind the first", "ms a turn", "refused")]
        for player, name in enumerate(distinct_names(self.names)):
            lead = [first - own for first, own in zip(points[0], points[player], strict=True)]
            refused = sum(period.conduct[player].refused for period in self.periods)
            scores = mean_text(points[player], size), mean_text(lead, size, "+") if player else ""
            rows.append((name, *scores, f"{1000 * self.pace(player):.2f}", str(refused)))
        method = f"The 95% intervals are from blocks of {size} games."
        if len(orders) < LEAST_BLOCKS * size:
            method = f"Intervals need {LEAST_BLOCKS * size} games."
        return f"{aligned(rows)}\n\nGames: {len(orders):,}. 3 points a game is even. {method}"


def _read(file: Path) -> tuple[dict[str, Any], list[str], list[Period]]:
    data = read_file(file)
    try:
        stored = json.loads(data)
        if stored["format"] <= FORMAT:
            names = [str(stored["names"][player]) for player in range(SEATS)]
            return dict(stored["settings"]), names, list(map(_period, stored["periods"]))
    except (ValueError, LookupError, TypeError, OverflowError, RecursionError):
        raise InputError("corrupt, or not a Daifugo match's results") from None
    raise InputError("its format is newer than this release's; upgrade Sakiyomi")


def _period(stored: Any) -> Period:
    orders, conduct = list(stored["orders"]), [stored["conduct"][each] for each in range(SEATS)]
    if not all(isinstance(order, str) and sorted(order) == list("01234") for order in orders):
        raise ValueError("not an order of the players")
    return Period(
        orders, [Conduct(int(c["turns"]), float(c["seconds"]), int(c["refused"])) for c in conduct]
    )
