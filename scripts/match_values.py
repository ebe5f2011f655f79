"""Options of a match that may be given for every engine or, as `2=VALUE`, for one."""

import re
from collections.abc import Sequence
from typing import Any, TypeVar

import click

from ..engine.errors import InputError

T = TypeVar("T")


class PerEngine(click.ParamType):
    """Converts to the engine's number from 1, or None for all, and the value."""

    name = "[ENGINE=]VALUE"

    def __init__(self, kind: click.ParamType) -> None:
        self._kind = kind

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        engine, equals, text = (part.strip() for part in value.rpartition("="))
        if equals and not re.fullmatch("[0-9]{1,9}", engine):
            self.fail("ENGINE is an engine's number, counted from 1.", param, ctx)
        return int(engine) if equals else None, self._kind.convert(text, param, ctx)


class PerEngineText(click.ParamType):
    """Like PerEngine, for text that may hold `=` itself."""

    name = "[ENGINE=]TEXT"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        engine = re.match(r"\s*([0-9]{1,9})\s*=", value)
        return (int(engine[1]), value[engine.end() :]) if engine else (None, value)


def by_engine(
    flag: str, given: Sequence[tuple[int | None, T]], engines: int
) -> tuple[T | None, dict[int, T]]:
    """Return the value for all, and those for single engines, counted from 0."""
    values = dict(given)
    if len(values) < len(given):
        raise InputError(f"{flag} is given twice for the same engine; write ENGINE=VALUE for each")
    for number in values:
        if number is not None and not 1 <= number <= engines:
            raise InputError(f"{flag} names engine {number}, but they are numbered 1 to {engines}")
    return values.get(None), {number - 1: value for number, value in values.items() if number}
