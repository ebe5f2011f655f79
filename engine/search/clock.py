"""Game clocks: sudden death, Fischer, Canadian and Japanese byoyomi."""

from __future__ import annotations

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class TimeControl:
    """Main time, then at most one kind of extra time. All times are seconds."""

    main: float
    increment: float = 0.0  # Fischer: added after each move
    period: float = 0.0  # the length of an overtime period
    stones: int = 0  # Canadian: the moves to make in each period
    periods: int = 0  # Japanese: a period is used up only by overrunning it

    def start(self) -> Clock:
        """Return one player's clock at the start of a game."""
        return Clock(self, self.main, self.period, self.stones, self.periods)


@dataclass(frozen=True)
class Clock:
    """What one player has left."""

    control: TimeControl
    main: float
    period: float
    stones: int
    periods: int
    flagged: bool = False

    @property
    def in_overtime(self) -> bool:
        return self.main <= 0 and self.control.period > 0

    @property
    def limit(self) -> float:
        """The longest that the next move may take without losing on time."""
        return self.main + self.period + max(self.periods - 1, 0) * self.control.period

    def going_on(self) -> Clock:
        """Return a clock to play by. If the game goes on after the flag, so does overtime."""
        return replace(self.control.start(), main=self.control.increment) if self.flagged else self

    def in_mid_move(self, seconds: float) -> Clock:
        """Return what is left after `seconds` of a move that has not ended."""
        period = self.period - max(seconds - self.main, 0.0)
        return replace(self, main=max(self.main - seconds, 0.0), period=max(period, 0.0))

    def after_move(self, seconds: float) -> Clock:
        """Return the clock after a move that took `seconds`."""
        control = self.control
        if seconds > self.limit:
            return replace(self, main=0.0, period=0.0, periods=min(self.periods, 1), flagged=True)
        if seconds <= self.main and not self.in_overtime:
            return replace(self, main=self.main - seconds + control.increment)
        overtime = seconds - self.main
        if control.periods:
            left = self.periods
            if overtime > self.period:
                left -= 1 + int((overtime - self.period) / control.period)
            return replace(self, main=0.0, period=control.period, periods=max(left, 1))
        if self.stones <= 1:
            return replace(self, main=0.0, period=control.period, stones=control.stones)
        return replace(self, main=0.0, period=self.period - overtime, stones=self.stones - 1)
