"""Tells a GTP engine about its clock. The standard commands count whole seconds."""

from ...engine.search.clock import Clock, TimeControl
from .gtp_client import GtpClient


def send_time_settings(engine: GtpClient, control: TimeControl) -> bool:
    """Describe the control as closely as the engine allows. Return whether that was exact.

    `time_settings` lacks increments and spare periods, so it promises less time than there is.
    """
    main, period = int(control.main), int(control.period)
    extension = None
    if control.increment:
        extension = f"kata-time_settings fischer {main} {control.increment:g}"
    elif control.periods:
        extension = f"kgs-time_settings byoyomi {main} {period} {control.periods}"
    if extension and engine.offer(extension) is not None:
        return True
    stones = 1 if control.periods else control.stones
    engine.offer(f"time_settings {main} {period} {stones}")
    return extension is None


def send_time_left(engine: GtpClient, color: str, clock: Clock, *, exact: bool) -> None:
    """Report the clock, in the terms that `send_time_settings` settled on."""
    if not clock.in_overtime:
        engine.offer(f"time_left {color} {int(clock.main)} 0")
        return
    count = (clock.periods or clock.stones) if exact else 1
    engine.offer(f"time_left {color} {int(clock.period)} {count}")
