"""The options of every searching command, their completion, and the player that they ask for."""

import tomllib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import click

from ...engine.errors import InputError, quoted
from ...engine.games import PLAYERS, game_module, load_weights_of, player_class
from ...engine.search.settings import RESOURCES, Setting, Settings

_GAME_OF_COMMAND = {
    "gtp": "go",
    "nboard": "othello",
    "usi": "shogi",
    "csa": "shogi",
    "uecda": "daifugo",
}

CONFIG_VERSION = 1
MAX_CONFIG_BYTES = 1 << 16
_METAVARS = {"seconds": "S", "memory": "MB"}

force_option = click.option(
    "--force", is_flag=True, help="Replace files that aren't this command's own, unchanged output."
)

GAME = click.Choice(list(PLAYERS), case_sensitive=False)


def _declarations(context: click.Context) -> list[Any]:
    """Return the `settings` module of the command's game, or of each game if that is open."""

    game = context.params.get("game") or _GAME_OF_COMMAND.get(context.command.name or "")
    games = [game] if game in PLAYERS else PLAYERS
    return [game_module(each, "settings") for each in games]


def complete_preset(context: click.Context, _: click.Parameter, typed: str) -> list[str]:
    names = {name for module in _declarations(context) for name in module.PRESETS}
    return sorted(name for name in names if name.startswith(typed.lower()))


def complete_setting(context: click.Context, _: click.Parameter, typed: str) -> list[str]:
    keys = {f"{each.name}=" for module in _declarations(context) for each in module.SETTINGS}
    return sorted(key for key in keys if key.startswith(typed.lower()))


def options_of(*options: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def decorate(function: Any) -> Any:
        for add in reversed(options):
            function = add(function)
        return function

    return decorate


def search_options_with(**helps: str) -> Callable[[Any], Any]:
    """Add the options, whose values go to `resolve`. `helps` replace the settings' own."""
    options = [
        click.option(
            f"--{setting.name}",
            metavar=_METAVARS.get(setting.name, "N"),
            help=helps.get(setting.name)
            or setting.help + (f"  [default: {setting.default}]" if setting.default else ""),
        )
        for setting in RESOURCES
    ]
    file = partial(click.option, metavar="FILE", type=click.Path(readable=False))  # so it completes
    options += [
        file("--weights", help="Weights in place of the shipped ones."),
        click.option(
            "--preset",
            metavar="NAME",
            help="A set of settings.  [default: best]",
            shell_complete=complete_preset,
        ),
        click.option(
            "--set",
            "changes",
            metavar="KEY=VALUE",
            multiple=True,
            help="Any setting.",
            shell_complete=complete_setting,
        ),
        file("--config", help="Settings in TOML; flags override them."),
    ]
    return options_of(*options)


search_options = search_options_with()


@dataclass(frozen=True)
class Choice:
    """What the options come to."""

    settings: Settings
    weights: Path | None
    preset: str


def _read_config(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        data = file.read(MAX_CONFIG_BYTES + 1)
    if len(data) > MAX_CONFIG_BYTES:
        raise InputError(f"larger than the limit of {MAX_CONFIG_BYTES >> 10} kB")
    try:
        table = tomllib.loads(_decoded(data))
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid TOML: {error}") from error
    table = {key.lower(): value for key, value in table.items()}
    version = table.pop("version", CONFIG_VERSION)
    if version != CONFIG_VERSION:
        raise InputError(
            f"its version is {quoted(str(version))}; this release reads {CONFIG_VERSION}"
        )
    return table


def _decoded(data: bytes) -> str:
    """Return the text however an editor saved it, with its line ends as TOML wants them."""
    try:
        text = data.decode("utf-8-sig") if b"\0" not in data else None
    except UnicodeDecodeError:
        text = None
    if text is None:
        from charset_normalizer import from_bytes

        text = str(from_bytes(data).best() or data.decode("latin-1")).removeprefix("\ufeff")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def pairs(flag: str, changes: Iterable[str]) -> dict[str, str]:
    for change in changes:
        if "=" not in change:
            raise InputError(f"{flag} takes KEY=VALUE, not {quoted(change)}")
    return dict(change.split("=", 1) for change in changes)


def resolve(
    declared: Iterable[Setting], presets: Mapping[str, Mapping[str, object]], **options: Any
) -> Choice:
    """Lay the preset, the config file, `--set` and the flags over the defaults, in that order."""
    from ...engine.search.machine import check_memory

    config, preset, weights = dict[str, Any](), "best", None
    if options.get("config") is not None:
        path = Path(options["config"])
        try:
            config = _read_config(path)
            preset = str(config.pop("preset", preset))
            if "weights" in config:
                weights = path.parent / str(config.pop("weights"))
            Settings(declared, config)
        except InputError as error:
            raise InputError(f"{path}: {error}") from error
    preset = preset if options.get("preset") is None else options["preset"]
    if preset.lower() not in presets:
        raise InputError(f"unknown preset {quoted(preset)}; the presets are {', '.join(presets)}")
    flags = {s.name: options[s.name] for s in RESOURCES if options.get(s.name) is not None}
    settings = Settings(declared, presets[preset.lower()]).changed(config)
    settings = settings.changed(pairs("--set", options.get("changes", ()))).changed(flags)
    check_memory(settings["memory"])
    weights = weights if options.get("weights") is None else Path(options["weights"])
    return Choice(settings, weights, preset.lower())


def choose(game: str, /, **options: Any) -> Choice:
    declared = game_module(game, "settings")
    return resolve(declared.SETTINGS, declared.PRESETS, **options)


def load_game(game: str, /, **options: Any) -> tuple[Any, Settings]:
    """Return a game's checked weights and settings, without importing numba."""
    choice = choose(game, **options)
    return load_weights_of(game, choice.weights, preset=choice.preset), choice.settings


def make_player(game: str, /, **options: Any) -> Any:
    """Return a game's player, compiling it if the cache lacks it."""
    weights, settings = load_game(game, **options)
    return player_class(game)(weights, settings)


def make_player_aloud(game: str, /, **options: Any) -> Any:
    """Like `make_player`, but tell a person who is waiting if it has to compile."""
    from ...engine.native.kernel import when_compiling

    notice = f"Compiling {game}, which takes up to a minute, once..."
    with when_compiling(lambda: click.echo(notice, err=True)):
        return make_player(game, **options)
