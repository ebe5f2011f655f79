"""The types of numeric options."""

import math
from typing import Any

import click


class Number(click.FloatRange):
    """A range that also refuses NaN, which passes every comparison with a bound."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if math.isnan(number):
            self.fail(f"{value} is not a number.", param, ctx)
        return number


class Count(click.IntRange):
    name = "whole number"
