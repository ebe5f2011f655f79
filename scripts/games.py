"""The games that the commands know, and how each one's options become settings and weights."""

from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..engine.errors import InputError, quoted
from ..engine.search.settings import Settings
from .options import Choice, resolve

if TYPE_CHECKING:
    from ..weights import Weights

# Each is a folder of the engine, with the modules `settings`, `features` and `player`.
PLAYERS = {
    "go": "GoPlayer",
    "othello": "OthelloPlayer",
    "shogi": "ShogiPlayer",
    "daifugo": "DaifugoPlayer",
}
GAME = click.Choice(list(PLAYERS), case_sensitive=False)


def _module(game: str, name: str) -> Any:
    return import_module(f"..engine.{game}.{name}", __package__)


def choose(game: str, /, **options: Any) -> Choice:
    declared = _module(game, "settings")
    return resolve(declared.SETTINGS, declared.PRESETS, **options)


def read_weights(game: str, source: "Path | Weights") -> "Weights":
    """Return weights with only the arrays that the game uses, each checked to fit its kernels."""
    from ..engine.learning.checks import checked_arrays
    from ..weights import WeightsError, load_weights

    try:
        weights = load_weights(game, source) if isinstance(source, Path) else source
        if weights.game != game:
            raise InputError(f"these weights are for {quoted(weights.game)}, not {game!r}")
        feature_sets = _module(game, "features").FEATURE_SETS
        arrays = checked_arrays(feature_sets, weights.feature_set, weights.arrays)
    except WeightsError as error:
        raise InputError(str(error)) from error
    except InputError as error:
        raise InputError(f"{_named(source)}: {error}") from error
    return replace(weights, arrays=arrays)


def _named(source: "Path | Weights") -> str:
    return str(source) if isinstance(source, Path) else "weights"


def _without_replaced(game: str, arrays: Mapping[str, Any], *given: "Weights") -> dict[str, Any]:
    replaces = getattr(_module(game, "features"), "REPLACES", {})
    return {
        name: array
        for name, array in arrays.items()
        if not any(name.startswith(replaces.get(weights.feature_set, ())) for weights in given)
    }


def load_weights_of(
    game: str,
    *files: "Path | Weights | None",
    defaults: Mapping[str, Any] = {},
    preset: str = "best",
) -> dict[str, Any]:
    """Return checked arrays: the shipped ones, overlaid by `defaults` and then by each file's."""
    from ..weights.format import preset_files, shipped_files

    sources = [file for file in files if file]
    given, shipped = [read_weights(game, source) for source in sources], dict[str, Any]()
    for file in shipped_files(game):
        shipped |= read_weights(game, file).arrays
    for file in preset_files(game, preset):
        weights = read_weights(game, file)
        shipped = _without_replaced(game, shipped, weights) | dict(weights.arrays)
    layers = [_without_replaced(game, shipped, *given), defaults, *(each.arrays for each in given)]
    arrays = {name: array for layer in layers for name, array in layer.items()}
    # A stray array of another feature set switches that set on, so the rest must be there too.
    for source, weights in zip(sources, given, strict=True):
        for names in _module(game, "features").FEATURE_SETS.values():
            held, missing = names.keys() & weights.arrays.keys(), names.keys() - arrays.keys()
            if held and missing:
                raise InputError(f"{_named(source)}: it has {min(held)} but lacks {min(missing)}")
    return arrays


def load_game(game: str, /, **options: Any) -> tuple[Any, Settings]:
    """Return a game's checked weights and settings, without importing numba."""
    choice = choose(game, **options)
    return load_weights_of(game, choice.weights, preset=choice.preset), choice.settings


def player_class(game: str) -> Any:
    return getattr(_module(game, "player"), PLAYERS[game])


def make_player(game: str, /, **options: Any) -> Any:
    """Return a game's player, compiling it if the cache lacks it."""
    weights, settings = load_game(game, **options)
    return player_class(game)(weights, settings)


def make_player_aloud(game: str, /, **options: Any) -> Any:
    """Like `make_player`, but tell a person who is waiting if it has to compile."""
    from ..engine.native.kernel import when_compiling

    notice = f"Compiling {game}, which takes up to a minute, once..."
    with when_compiling(lambda: click.echo(notice, err=True)):
        return make_player(game, **options)
