"""A Daifugo match's results, kept for each period between two resets of the classes.

Each game is added to its period's records as it ends. The results file grows too long to be written
so often, so it may lag behind the last period's records, and catches up when the match resumes.
"""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from .....engine.daifugo.rules.cards import SEATS
from .....engine.daifugo.rules.series import Played
from .....engine.errors import InputError
from ....records.daifugo import HEADER, game_line, parse_game
from ....records.text import decode_text
from ....stored import Format, require
from ....text import table
from ....uecda.server import Conduct
from ...identity import Identity, without_files
from ...runner import distinct_names
from ...statistics import LEAST_BLOCKS, block_size, mean_text
from ...store import Records

RESULTS_NAME = "daifugo.json"
_KEYS = (
    *("format", "settings", "files", "names", "periods"),
    *("orders", "conduct", "turns", "seconds", "refused"),
)


@dataclass
class Period:
    orders: list[str] = field(default_factory=list)  # each game's players, from first to last
    conduct: list[Conduct] = field(default_factory=lambda: [Conduct() for _ in range(SEATS)])


class Results:
    """They are kept in `folder` if there is one. Hold `locked(folder)` meanwhile."""

    def __init__(
        self, folder: Path | None, identity: Identity, games: int, force: bool = False
    ) -> None:
        self._folder, self._identity = folder, identity
        self.names: list[str] = []
        self.periods: list[Period] = []
        self._saved_refusals = 0  # of the last period
        if folder is None:
            return
        length = identity.settings["class_period"]
        saved, self._output = _FORMAT.resume(folder / RESULTS_NAME, force)
        if saved:
            settings, files, self.names, self.periods = saved
            identity.resume(folder, settings, files)
        if self.periods:
            self._catch_up(_records_file(folder, len(self.periods)), length)
        starts = enumerate(range(len(self.orders), games, length), len(self.periods) + 1)
        self._records = Records((_records_file(folder, number) for number, _ in starts), force)

    def _catch_up(self, records: Path, length: int) -> None:
        orders, start = self.periods[-1].orders, (len(self.periods) - 1) * length
        for line in decode_text(records.read_bytes()).splitlines() if records.is_file() else ():
            if len(orders) < length and line.startswith(f"{start + len(orders) + 1}|"):
                with suppress(InputError):  # a power cut may leave half a line
                    orders.append(_digits(parse_game(line)[0].order))

    @property
    def orders(self) -> list[str]:
        return [order for period in self.periods for order in period.orders]

    def keep(self, period: Period, game: Played) -> None:
        """Add a game to a period, which joins the results with its first."""
        is_first, refusals = not period.orders, sum(each.refused for each in period.conduct)
        if is_first and self._folder:  # the file is empty, so in nobody's way, until it is listed
            self._identity.leave_out_logs()
            path = _records_file(self._folder, len(self.periods) + 1)
            self._file = self._records.write(path, b"")
        if is_first:
            self.periods.append(period)
        if is_first or refusals != self._saved_refusals:  # records show a refusal as a pass
            self.save()
            self._saved_refusals = refusals
        if self._folder:
            _append(self._file, (HEADER * is_first + game_line(game)).encode())
        period.orders.append(_digits(game.order))

    def save(self) -> None:
        if self._folder and self.periods:
            stored = {"settings": self._identity.settings, "names": self.names}
            stored |= {"files": self._identity.files, "periods": list(map(asdict, self.periods))}
            self._output.write(_FORMAT.encode(stored))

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
        return f"{table(rows)}\n\nGames: {len(orders):,}. 3 points a game is even. {method}"


def _records_file(folder: Path, period: int) -> Path:
    return folder / f"games-{period:04}.txt"


def _digits(order: Sequence[int]) -> str:
    return "".join(map(str, order))


def _append(path: Path, data: bytes) -> None:
    """Add all of `data` or, on a full disk, none of it."""
    size = path.stat().st_size
    try:
        with path.open("ab") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        os.truncate(path, size)
        raise OSError(error.errno, error.strerror, str(path)) from error


def _read(stored: Any) -> tuple[dict[str, Any], dict[str, str] | None, list[str], list[Period]]:
    files = None if stored["files"] is None else dict(stored["files"])
    names = [str(stored["names"][player]) for player in range(SEATS)]
    return dict(stored["settings"]), files, names, list(map(_period, stored["periods"]))


def _period(stored: Any) -> Period:
    orders, conduct = list(stored["orders"]), [stored["conduct"][each] for each in range(SEATS)]
    require(all(isinstance(order, str) and sorted(order) == list("01234") for order in orders))
    return Period(
        orders, [Conduct(int(c["turns"]), float(c["seconds"]), int(c["refused"])) for c in conduct]
    )


_FORMAT = Format("a results file", _read, _KEYS, [without_files])
