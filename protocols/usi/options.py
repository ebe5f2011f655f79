"""USI options, made from the settings' declaration.

A GUI sends back every option's value, changed or not. So those that a preset may set are `auto`
until the user gives a value, and choosing another preset takes effect.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ...engine.errors import InputError, quoted
from ...engine.search.machine import available_cores, check_memory
from ...engine.search.settings import Setting, Settings
from ...engine.shogi.settings import PRESETS

AUTO, EMPTY = "auto", "<empty>"
FILES = ("weights", "ratings")
_LINES = Setting("MultiPV", int, 1, "Lines to show.", 1, 600)
_SPELLINGS = {
    "memory": "USI_Hash",
    "ponder": "USI_Ponder",
    "threads": "Threads",
    "max_moves": "MaxMovesToDraw",
}
_SETOPTION = re.compile(r"name\s+(.+?)(?:\s+value\b\s*(.*))?", re.IGNORECASE)

WeightsLoader = Callable[..., Mapping[str, Any]]  # takes any number of files


class Options:
    def __init__(self, settings: Settings, load_weights: WeightsLoader) -> None:
        """`settings` and `load_weights` hold what the command line said."""
        self._initial = self.settings = settings
        self._load_weights, self.weights = load_weights, load_weights()
        self._preset, self._changes, self._files = AUTO, dict[str, object](), dict[str, Path]()
        self.lines = 1

    def declarations(self) -> Iterator[str]:
        presets = "".join(f" var {name}" for name in (AUTO, *PRESETS))
        yield f"option name preset type combo default {AUTO}{presets}"
        yield f"option name MultiPV type spin default 1 min 1 max {_LINES.high}"
        yield from (f"option name {name} type filename default {EMPTY}" for name in FILES)
        for name, setting in self._initial.declared.items():
            yield f"option name {_SPELLINGS.get(name, name)} type {self._kind(setting)}"

    def _kind(self, setting: Setting) -> str:
        value = self._initial[setting.name]
        if setting.name == "ponder":
            return f"check default {str(value).lower()}"
        if setting.name == "threads":
            value = value or available_cores()
        if setting.name in _SPELLINGS:
            return f"spin default {value} min {setting.low} max {setting.high}"
        if choices := ("true", "false") if setting.kind is bool else setting.choices:
            return f"combo default {AUTO}" + "".join(f" var {each}" for each in (AUTO, *choices))
        return f"string default {AUTO}"

    def set(self, text: str) -> None:
        """Obey `name NAME [value VALUE]`, or raise InputError and change nothing."""
        found = _SETOPTION.fullmatch(text)
        if not found:
            raise InputError(f"expected name NAME value VALUE, not {quoted(text)}")
        name, value = found[1].lower(), (found[2] or "").replace(EMPTY, "")
        name = {usi.lower(): ours for ours, usi in _SPELLINGS.items()}.get(name, name)
        if name == "multipv":
            self.lines = _LINES.parse(value)
        elif name in FILES:
            files = {key: path for key, path in self._files.items() if key != name}
            files |= {name: Path(value)} if value else {}
            if files != self._files:
                self.weights, self._files = self._load_weights(*files.values()), files
        elif name == "preset":
            if value.lower() not in (AUTO, *PRESETS):
                raise InputError(f"preset must be one of {', '.join(PRESETS)}, not {quoted(value)}")
            self._apply(value.lower(), self._changes)
        else:
            name = self.settings.find(name).name
            changes = {key: given for key, given in self._changes.items() if key != name}
            self._apply(self._preset, changes | ({} if value.lower() == AUTO else {name: value}))

    def _apply(self, preset: str, changes: dict[str, object]) -> None:
        settings = self._initial
        if preset != AUTO:
            defaults = {
                name: settings.find(name).default for each in PRESETS.values() for name in each
            }
            settings = settings.changed(defaults | PRESETS[preset])
        settings = settings.changed(changes)
        check_memory(settings["memory"])
        self.settings, self._preset, self._changes = settings, preset, changes
