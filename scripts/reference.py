"""Prints the settings reference: `python -m sakiyomi.scripts.reference > docs/settings.md`."""

from collections.abc import Iterable
from typing import Any

from ..engine.games import GAMES, Entry
from ..engine.search.settings import (
    DISTRIBUTED,
    PLAYING,
    RESOURCES,
    SEARCH_SETTINGS,
    TREE_POLICY,
    Setting,
)

INTRODUCTION = """\
# Settings

<!-- Made from the declarations: python -m sakiyomi.scripts.reference > docs/settings.md -->

Every command that searches takes these. Each source overrides the one before:

1. `--preset NAME`, which is `best` unless given.
2. `--config FILE`, in TOML (so UTF-8), up to 64 kB. It may also name a `preset`, and `weights`
   relative to itself. Its `version` is 1, and may be left out.
3. `--set KEY=VALUE`, which may be repeated.
4. The flags of the first table, and `--weights FILE`.
5. In a GTP session, `sakiyomi-param KEY VALUE`. GoGui shows it as a dialog. In a USI session,
   [`setoption`](shogi.md#options).

```toml
version = 1
seconds = 10
ponder = true
rules = "japanese"
```

`none` unsets a setting. One thread, a seed and `--playouts` repeat exactly. Given both `playouts`
and `seconds`, a move ends at the first; a game clock cuts either short only to stay in time.
[The architecture page](architecture.md#selection) has the formula behind the tree's settings.
"""


def _shown(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value).lower()


def _table(title: str, settings: Iterable[Setting]) -> str:
    rows = [["setting", "default", "values", "meaning"], ["---"] * 4]
    rows += [[f"`{s.name}`", _shown(s.default), s.allowed, s.help] for s in settings]
    return f"\n## {title}\n\n" + "".join(f"| {' | '.join(row)} |\n" for row in rows)


def _game(game: Entry[Any]) -> str:
    """Return a game's own settings, and what its presets change."""
    own, rows = game.settings[len(SEARCH_SETTINGS) :], []
    for preset, changes in game.presets.items():
        listed = ", ".join(f"`{key}={_shown(value)}`" for key, value in changes.items())
        rows.append(f"| `{preset}` | {listed or 'none'} |\n")
    return (
        _table(game.name.title(), own) + "\n| preset | changes |\n| --- | --- |\n" + "".join(rows)
    )


def page() -> str:
    return (
        INTRODUCTION
        + _table("Limits, each also a flag", RESOURCES)
        + _table("Playing", PLAYING)
        + _table("The tree", TREE_POLICY)
        + _table("With `--distributed`", DISTRIBUTED)
        + "".join(map(_game, GAMES.values()))
    )


if __name__ == "__main__":
    print(page(), end="")
