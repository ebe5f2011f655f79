"""What each action takes on the simulated network."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields

from ...errors import InputError, quoted
from ..settings import Setting

HANDLERS: tuple[str, ...] = ("search", "report", "expand", "playout")  # by a job's kind


@dataclass(frozen=True)
class Costs:
    """In microseconds. A handler's cost may be None, to be measured in the first position."""

    search: float | None = None  # choosing a child
    report: float | None = None
    expand: float | None = None
    playout: float | None = None
    # These three were measured between two ranks of MPICH on one machine.
    message: float = 0.6  # to send one, and again to receive it
    kilobyte: float = 0.35  # likewise
    latency: float = 1.1  # on the way, when it keeps neither rank busy

    @staticmethod
    def parse(given: Mapping[str, str]) -> Costs:
        names = [field.name for field in fields(Costs)]
        costs = {}
        for spelled, text in given.items():
            name = spelled.strip().lower()
            if name not in names:
                raise InputError(f"unknown cost {quoted(name)}; the costs are {', '.join(names)}")
            least = 0.001 if name in HANDLERS else 0  # or the clock might never move
            costs[name] = Setting(name, float, 0.0, "", least, 10**7).parse(text)
        return Costs(**costs)

    @property
    def unknown(self) -> list[str]:
        return [name for name in HANDLERS if getattr(self, name) is None]

    def __str__(self) -> str:
        known = {name: cost for name, cost in asdict(self).items() if cost is not None}
        return ",".join(f"{name}={round(cost, 2):g}" for name, cost in known.items())
