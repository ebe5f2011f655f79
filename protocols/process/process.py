"""An engine as a child process that exchanges lines of text, in any protocol.

Each pipe has its own thread, so nothing that the engine does can block the caller for longer than
a deadline, or make it hold more than a bounded amount of text.
"""

import os
import shlex
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Self

from ...engine.errors import InputError, quoted
from ..text import shown
from .tree import OWN_GROUP, WATCHDOG, ProcessTree

FLOOD_BYTES = 1 << 20  # the most that an engine may print between one command and the next
STDERR_TAIL_BYTES = 2000
EXIT_SECONDS = 1.0  # how long an engine gets to leave by itself


class Refusal(Exception):
    """The engine turned a command down, and is still usable."""


class EngineFailure(Exception):
    """The engine is of no further use, and has been ended."""

    def at(self, command: str) -> Self:
        return type(self)(f"at '{shown(command, 60)}' it {self}")


class EngineCrash(EngineFailure):
    """It exited, or closed its output."""


class EngineHang(EngineFailure):
    """It did not answer in time."""


class EngineFlood(EngineFailure):
    """It printed more than any answer needs."""


def split_command(command: str) -> list[str]:
    """Split a command at spaces outside quotes. A backslash is an ordinary character."""
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split = True
    lexer.commenters = lexer.escape = ""
    if sys.platform == "win32":
        lexer.quotes = '"'
    try:
        words = list(lexer)
    except ValueError:
        raise InputError(f"the command {quoted(command, 200)} has an unclosed quote") from None
    if not words or not words[0]:
        raise InputError("an engine's command is empty")
    return [os.path.expanduser(words[0]), *words[1:]]


class EngineProcess:
    """One running engine. One thread talks to it; any thread may `kill` it.

    An engine that doesn't use `stdio` gets an empty input, and its output is dropped.
    """

    def __init__(self, command: Sequence[str], stdio: bool = True) -> None:
        pipe = subprocess.PIPE if stdio else subprocess.DEVNULL
        try:
            self._process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=subprocess.PIPE, **OWN_GROUP
            )
        except OSError as error:
            program = quoted(str(command[0]), 200)
            raise InputError(f"cannot start {program}: {error.strerror}") from error
        self.pid = self._process.pid
        WATCHDOG.watch(self.pid)
        self._tree = ProcessTree(self.pid)
        self._input = SimpleQueue[bytes | None]()
        self._output = SimpleQueue[bytes | None]()  # None follows the last line
        self._printed = 0
        self._flooded = self.is_killed = False
        self._stderr_tail = b""
        self._kill_lock = threading.Lock()
        if stdio:
            threading.Thread(target=self._feed, args=[self._process.stdin], daemon=True).start()
            threading.Thread(target=self._read, args=[self._process.stdout], daemon=True).start()
        self._drainer = threading.Thread(
            target=self._drain, args=[self._process.stderr], daemon=True
        )
        self._drainer.start()

    @property
    def healthy(self) -> bool:
        return not (self.is_killed or self._flooded) and self._process.poll() is None

    @property
    def stderr_tail(self) -> str:
        return self._stderr_tail.decode(errors="replace")

    def check(self) -> None:
        """Raise EngineFailure if it has exited."""
        if not self.healthy:
            raise self._crash()

    def send(self, line: str) -> None:
        self._printed = 0
        self._input.put(line.encode(errors="replace") + b"\n")

    def discard_output(self) -> None:
        """Drop the lines that nobody asked for."""
        for _ in range(self._output.qsize()):
            if self._output.get() is None:
                self._output.put(None)

    def read_line(self, deadline: float) -> str:
        """Return the next line, or raise EngineFailure. `deadline` is on `time.monotonic`."""
        while not self._flooded:
            wait = deadline - time.monotonic()
            try:
                # In slices, because a child of a dead engine can hold its output open.
                line = self._output.get(timeout=min(max(wait, 0), 0.25))
            except Empty:
                if self._process.poll() is not None and self._output.empty():
                    raise self._crash() from None
                if wait <= 0:
                    raise self._fail(EngineHang, "did not answer in time") from None
                continue
            if line is not None:
                return line.decode(errors="replace").rstrip("\r\n")
            self._output.put(None)
            if not self._flooded:
                raise self._crash()
        raise self._fail(EngineFlood, "flooded its output")

    def poll_line(self) -> str | None:
        """Return a line if one is waiting, or raise EngineFailure. What is read is no flood."""
        if self._output.empty() and self.healthy:
            return None
        line = self.read_line(time.monotonic() + EXIT_SECONDS)
        self._printed = max(self._printed - len(line.encode()) - 1, 0)
        return line

    def quit(self) -> None:
        """Say `quit`, which every protocol on stdio has, and close."""
        if self.healthy:
            self.send("quit")
        self.close()

    def close(self) -> None:
        """Close the engine's input, give it a moment to exit, and end what is left."""
        try:
            if self.healthy:
                self._tree.note_descendants()
                self._input.put(None)
                self._await_exit()
        finally:
            self.kill()

    def kill(self) -> None:
        """End the engine and its descendants at once."""
        with self._kill_lock:
            if self.is_killed:
                return
            self.is_killed = True
            self._tree.end()
            self._input.put(None)
            self._await_exit()
            WATCHDOG.forget(self.pid)

    def _await_exit(self) -> int | None:
        with suppress(subprocess.TimeoutExpired):
            return self._process.wait(EXIT_SECONDS)

    def _crash(self) -> EngineFailure:
        status = self._await_exit()
        what = "closed its output" if status is None else f"exited with status {status}"
        return self._fail(EngineCrash, what)

    def _fail(self, kind: type[EngineFailure], what: str) -> EngineFailure:
        self.kill()
        self._drainer.join(EXIT_SECONDS)
        last_words = shown(self.stderr_tail[-200:], 200)
        return kind(f"{what} (its stderr ends: {last_words})" if last_words else what)

    def _feed(self, stdin: IO[bytes]) -> None:
        with suppress(OSError), stdin:  # a broken pipe shows as a crash on the reading side
            for line in iter(self._input.get, None):
                stdin.write(line)
                stdin.flush()

    def _read(self, stdout: IO[bytes]) -> None:
        with suppress(OSError), stdout:
            while line := stdout.readline(FLOOD_BYTES + 1):
                self._printed += len(line)
                if self._printed > FLOOD_BYTES:
                    self._flooded = True
                    break
                self._output.put(line)
        self._output.put(None)

    def _drain(self, stderr: IO[bytes]) -> None:
        with suppress(OSError), stderr:
            while chunk := os.read(stderr.fileno(), 1 << 16):
                self._stderr_tail = (self._stderr_tail + chunk)[-STDERR_TAIL_BYTES:]
