"""One thread's engines: started when needed, kept between games, replaced when broken."""

import threading
from collections.abc import Callable, Collection, Sequence
from contextlib import ExitStack
from typing import Generic, Protocol, TypeVar

from ...engine.errors import InputError, quoted
from ..process.process import EngineFailure, EngineProcess, Refusal

# These stand for an engine's number. The judge is started only when a game needs it.
REFEREE, JUDGE = -1, -2


class Client(Protocol):
    """The controller's end of some protocol."""

    process: EngineProcess

    def close(self) -> None: ...


ClientT = TypeVar("ClientT", bound=Client)


class EnginePool(Generic[ClientT]):
    """`launch` starts a command without waiting; `greet` shakes hands and returns a name.

    `greet` also gets the engine's number, as two engines may have the same command.
    """

    def __init__(
        self,
        commands: Sequence[str],
        launch: Callable[[str], ClientT],
        greet: Callable[[ClientT, int], str],
        referee: str | None = None,
        judge: str | None = None,
    ) -> None:
        self._commands = dict(enumerate(commands))
        for number, command in ((REFEREE, referee), (JUDGE, judge)):
            if command is not None:
                self._commands[number] = command
        self._launch, self._greet = launch, greet
        self._running: dict[int, ClientT] = {}
        self._names: dict[int, str] = {}
        self._lock = threading.Lock()
        self._aborted = False

    def get(self, engine: int) -> ClientT:
        """Return a working engine, or raise InputError: it would only forfeit every game."""
        client = self._running.get(engine)
        if client is not None:
            if client.process.healthy:
                return client
            client.close()
        with self._lock:
            if self._aborted:
                raise InputError("the match has been stopped")
            client = self._running[engine] = self._launch(self._commands[engine])
        try:
            self._names[engine] = self._greet(client, engine)
        except (EngineFailure, Refusal, InputError) as error:
            raise self.unusable(engine, error) from error
        return client

    def introduce(self) -> list[str]:
        """Start each command once, so that a bad one fails early. Return the players' names."""
        for engine in self._commands:
            if engine != JUDGE:
                self.keep_only({0, 1})
                self.get(engine)
        return [self._names[engine] for engine in self._commands if engine >= 0]

    def unusable(self, engine: int, cause: Exception) -> InputError:
        return InputError(f"cannot use {quoted(self._commands[engine], 200)}: {cause}")

    def keep_only(self, engines: Collection[int]) -> None:
        """Close the others, which would hold memory and might ponder."""
        with self._lock:
            idle = [self._running.pop(key) for key in list(self._running) if key not in engines]
        with ExitStack() as stack:
            for client in idle:
                stack.callback(client.close)

    def abort(self) -> None:
        """Kill the engines, from any thread, and start no more."""
        with self._lock:
            self._aborted = True
            for client in self._running.values():
                client.process.kill()
