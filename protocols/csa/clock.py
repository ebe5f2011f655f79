"""A player's clock as a CSA server keeps it, and how an engine is told of it."""

import math
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class ServerClock:
    """All times are seconds."""

    main: float = math.inf
    byoyomi: float = 0.0
    increment: float = 0.0  # may be spent on the move that earns it
    unit: float = 1.0
    free: float = 0.0  # a move shorter than this is rounded down to nothing

    @property
    def limit(self) -> float:
        """A move that takes this long loses."""
        return self.main + self.increment + self.byoyomi

    def after_move(self, seconds: float) -> "ServerClock":
        return replace(self, main=max(self.main + self.increment - seconds, 0.0))

    def for_engine(self, margin: float, as_byoyomi: bool) -> tuple[float, float, float]:
        """Return main time, byoyomi and increment, less a margin. USI allows only one extra."""
        main, byoyomi, increment = self.main, self.byoyomi, self.increment
        if increment and (byoyomi or as_byoyomi):
            byoyomi, increment = byoyomi + increment, 0.0
        elif not increment and not byoyomi:
            byoyomi = min(self.free, main)
            main -= byoyomi
        # The margin comes off what every move gets, since every move crosses the network.
        from_extra = min(margin, byoyomi + increment)
        byoyomi, increment = max(byoyomi - from_extra, 0.0), max(increment - from_extra, 0.0)
        return max(main - (margin - from_extra), 0.0), byoyomi, increment


def go_words(clocks: list[ServerClock], mover: int, margin: float, as_byoyomi: bool) -> str:
    """Return what follows `go`: nothing in a game without a clock."""
    if clocks[mover].main == math.inf:
        return ""
    times = [clock.for_engine(margin, as_byoyomi) for clock in clocks]
    black, white = ([int(min(seconds, 10**6) * 1000) for seconds in each] for each in times)
    _, byoyomi, increment = (black, white)[mover]
    extra = f"binc {black[2]} winc {white[2]}" if increment else f"byoyomi {byoyomi}"
    return f"btime {black[0]} wtime {white[0]} {extra}"
