"""The games that the commands know, and how each one's options become settings and weights."""

from typing import Any

import click

from ..engine.errors import InputError
from ..engine.search.settings import Settings
from .options import resolve

GAME = click.Choice(["go"], case_sensitive=False)


def load_go(**options: Any) -> tuple[Any, Settings]:
    """Return Go's checked weights and settings, without importing numba."""
    from ..engine.go.features import check_weights
    from ..engine.go.settings import PRESETS, SETTINGS
    from ..weights import WeightsError, load_weights

    choice = resolve(SETTINGS, PRESETS, **options)
    try:
        weights = load_weights("go", choice.weights)
        check_weights(weights.feature_set, weights.arrays)
    except WeightsError as error:
        raise InputError(str(error)) from error
    except InputError as error:
        raise InputError(f"{choice.weights}: {error}") from error
    return weights.arrays, choice.settings
