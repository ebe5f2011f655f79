"""A weights file is an `.npz` of named arrays and four labels. It never holds a pickle."""

import io
import os
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

FORMAT_VERSION = 1
MAX_BYTES = 1 << 30  # unpacked
GO_NETWORK = Path(__file__).with_name("go-convnet.bin.gz")  # in KataGo's format, and not in this
_LABELS = ("game", "feature_set", "command")


class WeightsError(ValueError):
    """A file that can't be used. The message is one line that names it and the cause."""


@dataclass(frozen=True)
class Weights:
    game: str
    feature_set: str
    command: str  # the one that trained them
    arrays: Mapping[str, np.ndarray[Any, Any]]

    def __post_init__(self) -> None:
        for label in _LABELS:
            _check_type(label, getattr(self, label), str, "a string")
        _check_type("arrays", self.arrays, Mapping, "a mapping from names to arrays")

    def to_bytes(self) -> bytes:
        """Return the content of a weights file."""
        entries: dict[str, Any] = {label: getattr(self, label) for label in _LABELS}
        for name, array in self.arrays.items():
            _check_type("an array's name", name, str, "a string")
            if np.asarray(array).dtype.hasobject:  # numpy would pickle it
                raise WeightsError(f"{name} must be an array of numbers")
            entries[name] = array
        file = io.BytesIO()
        np.savez_compressed(file, format_version=FORMAT_VERSION, **entries)
        return file.getvalue()


def _check_type(name: str, value: object, kind: Any, noun: str) -> None:
    if not isinstance(value, kind):
        raise WeightsError(f"{name} must be {noun}, not {type(value).__name__}")


def shipped_files(game: str) -> list[Path]:
    """Return a game's files. Each of them holds other arrays."""
    return sorted(Path(__file__).parent.glob(f"{game}*.npz"))


def preset_files(game: str, preset: str) -> list[Path]:
    """Return the files that a preset lays over the game's own, in that order."""
    return sorted(Path(__file__).parent.glob(f"preset-{game}-{preset}-*.npz"))


def load_weights(
    game: str, path: str | os.PathLike[str] | None = None, *, most_bytes: int = MAX_BYTES
) -> Weights:
    """Return a game's weights from a file, or the shipped ones. Raises WeightsError."""
    _check_type("game", game, str, "a string")
    _check_type("path", path, str | os.PathLike | None, "a string or a path")
    file = Path(__file__).parent / f"{game}.npz" if path is None else Path(path)
    try:
        weights = _labelled(_read_arrays(file, most_bytes))
        if weights.game != game:
            raise WeightsError(f"these weights are for {weights.game[:40]!r}, not {game!r}")
    except WeightsError as error:
        raise WeightsError(f"{file}: {error}") from error
    return weights


def _read_arrays(file: Path, most_bytes: int) -> dict[str, Any]:
    if not file.is_file():
        raise WeightsError("not a file" if file.exists() else "no such weights file")
    try:
        with zipfile.ZipFile(file) as archive:
            if sum(member.file_size for member in archive.infolist()) > most_bytes:
                raise WeightsError(f"it unpacks to more than the limit of {most_bytes >> 20} MB")
            return {
                name.removesuffix(".npy"): np.lib.format.read_array(io.BytesIO(archive.read(name)))
                for name in archive.namelist()
            }
    except WeightsError:
        raise
    except PermissionError as error:
        raise WeightsError(error.strerror) from error
    except Exception as error:  # zipfile, zlib and numpy each report damage in their own ways
        raise WeightsError("corrupt, or not a weights file") from error


def _labelled(arrays: dict[str, Any]) -> Weights:
    version = arrays.pop("format_version", None)
    if version is None or version.shape or version.dtype.kind not in "iu" or version < 1:
        raise WeightsError("not a weights file: it has no format version")
    if version > FORMAT_VERSION:
        raise WeightsError(
            f"its format, version {version}, is newer than this release's {FORMAT_VERSION}; "
            "upgrade Sakiyomi"
        )
    for label in _LABELS:
        if label not in arrays or arrays[label].shape or arrays[label].dtype.kind != "U":
            raise WeightsError(f"corrupt: it has no {label}")
    game, feature_set, command = (str(arrays.pop(label)) for label in _LABELS)
    return Weights(game, feature_set, command, arrays)
