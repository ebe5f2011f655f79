"""Finding the records of any game in files, folders and archives. Nothing is extracted to disk."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any, TypeAlias, TypeVar, cast

from ...engine.errors import InputError
from ..text import shown
from .files import cause, check_size, located, open_regular, read_bounded

Item: TypeAlias = tuple[str, bytes | InputError]
Game = TypeVar("Game")
Opening = TypeVar("Opening")

# Archives and compressions inside one another. A zip of .tar.gz files of .sgf.gz files has four.
MAX_LAYERS = 6

_ARCHIVES = (".tar", ".tgz", ".tbz", ".tbz2", ".txz", ".zip")
_COMPRESSED = re.compile(r"\.(gz|bz2|xz)$")
_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b\x08": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\0": lzma.open,
}
# Between them, the archive modules raise all of these on damaged data.
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    IndexError,
    OverflowError,
    RuntimeError,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)


def walk(paths: Iterable[Path], suffixes: tuple[str, ...]) -> Iterator[Item]:
    """Yield the name and content of each record, or its name and why it can't be read.

    A file in `paths` is read whatever its suffix; in folders and archives, `suffixes` choose.
    A path that does not exist raises InputError at once.
    """
    paths = list(paths)
    for path in paths:
        try:
            path.stat()
        except (OSError, ValueError) as error:
            raise InputError(f"{shown(path)}: {cause(error)}") from error
    return _Walk(suffixes).paths(paths)


def first_content(path: Path, suffixes: tuple[str, ...]) -> bytes:
    """Return what a file holds, or an archive's first record. An error has the cause alone."""
    open_regular(path).close()
    _, content = next(walk([path], suffixes), ("", InputError("the archive holds no record")))
    if isinstance(content, InputError):
        raise content
    return content


def walk_games(
    paths: Iterable[Path],
    suffixes: tuple[str, ...],
    read: Callable[[bytes], Iterable[Game | InputError]],
) -> Iterator[tuple[str, int, Game | InputError]]:
    """Yield each game, or why it can't be read, after its file's name and its number there."""
    for name, content in walk(paths, suffixes):
        games = [content] if isinstance(content, InputError) else read(content)
        for number, game in enumerate(games, 1):
            yield name, number, game


