"""The rule for writing users' files: a command replaces only its own output, unchanged since.

Each write leaves a receipt in the user's state folder, with the writer's name and a digest of the
content. So the rule holds for every format, and a lost receipt costs only a `--force`.
"""

import contextlib
import hashlib
import logging
import os
from itertools import count
from pathlib import Path

import platformdirs

from ..engine.errors import InputError
from ..engine.files import check_writable, write_atomically
from .text import shown

RECEIPT_VERSION = 1
_NOTHING = hashlib.sha256().hexdigest()  # an empty file has no more to lose than a missing one


class Output:
    """A file to be written. Make it before the work: it raises if the file may not be replaced.

    `writer` names the command, and the kind of file if it writes several. Without one, no receipt
    is left, for files that no later run replaces. `resumed` is what the caller has read from the
    file and will write again whole, which needs no receipt.
    """

    def __init__(
        self, path: Path, writer: str = "", force: bool = False, resumed: bytes = b""
    ) -> None:
        self.path, self.asked, self.force = path, path, force
        self._writer, found = writer, _digest(path)
        if found is None:
            raise InputError(f"can't write {shown(path)}: not a regular file")
        is_ours = found in (_NOTHING, hashlib.sha256(resumed).hexdigest()) or self._wrote(found)
        if not (force or is_ours):
            raise InputError(
                f"won't replace {shown(path)}: it isn't known as this command's own output, "
                "unchanged since; give another name, or --force"
            )
        if not force and path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"won't replace {shown(path)}: it is read-only; --force overrides")
        check_writable(path)
        self._replaceable = {_NOTHING, found}

    def __str__(self) -> str:
        return shown(self.path)

    def is_unchanged(self) -> bool:
        """Say whether the file is still as it was checked, or as it was last written."""
        try:
            return _digest(self.path) in self._replaceable
        except OSError:
            return False

    def write(self, data: bytes) -> Path:
        """Return where it went: from now on beside the file, if something else has changed that."""
        if not self.is_unchanged():
            changed, self.path = self.path, unused_name(self.asked)
            message = "%s has been changed meanwhile, so it is left alone, and %s is written."
            logging.getLogger(__name__).warning(message, shown(changed), shown(self.path))
        digest = hashlib.sha256(data).hexdigest()
        self._replaceable.add(digest)  # first, since an interrupt may come just after the write
        write_atomically(self.path, data)
        self._replaceable = {_NOTHING, digest}
        if self._writer:
            with contextlib.suppress(OSError):
                file = _receipt_file(self.path)
                file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                file.write_bytes(self._receipt(digest))
        return self.path

    def remove(self) -> None:
        """Delete the file, unless something else has changed it."""
        if self.is_unchanged():
            with contextlib.suppress(OSError):
                _receipt_file(self.path).unlink()
            self.path.unlink(missing_ok=True)

    def _receipt(self, digest: str) -> bytes:
        return f"{RECEIPT_VERSION} {digest} {self._writer}\n".encode()

    def _wrote(self, digest: str) -> bool:
        try:
            return _receipt_file(self.path).read_bytes() == self._receipt(digest)
        except OSError:
            return False


def unused_name(path: Path) -> Path:
    """Return `path` if nothing has that name, or else the first free `name-2.suffix` and so on."""
    names = (path.with_stem(f"{path.stem}-{n}") if n > 1 else path for n in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _digest(path: Path) -> str | None:
    """Return None for a folder, a device or a pipe."""
    if not path.is_file():
        return None if path.exists() else _NOTHING
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _receipt_file(path: Path) -> Path:
    name = hashlib.sha256(os.fsencode(os.path.realpath(path))).hexdigest()
    return platformdirs.user_state_path("sakiyomi", False) / "receipts" / name
