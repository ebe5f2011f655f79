"""Dispatching GTP commands, and the commands that are about the protocol itself."""

import inspect
import time
from collections.abc import Callable, Iterable
from importlib.metadata import version
from typing import Any, TypeVar

from ...engine.errors import InputError
from .channel import Channel

Handler = Callable[..., str | None]
Method = TypeVar("Method", bound=Handler)


def command(name: str, *analyze: str) -> Callable[[Method], Method]:
    """Mark a method as a command. It gets the arguments as strings, and raises InputError to fail.

    Each of `analyze` is an entry for GoGui's list: `type/label`, then `/arguments` if it has any.
    """

    def mark(method: Any) -> Any:
        method.gtp_name, method.gtp_analyze = name, analyze
        return method

    return mark


def _usage(name: str, signature: inspect.Signature) -> str:
    words = [name]
    for parameter in signature.parameters.values():
        word = parameter.name.upper() + "..." * (parameter.kind == parameter.VAR_POSITIONAL)
        words.append(word if parameter.default is parameter.empty else f"[{word}]")
    return " ".join(words)


class Server:
    """Serves the marked methods of `groups`."""

    def __init__(self, channel: Channel, groups: Iterable[object], name: str) -> None:
        self._channel, self._name, self._quitting = channel, name, False
        self._handlers: dict[str, Any] = {
            method.gtp_name: getattr(group, attribute)
            for group in (self, *groups)
            for attribute, method in inspect.getmembers(type(group))
            if hasattr(method, "gtp_name")
        }

    def serve(self) -> None:
        for request in self._channel.requests():
            try:
                if request.error:
                    raise InputError(request.error)
                self._channel.reply(self._run(*request.words) or "")
            except InputError as error:
                self._channel.reply(str(error), success=False)
            if self._quitting:
                return

    def _run(self, name: str, *arguments: str) -> str | None:
        handler = self._handlers.get(name.lower())
        if handler is None:
            raise InputError("unknown command")
        signature = inspect.signature(handler)
        try:
            signature.bind(*arguments)
        except TypeError:
            usage = _usage(handler.gtp_name, signature)
            raise InputError(f"syntax error: wrong number of arguments for {usage}") from None
        return handler(*arguments)

    @command("protocol_version")
    def protocol_version(self) -> str:
        return "2"

    @command("name")
    def name(self) -> str:
        return self._name

    @command("version")
    def version(self) -> str:
        return version("sakiyomi")

    @command("known_command")
    def known_command(self, name: str) -> str:
        return str(name.lower() in self._handlers).lower()

    @command("list_commands")
    def list_commands(self) -> str:
        return "\n".join(sorted(self._handlers))

    @command("quit")
    def quit(self) -> None:
        self._quitting = True

    @command("cputime")
    def cputime(self) -> str:
        return f"{time.process_time():.3f}"

    @command("gogui-interrupt")
    def announce_interrupt(self) -> None:
        """Being listed is what counts: GoGui then sends `# interrupt`, which the channel reads."""

    @command("gogui-analyze_commands")
    def analyze_commands(self) -> str:
        lines = []
        for name, handler in sorted(self._handlers.items()):
            for entry in handler.gtp_analyze:
                kind, label, *arguments = entry.split("/")
                lines.append(f"{kind}/{label}/{' '.join([name, *arguments])}")
        return "\n".join(lines)