class _Walk:
    def __init__(self, suffixes: tuple[str, ...]) -> None:
        self._suffixes = tuple(suffix.lower() for suffix in suffixes) + _ARCHIVES
        self._visited = set[str]()

    def paths(self, paths: list[Path]) -> Iterator[Item]:
        pending = paths[::-1]
        while pending:
            path = pending.pop()
            if not os.path.isdir(path):
                yield from self._read(shown(path), partial(open_regular, path), 0)
                continue
            try:
                pending += reversed(self._entries(path))
            except OSError as error:
                yield shown(path), InputError(cause(error))

    def _entries(self, folder: Path) -> list[Path]:
        """List a folder, but only once, so that links can neither loop nor repeat it."""
        real = os.path.realpath(folder)
        if real in self._visited:
            return []
        self._visited.add(real)
        entries = (folder / name for name in sorted(os.listdir(folder)) if not _is_litter(name))
        return [entry for entry in entries if self._wants(entry.name) or os.path.isdir(entry)]

    def _wants(self, name: str) -> bool:
        return _COMPRESSED.sub("", name.lower()).endswith(self._suffixes) and not _is_litter(name)

    def _read(self, name: str, opener: Callable[[], IO[bytes]], layers: int) -> Iterator[Item]:
        """Yield what one file or member holds. Whatever goes wrong ends that one alone."""
        try:
            with opener() as stream:
                yield from self._unpack(name, stream, layers)
        except InputError as error:
            yield name, error
        except _DAMAGE as error:
            detail = shown(cause(error).partition("\n")[0][:100])
            yield name, InputError(f"truncated or damaged: {detail}")

    def _unpack(self, name: str, stream: IO[bytes], layers: int) -> Iterator[Item]:
        """Tell the format by its first bytes: downloads often carry the wrong suffix."""
        if layers > MAX_LAYERS:
            raise InputError(f"archives are nested past the limit of {MAX_LAYERS} layers")
        head = stream.read(tarfile.BLOCKSIZE)
        stream.seek(0)
        for magic, decompress in _DECOMPRESSORS.items():
            if head.startswith(magic):
                yield from self._read(name, partial(decompress, stream), layers + 1)
                return
        if head.startswith((b"PK\3\4", b"PK\5\6")):
            yield from self._zip(name, stream, layers + 1)
        elif _is_tar_header(head):
            yield from self._tar(name, stream, layers + 1)
        elif _COMPRESSED.sub("", name.lower()).endswith(_ARCHIVES):
            raise InputError("truncated, damaged or not an archive")
        else:
            yield name, read_bounded(stream)

    def _zip(self, name: str, stream: IO[bytes], layers: int) -> Iterator[Item]:
        with zipfile.ZipFile(stream) as archive:
            for member in archive.infolist():
                if self._wants(member.filename):
                    opener = partial(_open_zip_member, archive, member)
                    yield from self._read(f"{name}/{shown(member.filename)}", opener, layers)

    def _tar(self, name: str, stream: IO[bytes], layers: int) -> Iterator[Item]:
        watched = _WatchedStream(stream)
        with tarfile.open(fileobj=cast(IO[bytes], watched), mode="r:") as archive:
            for member in archive:
                if member.isfile() and self._wants(member.name):
                    opener = partial(_open_tar_member, archive, member)
                    yield from self._read(f"{name}/{shown(member.name)}", opener, layers)
        if watched.last_read != bytes(tarfile.BLOCKSIZE):
            raise InputError("truncated or damaged: the archive stops before its end mark")
        read_bounded(stream)  # a decompressor tests its checksum only at the very end


class _WatchedStream:
    """A stream for tarfile, which takes a bad header for the end and believes any length."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._read, self.seek, self.tell = stream.read, stream.seek, stream.tell
        self.last_read = b""

    def read(self, size: int) -> bytes:
        if size < 0:
            raise tarfile.ReadError("a header gives a negative length")
        check_size(size)
        self.last_read = self._read(size)
        return self.last_read

    def seekable(self) -> bool:
        return True


def _open_tar_member(archive: tarfile.TarFile, member: tarfile.TarInfo) -> IO[bytes]:
    # A copy, because seeking back in a compressed archive would decompress it from the start.
    check_size(member.size)
    with cast(IO[bytes], archive.extractfile(member)) as stream:
        return io.BytesIO(read_bounded(stream))


def _open_zip_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    if member.flag_bits & 1:
        raise InputError("it is protected by a password")
    check_size(member.file_size)
    with archive.open(member) as stream:
        return io.BytesIO(read_bounded(stream))


def _is_tar_header(block: bytes) -> bool:
    if b"\0" not in block:
        return False
    try:
        tarfile.TarInfo.frombuf(block, "utf-8", "replace")
    except tarfile.HeaderError:
        return False
    return True


def _is_litter(name: str) -> bool:
    """Tell the resource forks that macOS leaves beside files, under the same suffixes."""
    return any(part == "__MACOSX" or part.startswith("._") for part in name.split("/"))


def read_each(
    path: Path,
    suffixes: tuple[str, ...],
    read_games: Callable[[bytes], Iterable[Game | InputError]],
    opening_of: Callable[[Game, int], Opening],
) -> Iterator[Opening]:
    """Yield `opening_of` each game and its number in its file. Any bad game is an error."""
    for name, number, game in walk_games([path], suffixes, read_games):
        if isinstance(game, InputError):
            raise InputError(f"{name}: {game}") from game
        yield located(name, opening_of, game, number)
