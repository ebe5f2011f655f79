"""The rule sets, as far as they differ."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Rules:
    ko: Literal["simple", "positional", "situational"]
    scoring: Literal["area", "territory"]
    suicide: bool = False  # whether a chain of several stones may kill itself
    all_alive: bool = False  # whether every stone left at the end counts as alive
    free_handicap_stones: int | None = None  # White gets a point for each further one, if set


RULES = {
    "chinese": Rules("positional", "area", free_handicap_stones=0),
    "japanese": Rules("simple", "territory"),
    "aga": Rules("situational", "area", free_handicap_stones=1),
    "new_zealand": Rules("situational", "area", suicide=True),
    "cgos": Rules("positional", "area", all_alive=True),
}

# A record is replayed as it was played, whatever its rules said of long cycles and suicide.
RECORD_RULES = Rules("simple", "area", suicide=True)

MAX_KOMI = 1000.0
