"""Clocks as USI has them."""

from dataclasses import replace

from ...engine.search.clock import Clock, TimeControl


def as_refereed(control: TimeControl) -> TimeControl:
    """In USI and CSA a move may spend its own increment, so the clock runs one increment ahead."""
    return replace(control, main=control.main + control.increment)


def clock_words(black: Clock, white: Clock) -> str:
    """Return the words after `go`, for clocks that were started `as_refereed`."""
    increment, period = black.control.increment, black.control.period
    times = f"btime {_ms(black.main - increment)} wtime {_ms(white.main - increment)}"
    if increment:
        return f"{times} binc {_ms(increment)} winc {_ms(increment)}"
    return f"{times} byoyomi {_ms(period)}"


def _ms(seconds: float) -> int:
    return max(int(round(seconds * 1000, 3)), 0)  # down, but not for a float's last digit
