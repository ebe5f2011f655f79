"""Turns what the user can fix into one line on stderr and a non-zero exit."""

from typing import Any

import click

from ..engine.errors import InputError, described


class Command(click.Command):
    """The class of every command: `@click.command(cls=Command)`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.UsageError as error:
            # Without a context, click leaves out the usage block.
            raise click.UsageError(error.format_message()) from error

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(str(error)) from error
        except BrokenPipeError:
            raise  # click exits quietly
        except OSError as error:
            raise click.ClickException(described(error)) from error
