"""The options of every searching command, their completion, and the player that they ask for."""

import tomllib
from collections.abc import Callable, Iterable
from functools import cache, partial
from pathlib import Path
from typing import Any

import click

from ...engine.errors import InputError, quoted
from ...engine.games import GAMES, Choice, Entry, remark_on_ignored
from ...engine.player import Arrays, Player, SearcherMaker, on_threads
from ...engine.search.settings import RESOURCES, Settings
from ...protocols.loading import notice_of_compiling, say

_GAME_OF_COMMAND = {
    "gtp": "go",
    "kata-analysis": "go",
    "nboard": "othello",
    "usi": "shogi",
    "csa": "shogi",
    "uecda": "daifugo",
}

CONFIG_VERSION = 1
MAX_CONFIG_SIZE = 1 << 16
_METAVARS = {"seconds": "S", "memory": "MB"}

force_option = click.option(
    "--force", is_flag=True, help="Replace files that aren't this command's own, unchanged output."
)

GAME = click.Choice(list(GAMES), case_sensitive=False)


def _games_of(context: click.Context) -> list[Entry[Any]]:
    """Return the command's game, or every game if that is still open."""
    game = context.params.get("game") or _GAME_OF_COMMAND.get(context.command.name or "")
    return [GAMES[game]] if game in GAMES else list(GAMES.values())


def complete_preset(context: click.Context, _: click.Parameter, typed: str) -> list[str]:
    names = {name for game in _games_of(context) for name in game.presets}
    return sorted(name for name in names if name.startswith(typed.lower()))


def complete_setting(context: click.Context, _: click.Parameter, typed: str) -> list[str]:
    keys = {f"{each.name}=" for game in _games_of(context) for each in game.settings}
    return sorted(key for key in keys if key.startswith(typed.lower()))


def options_of(*options: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def decorate(function: Any) -> Any:
        for add in reversed(options):
            function = add(function)
        return function

    return decorate


def search_options_with(**helps: str) -> Callable[[Any], Any]:
    """Add the options, whose values go to `choose`. `helps` replace the settings' own."""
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


def _read_config(path: Path) -> dict[str, Any]:
    # TOML is UTF-8. Other bytes are harmless in a comment, so they alone are no error.
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        text = file.read(MAX_CONFIG_SIZE + 1)
    if len(text) > MAX_CONFIG_SIZE:
        raise InputError(f"larger than the limit of {MAX_CONFIG_SIZE >> 10} kB")
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid TOML in UTF-8: {error}") from error
    table = {key.lower(): value for key, value in table.items()}
    version = table.pop("version", CONFIG_VERSION)
    if version != CONFIG_VERSION:
        raise InputError(
            f"its version is {quoted(str(version))}; this release reads {CONFIG_VERSION}"
        )
    return table


def pairs(flag: str, changes: Iterable[str]) -> dict[str, str]:
    for change in changes:
        if "=" not in change:
            raise InputError(f"{flag} takes KEY=VALUE, not {quoted(change)}")
    return dict(change.split("=", 1) for change in changes)


def choose(game: str, /, **options: Any) -> Choice:
    """Lay the preset, the config file, `--set` and the flags over the defaults, in that order."""
    from ...engine.search.machine import check_memory

    declared, presets = GAMES[game].settings, GAMES[game].presets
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
    weights = weights if options.get("weights") is None else Path(options["weights"])
    choice = Choice(Settings(declared, presets[preset.lower()]), weights, preset.lower())
    choice = choice.changed(config).changed(pairs("--set", options.get("changes", ())))
    choice = choice.changed(flags)
    check_memory(choice.settings["memory"])
    return choice


_say_once = cache(say)  # a review loads the game again for each file


def load_game(game: str, /, **options: Any) -> tuple[Arrays, Settings]:
    """Return a game's checked weights and settings, without importing numba."""
    choice = choose(game, **options)
    loaded = GAMES[game].load(choice)
    if remark := remark_on_ignored(game, choice):
        _say_once(remark)
    return loaded


def make_player(
    game: str, make_searcher: SearcherMaker = on_threads, /, **options: Any
) -> Player[Any]:
    """Return a game's player, compiling it if the cache lacks it."""
    return GAMES[game].make_player(*load_game(game, **options), make_searcher)


def make_player_aloud(game: str, /, **options: Any) -> Player[Any]:
    """Like `make_player`, but tell a person who is waiting if it has to compile."""
    with notice_of_compiling():
        return make_player(game, **options)
