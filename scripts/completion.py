"""Shell completion of the presets and settings, which depend on the command's game."""

from importlib import import_module
from typing import Any

import click

_GAME_OF_COMMAND = {
    "gtp": "go",
    "nboard": "othello",
    "usi": "shogi",
    "csa": "shogi",
    "uecda": "daifugo",
}


def _declarations(context: click.Context) -> list[Any]:
    """Return the `settings` module of the command's game, or of each game if that is open."""
    from .games import PLAYERS  # it imports the options that these functions complete

    game = context.params.get("game") or _GAME_OF_COMMAND.get(context.command.name or "")
    games = [game] if game in PLAYERS else PLAYERS
    return [import_module(f"..engine.{each}.settings", __package__) for each in games]


def complete_preset(context: click.Context, _: click.Parameter, typed: str) -> list[str]:
    names = {name for module in _declarations(context) for name in module.PRESETS}
    return sorted(name for name in names if name.startswith(typed.lower()))


def complete_setting(context: click.Context, _: click.Parameter, typed: str) -> list[str]:
    keys = {f"{each.name}=" for module in _declarations(context) for each in module.SETTINGS}
    return sorted(key for key in keys if key.startswith(typed.lower()))
