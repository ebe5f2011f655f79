"""Reading the fields of a JSON object, so that an error can name the one at fault."""

import json
from collections.abc import Callable
from typing import Any, TypeVar

from ...engine.errors import InputError, quoted

T = TypeVar("T")
Reader = Callable[[Any], T]  # raises InputError
REQUIRED: Any = object()


class FieldError(InputError):
    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


class Fields:
    """`unread` holds the fields that nobody has asked for yet."""

    def __init__(self, given: Any) -> None:
        self.unread = dict[str, Any](of_type(dict, "an object")(given))

    def take(self, name: str, read: Reader[T], default: T = REQUIRED) -> T:
        if name not in self.unread:
            if default is REQUIRED:
                raise FieldError(name, f"{name} is required")
            return default
        try:
            return read(self.unread.pop(name))
        except FieldError as error:
            raise FieldError(name, f"{error.field}: {error}") from error
        except InputError as error:
            raise FieldError(name, str(error)) from error


def expected(what: str, given: object) -> InputError:
    return InputError(f"expected {what}, not {quoted(json.dumps(given))}")


def of_type(kind: Any, what: str) -> Reader[Any]:
    def read(given: Any) -> Any:
        if not isinstance(given, kind):
            raise expected(what, given)
        return given

    return read


text: Reader[str] = of_type(str, "a string")
flag: Reader[bool] = of_type(bool, "true or false")


def number(low: float, high: float) -> Reader[float]:
    def read(given: Any) -> float:
        if type(given) not in (int, float) or not low <= given <= high:
            raise expected(f"a number from {low:g} to {high:g}", given)
        return float(given)

    return read


def integer(low: int, high: int) -> Reader[int]:
    def read(given: Any) -> int:
        if type(given) not in (int, float) or not low <= given <= high or given % 1:
            raise expected(f"a whole number from {low} to {high}", given)
        return int(given)

    return read


def list_of(read: Reader[T]) -> Reader[list[T]]:
    return lambda given: [read(item) for item in of_type(list, "a list")(given)]


def one_of(choices: dict[str, T]) -> Reader[T]:
    def read(given: Any) -> T:
        if text(given).upper() not in choices:
            raise expected(f"one of {', '.join(choices)}", given)
        return choices[given.upper()]

    return read
