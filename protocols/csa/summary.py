"""The game summary, with which a server offers a game."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

from ...engine.errors import InputError, quoted
from ...engine.shogi.rules.position import Position
from ...engine.shogi.settings import LONGEST_LIMIT
from ..records.shogi.csa.moves import SIGNS, parse_board, parse_move
from .clock import ServerClock

MAX_LINES = 20_000
_UNITS = {"sec": 1.0, "min": 60.0, "msec": 0.001}
_MOVE_LINE = re.compile(r"([+-][0-9]{4}[A-Z]{2})(?:,T([0-9]{1,9}))?(?:,.*)?")


@dataclass(frozen=True)
class Summary:
    game_id: str
    names: tuple[str, str]
    color: int  # ours
    position: Position  # with the moves of a buoy game
    clocks: tuple[ServerClock, ServerClock]  # after those moves
    seconds: tuple[float, ...]  # that each of them took
    max_moves: int  # with those; 0 is no limit


def split_move_line(text: str) -> tuple[str, int] | None:
    """Return the move of a line such as `+7776FU,T3`, and its time in the game's unit."""
    found = _MOVE_LINE.fullmatch(text)
    return found and (found[1], int(found[2] or 0))


def _blocks(lines: Sequence[str]) -> dict[str, list[str]]:
    """Sort lines by the block that they are in. The outermost is named ''."""
    blocks, name = {"": list[str]()}, ""
    for line in lines:
        if line.startswith(("BEGIN ", "END ")):
            name = line.removeprefix("BEGIN ") if line.startswith("BEGIN") else ""
        else:
            blocks.setdefault(name, []).append(line)
    return blocks


def _values(lines: Sequence[str]) -> dict[str, str]:
    return {key: value.strip() for key, _, value in (line.partition(":") for line in lines)}


def _number(values: dict[str, str], key: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", values.get(key, "0")):
        raise InputError(f"{key} must be a whole number, not {quoted(values[key])}")
    return int(values.get(key, "0"))


def _clock(lines: Sequence[str]) -> ServerClock:
    values = _values(lines)
    unit = re.fullmatch(r"([1-9][0-9]{0,5})(sec|min|msec)", values.get("Time_Unit", "1sec"))
    if not unit:
        raise InputError(f"unknown Time_Unit {quoted(values['Time_Unit'])}")
    seconds = int(unit[1]) * _UNITS[unit[2]]
    times = [_number(values, key) * seconds for key in ("Total_Time", "Byoyomi", "Increment")]
    least = _number(values, "Least_Time_Per_Move")
    is_rounded_down = not least and values.get("Time_Roundup") != "YES"
    if not any(times):
        return ServerClock(unit=seconds)
    return ServerClock(*times, unit=seconds, free=seconds * is_rounded_down)


def _position(lines: Sequence[str]) -> tuple[Position, list[int]]:
    """Return the position after the block's moves, and their times in the game's unit."""
    lines = [line for line in lines if not line.startswith("'")]
    moves = [found for line in lines if (found := split_move_line(line))]
    position = parse_board(line for line in lines if not split_move_line(line))
    for text, _ in moves:
        position = position.play(parse_move(position, text))
    return position, [units for _, units in moves]


def _charged(clock: ServerClock, seconds: Sequence[float]) -> ServerClock:
    """Take a side's earlier moves off its clock.

    It never ends above where it began, since shogi-server gives those moves no increment.
    """
    after = reduce(ServerClock.after_move, seconds, clock)
    return replace(after, main=min(after.main, clock.main))


def parse_summary(lines: Sequence[str]) -> Summary:
    """Read the lines between `BEGIN Game_Summary` and its end. Unknown keys are ignored."""
    blocks = _blocks(lines)
    values = _values(blocks[""])
    if values.get("Your_Turn") not in tuple(SIGNS):
        raise InputError("it doesn't say which side is ours")
    clocks = [_clock(blocks.get(f"Time{sign}", blocks.get("Time", ()))) for sign in SIGNS]
    position, times = _position(blocks.get("Position", ()))
    first = (position.to_move + len(times)) % 2  # the side that made the first of those moves
    seconds = tuple(units * clocks[(first + ply) % 2].unit for ply, units in enumerate(times))
    if set(times) != {1}:  # shogi-server writes `T1` for every move that had no time
        clocks = [_charged(clock, seconds[side ^ first :: 2]) for side, clock in enumerate(clocks)]
    return Summary(
        values.get("Game_ID", ""),
        (values.get("Name+", ""), values.get("Name-", "")),
        SIGNS.index(values["Your_Turn"]),
        position,
        (clocks[0], clocks[1]),
        seconds,
        min(_number(values, "Max_Moves"), LONGEST_LIMIT),
    )
