"""The games that the commands know, and how each one's options become settings and weights."""

from importlib import import_module
from typing import Any

import click

from ..engine.errors import InputError
from ..engine.search.settings import Settings
from .options import resolve

# Each is a folder of the engine, with the modules `settings`, `features` and `player`.
PLAYERS = {"go": "GoPlayer", "othello": "OthelloPlayer"}
GAME = click.Choice(list(PLAYERS), case_sensitive=False)


def _module(game: str, name: str) -> Any:
    return import_module(f"..engine.{game}.{name}", __package__)


def load_game(game: str, /, **options: Any) -> tuple[Any, Settings]:
    """Return a game's checked weights and settings, without importing numba."""
    from ..weights import WeightsError, load_weights

    declared = _module(game, "settings")
    choice = resolve(declared.SETTINGS, declared.PRESETS, **options)
    try:
        weights = load_weights(game, choice.weights)
        _module(game, "features").check_weights(weights.feature_set, weights.arrays)
    except WeightsError as error:
        raise InputError(str(error)) from error
    except InputError as error:
        raise InputError(f"{choice.weights}: {error}") from error
    return weights.arrays, choice.settings


def make_player(game: str, /, **options: Any) -> Any:
    """Return a game's player, compiling it if the cache lacks it."""
    weights, settings = load_game(game, **options)
    return getattr(_module(game, "player"), PLAYERS[game])(weights, settings)
