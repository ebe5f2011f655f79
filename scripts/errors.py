"""How every command ends: one line on stderr for what the user can fix, and SIGTERM as Ctrl-C."""

import signal
from types import FrameType
from typing import Any

import click

from ..engine.errors import InputError, described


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
        except InputError as error:
            raise click.ClickException(str(error)) from error
        except BrokenPipeError:
            raise  # click exits quietly
        except OSError as error:
            raise click.ClickException(described(error)) from error
