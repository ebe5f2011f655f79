"""The game summary, with which a server offers a game."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ...engine.errors import InputError, quoted
from ...engine.shogi.position import Position
from ..records.csa_moves import SIGNS, parse_board, parse_move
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
    clocks: tuple[ServerClock, ServerClock]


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


def _clock(lines: Sequence[str]) -> ServerClock:
    values = _values(lines)
    unit = re.fullmatch(r"([1-9][0-9]{0,5})(sec|min|msec)", values.get("Time_Unit", "1sec"))
    if not unit:
        raise InputError(f"unknown Time_Unit {quoted(values['Time_Unit'])}")
    seconds = int(unit[1]) * _UNITS[unit[2]]

    def time(key: str) -> float:
        if not re.fullmatch("[0-9]{1,9}", values.get(key, "0")):
            raise InputError(f"{key} must be a whole number, not {quoted(values[key])}")
        return int(values.get(key, "0")) * seconds

    times = time("Total_Time"), time("Byoyomi"), time("Increment")
    is_rounded_down = not time("Least_Time_Per_Move") and values.get("Time_Roundup") != "YES"
    return ServerClock(*times, seconds, seconds * is_rounded_down) if any(times) else ServerClock()


def _position(lines: Sequence[str]) -> Position:
    lines = [line for line in lines if not line.startswith("'")]
    moves = [found for line in lines if (found := split_move_line(line))]
    position = parse_board(line for line in lines if not split_move_line(line))
    for text, _ in moves:  # a buoy's times are not charged
        position = position.play(parse_move(position, text))
    return position


def parse_summary(lines: Sequence[str]) -> Summary:
    """Read the lines between `BEGIN Game_Summary` and its end. Unknown keys are ignored."""
    blocks = _blocks(lines)
    values = _values(blocks[""])
    if values.get("Your_Turn") not in tuple(SIGNS):
        raise InputError("it doesn't say which side is ours")
    black, white = (_clock(blocks.get(f"Time{sign}", blocks.get("Time", ()))) for sign in SIGNS)
    return Summary(
        values.get("Game_ID", ""),
        (values.get("Name+", ""), values.get("Name-", "")),
        SIGNS.index(values["Your_Turn"]),
        _position(blocks.get("Position", ())),
        (black, white),
    )
