"""What the terminal's loop needs of a game."""

from abc import ABC, abstractmethod

SAVE_VERSION = 1


class Table(ABC):
    """A game between a person and the engine. A method that raises InputError changes nothing."""

    game: str
    level: str
    examples: str  # of how to type a move
    rules = ""  # for a game that is played in many ways

    @abstractmethod
    def picture(self) -> str: ...

    @abstractmethod
    def result(self) -> str | None:
        """Return how the game ended, once it has."""

    @abstractmethod
    def advance(self) -> str | None:
        """Make a move that the person has no say in, and tell of it; or return None."""

    @abstractmethod
    def prompt(self) -> str: ...

    @abstractmethod
    def play(self, text: str) -> str:
        """Make the person's move, and tell of it."""

    @abstractmethod
    def legal_moves(self) -> list[str]: ...

    @abstractmethod
    def hint(self) -> str: ...

    @abstractmethod
    def undo(self) -> None:
        """Go back to before the person's last choice."""

    @abstractmethod
    def resign(self) -> None: ...

    @abstractmethod
    def saved(self) -> bytes: ...
