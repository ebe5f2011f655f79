"""The four games, and each one's checked weights. Importing this needs no numba."""

from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .errors import InputError, quoted

if TYPE_CHECKING:
    from ..weights import Weights


# Each is a folder of the engine, with the modules `settings`, `features` and `player`.
PLAYERS = {
    "go": "GoPlayer",
    "othello": "OthelloPlayer",
    "shogi": "ShogiPlayer",
    "daifugo": "DaifugoPlayer",
}


def game_module(game: str, name: str) -> Any:
    return import_module(f".{game}.{name}", __package__)


def read_weights(game: str, source: "Path | Weights") -> "Weights":
    """Return weights with only the arrays that the game uses, each checked to fit its kernels."""
    from ..weights import WeightsError, load_weights
    from .models.checks import checked_arrays

    try:
        weights = load_weights(game, source) if isinstance(source, Path) else source
        if weights.game != game:
            raise InputError(f"these weights are for {quoted(weights.game)}, not {game!r}")
        feature_sets = game_module(game, "features").FEATURE_SETS
        arrays = checked_arrays(feature_sets, weights.feature_set, weights.arrays)
    except WeightsError as error:
        raise InputError(str(error)) from error
    except InputError as error:
        raise InputError(f"{_named(source)}: {error}") from error
    return replace(weights, arrays=arrays)


def _named(source: "Path | Weights") -> str:
    return str(source) if isinstance(source, Path) else "weights"


def _without_replaced(game: str, arrays: Mapping[str, Any], *given: "Weights") -> dict[str, Any]:
    replaces = getattr(game_module(game, "features"), "REPLACES", {})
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
        for names in game_module(game, "features").FEATURE_SETS.values():
            held, missing = names.keys() & weights.arrays.keys(), names.keys() - arrays.keys()
            if held and missing:
                raise InputError(f"{_named(source)}: it has {min(held)} but lacks {min(missing)}")
    return arrays


def player_class(game: str) -> Any:
    return getattr(game_module(game, "player"), PLAYERS[game])
