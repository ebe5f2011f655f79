"""The errors that are the user's to fix."""


class InputError(ValueError):
    """Bad input. The message is one line that names the cause, fit to show as it is."""


class IllegalMoveError(InputError):
    """A well-formed move that the rules forbid."""


def described(error: OSError) -> str:
    place = f"{error.filename}: " if error.filename else ""
    return f"{place}{error.strerror or error}"


def quoted(text: str, limit: int = 40) -> str:
    """Return a user's text for an error message: shortened, with control characters escaped."""
    return repr(text if len(text) <= limit else text[:limit] + "...")
