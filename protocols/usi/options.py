"""USI options. Only those that a shogi player needs are declared, but any setting can be set."""

import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ...engine.errors import InputError, quoted
from ...engine.search.levels import BEST, LEVELS, parse_level
from ...engine.search.machine import available_cores, check_memory
from ...engine.search.settings import Setting, Settings
from ...engine.shogi.settings import PRESETS, SETTINGS

AUTO, EMPTY = "auto", "<empty>"
FILES = ("weights", "ratings")
_LINES = Setting("MultiPV", int, 1, "Lines to show.", 1, 600)
_OWN_BOOK = Setting("USI_OwnBook", bool, True, "Play from the book, if there is one.")
_DELAY = Setting("NetworkDelay", int, 0, "The setting `lag`, in milliseconds.", 0, 60_000)
_RESIGN = Setting("ResignValue", int, 0, "The setting `resign`, with 0 for unset.", 0, 30_000)
_SPELLINGS = {"usi_hash": "memory", "usi_ponder": "ponder", "maxmovestodraw": "max_moves"}
_SETOPTION = re.compile(r"name\s+(.+?)(?:\s+value\b\s*(.*))?", re.IGNORECASE)

WeightsLoader = Callable[..., Mapping[str, Any]]  # takes any number of files


def undeclared(engine: str) -> dict[str, tuple[str, str]]:
    """Return the spelling and type of each further option that an engine of this name takes."""
    names = ("preset", *FILES, *(setting.name for setting in SETTINGS))
    return {name: (name, "string") for name in names if engine.startswith("Sakiyomi ")}


def _spin(value: int, setting: Setting) -> str:
    return f"spin default {value} min {setting.low} max {setting.high}"


def _check(value: bool) -> str:
    return f"check default {str(value).lower()}"


class Options:
    def __init__(
        self, settings: Settings, load_weights: WeightsLoader, book: Path | None = None
    ) -> None:
        """The arguments hold what the command line said."""
        self._initial = self.settings = settings
        self._load_weights, self.weights = load_weights, load_weights()
        self._preset, self._changes, self._files = AUTO, dict[str, object](), dict[str, Path]()
        self._book_file, self._owns_book = book, True
        self._initial_book, self.lines, self.level = book, 1, BEST

    @property
    def book(self) -> Path | None:
        return self._book_file if self._owns_book else None

    def declarations(self) -> Iterator[str]:
        """No preset sets any of these, so a GUI that sends every default back changes nothing."""
        given, find = self._initial, self._initial.find
        kinds = {
            "USI_Hash": _spin(given["memory"], find("memory")),
            "USI_Ponder": _check(given["ponder"]),
            "Threads": _spin(given["threads"] or available_cores(), find("threads")),
            "MultiPV": _spin(1, _LINES),
            "SkillLevel": f"spin default {len(LEVELS)} min 1 max {len(LEVELS)}",
            "USI_OwnBook": _check(True),
            "BookFile": f"filename default {EMPTY}",
            "ResignValue": _spin(given["resign"] or 0, _RESIGN),
            "NetworkDelay": _spin(round(1000 * given["lag"]), _DELAY),
            "MaxMovesToDraw": _spin(given["max_moves"], find("max_moves")),
            "declare": _check(given["declare"]),
            "weights": f"filename default {EMPTY}",
        }
        return (f"option name {name} type {kind}" for name, kind in kinds.items())

    def set(self, text: str) -> None:
        """Obey `name NAME [value VALUE]`, or raise InputError and change nothing."""
        found = _SETOPTION.fullmatch(text)
        if not found:
            raise InputError(f"expected name NAME value VALUE, not {quoted(text)}")
        name, value = found[1].lower(), (found[2] or "").replace(EMPTY, "").strip('"')
        match name:
            case "multipv":
                self.lines = _LINES.parse(value)
            case "skilllevel":
                self.level = LEVELS[parse_level(value)]
            case "usi_ownbook":
                self._owns_book = _OWN_BOOK.parse(value)
            case "bookfile" if value == "no_book":  # YaneuraOu's word
                self._book_file = None
            case "bookfile":
                self._book_file = Path(value) if value else self._initial_book
            case "resignvalue":
                self._change("resign", str(_RESIGN.parse(value) or None))
            case "networkdelay":
                self._change("lag", str(_DELAY.parse(value) / 1000))
            case "preset":
                if value.lower() not in (AUTO, *PRESETS):
                    known = ", ".join(PRESETS)
                    raise InputError(f"preset must be one of {known}, not {quoted(value)}")
                self._apply(value.lower(), self._changes)
            case _ if name in FILES:
                self._set_file(name, value)
            case _:
                self._change(self.settings.find(_SPELLINGS.get(name, name)).name, value)

    def _set_file(self, name: str, value: str) -> None:
        files = {key: path for key, path in self._files.items() if key != name}
        files |= {name: Path(value)} if value else {}
        if files != self._files:
            self.weights, self._files = self._load_weights(*files.values()), files

    def _change(self, name: str, value: str) -> None:
        """`auto` leaves a setting to the command line and the preset again."""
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
