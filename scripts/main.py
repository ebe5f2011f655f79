"""The `sakiyomi` command."""

from importlib import import_module

import click

COMMANDS = (
    "analyze",
    "bench",
    "compile",
    "csa",
    "gtp",
    "match",
    "nboard",
    "play",
    "reproduce",
    "train",
    "uecda",
    "usi",
)


class LazyGroup(click.Group):
    """Imports only the command that is run, which keeps an engine's handshake quick."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return getattr(import_module(f".{cmd_name}", __package__), cmd_name)


@click.group(cls=LazyGroup, context_settings={"max_content_width": 100})
@click.version_option(package_name="sakiyomi")
def main() -> None:
    """Sakiyomi, a Monte-Carlo tree search game engine.

    Example: sakiyomi play go
    """
