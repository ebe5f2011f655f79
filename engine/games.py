"""The registry: each game's settings, checked weights and player. Importing it needs no numba."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, Generic

from .daifugo import settings as daifugo
from .errors import InputError, quoted
from .go import settings as go
from .othello import settings as othello
from .player import Arrays, P, SearcherMaker, on_threads
from .search.settings import Setting, Settings
from .shogi import settings as shogi

if TYPE_CHECKING:
    from ..weights import Weights
    from .daifugo.player import DaifugoPlayer
    from .go.player import GoPlayer
    from .othello.player import OthelloPlayer
    from .search.contract import Game
    from .shogi.player import ShogiPlayer


@dataclass(frozen=True)
class Choice:
    """What a user's options come to."""

    settings: Settings
    weights: Path | Weights | None
    preset: str
    changes: Mapping[str, object] = field(default_factory=dict)  # those made to the preset

    def changed(self, changes: Mapping[str, object]) -> Choice:
        settings = self.settings.changed(changes)
        names = [settings.find(each).name for each in changes]
        given = {name: settings[name] for name in (*self.changes, *names)}
        return replace(self, settings=settings, changes=given)


def _over_shipped(game: str, choice: Choice) -> tuple[Arrays, Settings]:
    return load_weights_of(game, choice.weights, preset=choice.preset), choice.settings


@dataclass(frozen=True)
class Entry(Generic[P]):
    """One game. What needs numpy or numba is behind a function, so that `--help` is quick."""

    name: str
    settings: Sequence[Setting]
    presets: Mapping[str, Mapping[str, object]]
    players: Callable[[], Sequence[type[P]]]  # the first that takes the weights plays
    loader: Callable[[str, Choice], tuple[Arrays, Settings]] = _over_shipped
    can_distribute: bool = True

    def features(self) -> ModuleType:
        """Return the game's `features.py`, which has FEATURE_SETS and perhaps REPLACES."""
        return import_module(f".{self.name}.features", __package__)

    def load(self, choice: Choice) -> tuple[Arrays, Settings]:
        """Return checked weights and the settings that go with them, without importing numba."""
        return self.loader(self.name, choice)

    def make_player(
        self, weights: Arrays, settings: Settings, make_searcher: SearcherMaker = on_threads
    ) -> P:
        kind = next(kind for kind in self.players() if kind.takes(weights))
        return kind(weights, settings, make_searcher)

    def core_games(self) -> list[Game]:
        return [kind.game for kind in self.players()]


def _go_players() -> list[type[GoPlayer]]:
    from .go.convnet.player import ConvnetPlayer
    from .go.playout_player import PlayoutPlayer

    return [ConvnetPlayer, PlayoutPlayer]


def go_network(choice: Choice) -> Path | None:
    """Return the convolutional network that a choice comes to: given, downloaded or shipped."""
    from ..weights.format import GO_NETWORK
    from .go.convnet.download import DOWNLOAD
    from .go.convnet.model_file import SUFFIXES

    if (file := choice.weights) is not None:
        return file if isinstance(file, Path) and file.suffix.lower() in SUFFIXES else None
    if choice.preset not in ("best", "convnet"):
        return None
    return DOWNLOAD.path if DOWNLOAD.path.exists() else GO_NETWORK


def remark_on_ignored(game: str, choice: Choice) -> str:
    """Return what to tell a user whose settings are for playouts, if a network will play."""
    is_network = game == "go" and go_network(choice)
    return go.remark_on_playouts_only(choice.changes) if is_network else ""


def _load_go(game: str, choice: Choice) -> tuple[Arrays, Settings]:
    """Return a convolutional network, or else the playouts' weights."""
    from ..weights.format import GO_NETWORK
    from .go.convnet.model_file import read_model

    if file := go_network(choice):
        if choice.preset == "playouts":
            raise InputError(f"{file}: it is a KataGo network, and playouts need .npz weights")
        # The shipped network misjudges some races and sekis, so playouts read those in its count.
        for_counting = load_weights_of(game) if file == GO_NETWORK else {}
        return {**for_counting, **read_model(file)}, choice.settings
    if choice.preset == "convnet":
        raise InputError("the preset convnet needs a network in KataGo's format, not .npz weights")
    if choice.preset == "best":
        settings = Settings(go.SETTINGS, {**go.PRESETS["playouts"], **choice.changes})
        choice = replace(choice, settings=settings)
    return _over_shipped(game, choice)


def _othello_players() -> list[type[OthelloPlayer]]:
    from .othello.player import OthelloPlayer

    return [OthelloPlayer]


def _shogi_players() -> list[type[ShogiPlayer]]:
    from .shogi.player import ShogiPlayer

    return [ShogiPlayer]


def _daifugo_players() -> list[type[DaifugoPlayer]]:
    from .daifugo.player import DaifugoPlayer

    return [DaifugoPlayer]


GO = Entry("go", go.SETTINGS, go.PRESETS, _go_players, _load_go)
OTHELLO = Entry("othello", othello.SETTINGS, othello.PRESETS, _othello_players)
SHOGI = Entry("shogi", shogi.SETTINGS, shogi.PRESETS, _shogi_players)
DAIFUGO = Entry(
    "daifugo", daifugo.SETTINGS, daifugo.PRESETS, _daifugo_players, can_distribute=False
)
GAMES: dict[str, Entry[Any]] = {each.name: each for each in (GO, OTHELLO, SHOGI, DAIFUGO)}


def read_weights(game: str, source: Path | Weights) -> Weights:
    """Return weights with only the arrays that the game uses, each checked to fit its kernels."""
    from ..weights import WeightsError, load_weights
    from .models.checks import checked_arrays

    try:
        weights = load_weights(game, source) if isinstance(source, Path) else source
        if weights.game != game:
            raise InputError(f"these weights are for {quoted(weights.game)}, not {game!r}")
        feature_sets = GAMES[game].features().FEATURE_SETS
        arrays = checked_arrays(feature_sets, weights.feature_set, weights.arrays)
    except WeightsError as error:
        raise InputError(str(error)) from error
    except InputError as error:
        raise InputError(f"{_named(source)}: {error}") from error
    return replace(weights, arrays=arrays)


def _named(source: Path | Weights) -> str:
    return str(source) if isinstance(source, Path) else "weights"


def _without_replaced(game: str, arrays: Mapping[str, Any], *given: Weights) -> dict[str, Any]:
    replaces = getattr(GAMES[game].features(), "REPLACES", {})
    return {
        name: array
        for name, array in arrays.items()
        if not any(name.startswith(replaces.get(weights.feature_set, ())) for weights in given)
    }


def load_weights_of(
    game: str, *files: Path | Weights | None, defaults: Mapping[str, Any] = {}, preset: str = "best"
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
        for names in GAMES[game].features().FEATURE_SETS.values():
            held, missing = names.keys() & weights.arrays.keys(), names.keys() - arrays.keys()
            if held and missing:
                raise InputError(f"{_named(source)}: it has {min(held)} but lacks {min(missing)}")
    return arrays
