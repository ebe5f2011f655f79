"""The commands that set the clocks, in GTP's, KGS's and KataGo's dialects."""

from dataclasses import replace

from ...engine.errors import InputError, quoted
from ...engine.search.clock import TimeControl
from .arguments import MAX_INT, parse_color, parse_float, parse_int
from .channel import Channel
from .server import command
from .session import Session

# Each system's arguments, as the fields of a TimeControl.
SYSTEMS = {
    "none": (),
    "absolute": ("main",),
    "byoyomi": ("main", "period", "periods"),
    "canadian": ("main", "period", "stones"),
    "fischer": ("main", "increment"),
}


def _seconds(text: str, what: str) -> float:
    """A controller whose clock has run over sends a negative time: none is left."""
    return max(parse_float(text, what, -MAX_INT), 0.0)


def _control(system: str, words: tuple[str, ...]) -> TimeControl | None:
    fields = SYSTEMS.get(system.lower())
    if fields is None:
        raise InputError(f"unknown time system {quoted(system)}; they are {', '.join(SYSTEMS)}")
    if len(words) != len(fields):
        raise InputError(f"syntax error: expected {' '.join([system, *map(str.upper, fields)])}")
    given = dict(zip(fields, words, strict=True))
    times = [_seconds(given.get(name, "0"), name) for name in ("main", "increment", "period")]
    stones, periods = (parse_int(given.get(name, "0"), name) for name in ("stones", "periods"))
    main, increment, period = times
    if period and (stones or periods):
        return TimeControl(main, 0, period, stones, periods)
    if period and "stones" in given:  # GTP's way to say that there is no limit
        return None
    is_overrun = given.get("main", "").startswith("-")  # whereas a main time of 0 is no limit
    return TimeControl(main or increment, increment) if main or increment or is_overrun else None


class TimeCommands:
    def __init__(self, session: Session, channel: Channel) -> None:
        self._session, self._channel = session, channel

    @command("time_settings")
    def time_settings(self, main: str, period: str, stones: str) -> None:
        self.kgs_time_settings("canadian", main, period, stones)

    @command("kgs-time_settings")
    def kgs_time_settings(self, system: str, *times: str) -> None:
        control = _control(system, times)
        self._session.set_time_control(control)
        self._session.untimed = control is None
        if control:
            # No clock runs yet. Holding this reply keeps compiling from costing the game.
            self._session.pending.wait(self._channel.interrupted)

    @command("kata-time_settings")
    def kata_time_settings(self, system: str, *times: str) -> None:
        self.kgs_time_settings(system, *times)

    @command("kata-list_time_settings")
    def list_time_settings(self) -> str:
        return " ".join(SYSTEMS)

    @command("time_left")
    def time_left(self, color: str, time: str, stones: str) -> None:
        session, side = self._session, parse_color(color)
        seconds, count = _seconds(time, "the time"), parse_int(stones, "stones")
        if session.untimed:
            return
        control = session.control or TimeControl(seconds)
        if count and not control.period:
            control = TimeControl(0, period=seconds, stones=count)
        clock = control.start()
        if not count:
            session.clocks[side] = replace(clock, main=seconds)
        elif control.periods:
            session.clocks[side] = replace(clock, main=0.0, period=seconds, periods=count)
        else:
            session.clocks[side] = replace(clock, main=0.0, period=seconds, stones=count)
