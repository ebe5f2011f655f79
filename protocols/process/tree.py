"""Ends an engine with everything that it started, even when the controller is killed.

A killed process runs no clean-up, so this file also runs as a small watchdog process. It is told
each engine's id, and ends those that are left when its input closes.
"""

import atexit
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

import psutil

# Popen options that keep the terminal's Ctrl-C from a child, where it would look like a crash.
OWN_GROUP: dict[str, Any] = (
    {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    if sys.platform == "win32"
    else {"start_new_session": True}
)


class ProcessTree:
    """A process started with OWN_GROUP, and its descendants."""

    def __init__(self, pid: int) -> None:
        self._pid = pid
        self._members: list[psutil.Process] = []
        with suppress(psutil.Error):
            self._members.append(psutil.Process(pid))

    def note_descendants(self) -> None:
        """Once their parent has gone, they cannot be traced."""
        found = list(self._members)
        for member in self._members:
            with suppress(psutil.Error):
                found += member.children(recursive=True)
        self._members = list(dict.fromkeys(found))

    def end(self) -> None:
        self.note_descendants()
        for member in self._members:
            with suppress(psutil.Error):
                member.kill()
        if sys.platform != "win32":  # the group also holds orphans that were never noted
            with suppress(OSError):
                os.killpg(self._pid, signal.SIGKILL)


class Watchdog:
    """The controller's handle on the watchdog process, which starts at first use."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def watch(self, pid: int) -> None:
        self._tell(f"watch {pid}\n")

    def forget(self, pid: int) -> None:
        self._tell(f"forget {pid}\n")

    def _tell(self, line: str) -> None:
        # Only a safety net: a match goes on without it.
        with self._lock, suppress(OSError, ValueError):
            if self._process is None:
                self._process = _start_watchdog()
            assert self._process.stdin
            self._process.stdin.write(line.encode())


WATCHDOG = Watchdog()


def _start_watchdog() -> subprocess.Popen[bytes]:
    watchdog: subprocess.Popen[Any] = subprocess.Popen(
        [sys.executable, "-P", __file__],  # -P: this folder's files must not shadow modules
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        **OWN_GROUP,
    )
    atexit.register(_dismiss, watchdog)
    return watchdog


def _dismiss(watchdog: subprocess.Popen[bytes]) -> None:
    with suppress(subprocess.TimeoutExpired):  # a forked child may still hold its input open
        watchdog.communicate(timeout=2)


def _keep_watch() -> None:
    trees: dict[str, ProcessTree] = {}
    for order, pid in map(str.split, sys.stdin):
        if order == "watch":
            trees[pid] = ProcessTree(int(pid))
        else:
            trees.pop(pid, None)
    for tree in trees.values():
        tree.end()


if __name__ == "__main__":
    _keep_watch()
