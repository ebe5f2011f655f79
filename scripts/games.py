"""The games that the commands know, and how each one's options become settings and weights."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from ..engine.errors import InputError
from ..engine.search.settings import Settings
from .options import Choice, resolve

# Each is a folder of the engine, with the modules `settings`, `features` and `player`.
PLAYERS = {"go": "GoPlayer", "othello": "OthelloPlayer", "shogi": "ShogiPlayer"}
GAME = click.Choice(list(PLAYERS), case_sensitive=False)


def _module(game: str, name: str) -> Any:
    return import_module(f"..engine.{game}.{name}", __package__)


def choose(game: str, /, **options: Any) -> Choice:
    declared = _module(game, "settings")
    return resolve(declared.SETTINGS, declared.PRESETS, **options)


def load_weights_of(
    game: str, *files: Path | None, defaults: Mapping[str, Any] = {}
) -> dict[str, Any]:
    """Return checked arrays: the shipped ones, overlaid by `defaults` and then by each file's."""
    from ..weights import WeightsError, load_weights
    from ..weights.format import shipped_files

    def read(file: Path) -> Mapping[str, Any]:
        try:
            weights = load_weights(game, file)
            _module(game, "features").check_weights(weights.feature_set, weights.arrays)
        except WeightsError as error:
            raise InputError(str(error)) from error
        except InputError as error:
            raise InputError(f"{file}: {error}") from error
        return weights.arrays

    layers = [*map(read, shipped_files(game)), defaults, *map(read, filter(None, files))]
    return {name: array for layer in layers for name, array in layer.items()}


def load_game(game: str, /, **options: Any) -> tuple[Any, Settings]:
    """Return a game's checked weights and settings, without importing numba."""
    choice = choose(game, **options)
    return load_weights_of(game, choice.weights), choice.settings


def make_player(game: str, /, **options: Any) -> Any:
    """Return a game's player, compiling it if the cache lacks it."""
    weights, settings = load_game(game, **options)
    return getattr(_module(game, "player"), PLAYERS[game])(weights, settings)
