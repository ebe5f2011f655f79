"""The games and problems that the papers' experiments need, which Sakiyomi doesn't ship."""

from pathlib import Path

from ...engine.errors import InputError

DATA = Path("../shared/data")


def require(path: Path, flag: str, what: str) -> None:
    """A user who never typed a default path needs more than "no such file"."""
    if path.is_relative_to(DATA) and not path.exists():
        raise InputError(f"this experiment needs {what}: give {flag} FILE, as there is no {path}")
