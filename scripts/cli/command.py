"""What every command is made of: its class, which ends it cleanly, and its options' types."""

import math
import signal
from collections.abc import Callable
from pathlib import Path
from types import FrameType
from typing import Any

import click

from ...engine.errors import InputError, described

INTERRUPTED = 130  # the exit status that shells give for Ctrl-C
PATH = click.Path(path_type=Path)
FILE = click.Path(dir_okay=False, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)


def _interrupt(_: int, frame: FrameType | None) -> None:
    """Do what Ctrl-C would now. A shell starts background jobs with Ctrl-C ignored."""
    handler = signal.getsignal(signal.SIGINT)
    (handler if callable(handler) else signal.default_int_handler)(signal.SIGINT, frame)


class Command(click.Command):
    """The class of every command: `@click.command(cls=Command)`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.UsageError as error:
            # Without a context, click leaves out the usage block.
            raise click.UsageError(error.format_message()) from error

    def invoke(self, ctx: click.Context) -> Any:
        signal.signal(signal.SIGTERM, _interrupt)  # how systemd, Docker and Slurm stop a program
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            click.echo("\nInterrupted.", err=True)
            raise SystemExit(INTERRUPTED) from None
        except InputError as error:
            raise click.ClickException(str(error)) from error
        except BrokenPipeError:
            raise  # click exits quietly
        except OSError as error:
            raise click.ClickException(described(error)) from error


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


def option(flag: str, metavar: str, kind: Any, text: str, **more: Any) -> Callable[[Any], Any]:
    more.setdefault("show_default", True)
    return click.option(flag, metavar=metavar, type=kind, help=text, **more)
