"""The rule sets, as far as they differ."""

from dataclasses import dataclass, replace
from typing import Literal


@dataclass(frozen=True)
class Rules:
    ko: Literal["simple", "positional", "situational"]
    scoring: Literal["area", "territory"]
    suicide: bool = False  # whether a chain of several stones may kill itself
    all_alive: bool = False  # whether every stone left at the end counts as alive
    free_handicap_stones: int | None = None  # White gets a point for each further one, if set
    is_guess: bool = False  # nobody has named them, so they may be stricter or count otherwise

    @property
    def stones_may_cost(self) -> bool:
        """Whether a stone played inside a territory may lose a point."""
        return self.scoring == "territory" or self.is_guess

    @property
    def other_weight(self) -> float:
        """What a win by the other count alone is worth at the end, beside 1 for a win by both."""
        return 0.25 if self.is_guess else 0.0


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
TERRITORY_KOMIS = (5.5, 6.5)


def rules_for(name: str, komi: float) -> Rules:
    """Return the rules of a name. For `auto`, they are those that go with the komi."""
    if name == "auto":
        name = "japanese" if komi in TERRITORY_KOMIS else "chinese"
    return RULES[name]


def guessed_rules(komi: float) -> Rules:
    """Return the rules to play by for a controller that has its own and doesn't name them."""
    return replace(rules_for("auto", komi), ko="simple", is_guess=True)
