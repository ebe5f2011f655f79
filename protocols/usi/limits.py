"""What the words after `go` or `ponderhit` allow a search."""

import math
import re
from dataclasses import dataclass, field, replace
from itertools import takewhile

from ...engine.errors import InputError, quoted
from ...engine.search.budget import DEFAULT_SECONDS, Budget, plan
from ...engine.search.clock import Clock, TimeControl
from ...engine.search.levels import BEST, Level
from ...engine.search.settings import Settings
from ...engine.shogi.rules.situation import Situation

_NUMBERED = ("btime", "wtime", "binc", "winc", "byoyomi", "movetime", "nodes", "depth", "mate")
_KEYWORDS = (*_NUMBERED, "ponder", "infinite")
DEEPEST = 20  # each level of `depth` doubles the simulations, up to this one
SPARE = 0.005  # seconds of `movetime` that are kept for answering


@dataclass(frozen=True)
class Limits:
    words: frozenset[str] = frozenset()  # such as `ponder` and `infinite`
    numbers: dict[str, int] = field(default_factory=dict)
    error: InputError | None = None  # a number that was left out. A move is owed all the same.
    searchmoves: tuple[str, ...] = ()
    level: Level = BEST

    def updated(self, text: str) -> "Limits":
        words, numbers, error = text.lower().split(), dict(self.numbers), None
        for word, value in zip(words, [*words[1:], ""], strict=False):
            if word in _NUMBERED and re.fullmatch(r"[-+]?[0-9]{1,15}", value):
                numbers[word] = max(int(value), 0)
            elif word in _NUMBERED and (word, value) not in (("mate", "infinite"), ("mate", "")):
                error = InputError(f"{word} must be a whole number, not {quoted(value)}")
        rest = words[words.index("searchmoves") + 1 :] if "searchmoves" in words else []
        searchmoves = tuple(takewhile(lambda word: word not in _KEYWORDS, rest)) or self.searchmoves
        return Limits(frozenset(words), numbers, error, searchmoves, self.level)

    @property
    def is_open(self) -> bool:
        """Whether only the GUI may end the search."""
        if "mate" in self.words:
            return "mate" not in self.numbers
        return not self.words.isdisjoint(("ponder", "infinite"))

    @property
    def is_play(self) -> bool:
        """Whether it is for a game, where the book, the level and variety apply."""
        return not self.searchmoves and self.words.isdisjoint(("infinite", "mate"))

    @property
    def mate_seconds(self) -> float:
        if self.error:
            return DEFAULT_SECONDS
        return max(self.numbers.get("mate", math.inf) / 1000 - SPARE, 0.001)

    def clock(self, color: int) -> Clock | None:
        keys = f"{'bw'[color]}time", f"{'bw'[color]}inc", "byoyomi"
        if not any(key in self.numbers for key in keys):
            return None
        main, increment, period = (self.numbers.get(key, 0) / 1000 for key in keys)
        if period:
            return TimeControl(main, period=period, stones=1).start()
        return TimeControl(main + increment, increment).start()

    def budget(self, settings: Settings, situation: Situation, spent: float) -> Budget:
        """Return what is left for a move that has already taken `spent` seconds."""
        numbers, clock = self.numbers, self.clock(situation.position.to_move)
        playouts = seconds = None
        if "nodes" in numbers:
            playouts = max(numbers["nodes"], 1)
        elif "depth" in numbers:
            playouts = 2 ** min(numbers["depth"], DEEPEST)
        level = self.level if self.is_play else None
        if self.is_open:
            # A lower level doesn't ponder, or it would come to its move with more than its share.
            return Budget(1 if level and level.playouts else playouts)
        if "movetime" in numbers:
            seconds = min(max(numbers["movetime"] / 1000 - SPARE, 0.001), 10**6)
        if playouts or seconds:
            settings = settings.changed({"playouts": playouts, "seconds": seconds})
        budget = plan(settings, clock, situation.moves_left())
        if clock and not clock.main and budget.usual is not None:
            budget = replace(budget, usual=budget.seconds)  # byoyomi can't be saved up
        if level and level.playouts:
            budget = Budget(min(budget.playouts or level.playouts, level.playouts), budget.seconds)
        return replace(budget, seconds=max(budget.seconds - spent, 0), level=level)
