"""Settings, each declared once. Flags, protocol parameters and the reference come from here."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, quoted

MAX_DEPTH = 512

_TRUTH = {"true": True, "on": True, "yes": True, "1": True}
_TRUTH |= {"false": False, "off": False, "no": False, "0": False}


@dataclass(frozen=True)
class Setting:
    """One setting. If its default is None it may be left unset, which is written `none`."""

    name: str
    kind: type
    default: Any
    help: str
    low: float = 0
    high: float = 1e9
    choices: tuple[str, ...] = ()

    @property
    def allowed(self) -> str:
        if self.kind is bool:
            return "true or false"
        if self.choices:
            return "one of " + ", ".join(self.choices)
        noun = "a whole number" if self.kind is int else "a number"
        low, high = (int(end) if end == int(end) else end for end in (self.low, self.high))
        return f"{noun} from {low:,} to {high:,}"

    def parse(self, given: object) -> Any:
        """Return the value that `given` is, or spells."""
        text = str(given).strip().lower()
        if self.default is None and text == "none":
            return None
        if self.kind is bool and text in _TRUTH:
            return _TRUTH[text]
        if text in self.choices:
            return text
        if self.kind in (int, float):
            try:
                if self.low <= (number := self.kind(text)) <= self.high:
                    return number
            except ValueError:
                pass
        raise InputError(f"{self.name} must be {self.allowed}, not {quoted(str(given))}")


class Settings(Mapping[str, Any]):
    """A checked value for each declared setting. Changing one returns a new mapping."""

    def __init__(self, declared: Iterable[Setting], changes: Mapping[str, object] = {}) -> None:
        self.declared = {setting.name: setting for setting in declared}
        self._values = {name: setting.default for name, setting in self.declared.items()}
        for given, value in changes.items():
            setting = self.find(given)
            self._values[setting.name] = setting.parse(value)

    def find(self, name: str) -> Setting:
        """Return a declaration, however its name is typed."""
        setting = self.declared.get(name.strip().lower().replace("-", "_"))
        if setting is None:
            known = ", ".join(self.declared)
            raise InputError(f"unknown setting {quoted(name)}; the settings are {known}")
        return setting

    def changed(self, changes: Mapping[str, object]) -> Settings:
        return Settings(self.declared.values(), {**self._values, **changes})

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)


# fmt: off
# Each of these is also a flag of its own.
RESOURCES = (
    Setting("playouts", int, None, "New simulations a move, exactly.", 1, 10**15),
    Setting("seconds", float, None, "Time a move. With no playouts and no clock, 2.", 0.001, 10**6),
    Setting("threads", int, None, "Search threads. Unset, one for each core.", 1, 256),
    Setting("memory", int, 512, "Megabytes for the tree.", 1, 100_000),
    Setting("seed", int, None, "Seed of the random numbers. Unset, a new one each run.",
            0, 2**64 - 1),
)

PLAYING = (
    Setting("ponder", bool, False, "Think on the opponent's time."),
    Setting("reuse_tree", bool, True, "Keep the tree between moves."),
    Setting("prune_tree", bool, False, "When the tree is full, free its least visited branches."),
    Setting("transpositions", bool, False,
            "Search a position once, whatever the order of its moves, on one machine. "
            "It has no effect in a game that gives no keys for positions."),
    Setting("lcb", float, 0.0,
            "If not 0, the best move has the highest mean less this over the root of its visits, "
            "and not the most visits.", high=10),
    Setting("lag", float, 0.05, "Seconds that a move may lose on its way to the clock.", high=60),
)

# What the kernels read. The defaults give plain UCB1; `selection` has the formula.
TREE_POLICY = (
    Setting("ucb", float, 2**0.5, "Weight of UCB1's exploration term.", high=100),
    Setting("ucb_root", float, 0.0, "Weight of UCB√'s exploration term.", high=100),
    Setting("puct", float, 0.0, "Weight of PUCT's exploration term.", high=100),
    Setting("puct_growth", float, 0.0,
            "`puct` grows by this share for each unit of ln(1 + N/500).", high=100),
    Setting("bias", float, 0.0, "Weight of progressive bias.", high=10_000),
    Setting("fpu", float, 1000.0, "First-play urgency: the value of an untried move.", high=1000),
    Setting("fpu_drop", float, 0.0,
            "If not 0, an untried move is worth the best tried one less this, and not `fpu`.",
            high=1),
    Setting("fpu_parent", bool, False,
            "Take `fpu_drop` from the position's mean, not from the best move's; for two seats."),
    Setting("minimax", float, 0.0, "The minimax value's share of a move's value; for two seats.",
            high=1),
    Setting("minimax_doubt", float, 0.0,
            "At this many visits, half of a minimax value is the mean; less with more. 0 is off."),
    Setting("root_spread", float, 0.0, "The share of simulations that begin with a random move.",
            high=1),
    Setting("rave", float, 0.0, "The most visits that all-moves-as-first counts for; 0 is off."),
    Setting("rave_prior", float, 1.0,
            "All-moves-as-first starts with this many results of `fpu`, capped at 1.",
            0.001, 10_000),
    Setting("widening", float, 0.0, "Visits that admit a node's first further move; 0 admits all."),
    Setting("widening_growth", float, 1.4, "Each further move takes this many times more visits.",
            1.001, 100),
    Setting("widening_start", int, 1, "Moves admitted from the start.", 1, 1024),
    Setting("expand_threshold", int, 1,
            "Visits that a leaf gets before it is expanded; 0 expands it as it is evaluated.",
            0, 10**9),
    Setting("branching", int, 0,
            "Below the root, the moves that get nodes until more are wanted; 0 is all.", high=1024),
    Setting("depth_limit", int, MAX_DEPTH, "Depth of the tree; 1 is a bandit at the root.",
            1, MAX_DEPTH),
    Setting("solver", bool, False, "Back up proven results."),
    Setting("win_effort", float, 0.0,
            "For each visit to a node, the positions to search there for a forced win.",
            high=1000),
    Setting("win_visits", int, 16, "The visits at which that is first done; then each fourfold.",
            1, 10**9),
    Setting("virtual_reward", str, "loss", "What a simulation counts as until it returns.",
            choices=("loss", "none", "thompson")),
)

DISTRIBUTED = (
    Setting("jobs_per_rank", int, 8, "Simulations on their way at once, for each rank.", 1, 64),
    Setting("job_playouts", int, 1, "Playouts that a job makes at each leaf it reaches.", 1, 256),
)
# fmt: on

SEARCH_SETTINGS = RESOURCES + PLAYING + TREE_POLICY + DISTRIBUTED
