"""The `sakiyomi` command."""

from importlib import import_module

import click

COMMANDS = {
    "analyze": "Show where games of Go, shogi or Othello turned.",
    "bench": "Measure speed and memory, beside the peers that are found.",
    "compile": "Fill the compile cache.",
    "csa": "Play shogi on a CSA server, such as floodgate.",
    "download": "Fetch a KataGo network, which makes Go far stronger.",
    "gtp": "Be a GTP engine, for Go or Othello.",
    "kata-analysis": "Be an analysis engine for KaTrain, in KataGo's JSON protocol.",
    "match": "Play a match between any engines, and rate it.",
    "nboard": "Be an Othello engine for NBoard.",
    "play": "Play against the engine in the terminal.",
    "reproduce": "Rerun a paper's experiments beside its own results.",
    "train": "Train weights.",
    "uecda": "Play Daifugo on a UECda server.",
    "usi": "Be a USI engine, for shogi.",
}


class LazyGroup(click.Group):
    """Imports only the command that is run, which keeps an engine's handshake and --help quick."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        name = cmd_name.replace("-", "_")
        module = import_module(f".{name}", __package__)
        if hasattr(module, "__path__"):  # a package has its options in `command`
            module = import_module(".command", module.__name__)
        return getattr(module, name)


@click.group(cls=LazyGroup, context_settings={"max_content_width": 100})
@click.version_option(package_name="sakiyomi")
def main() -> None:
    """Sakiyomi, a Monte-Carlo tree search game engine.

    Example: sakiyomi play go
    """
