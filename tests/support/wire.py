"""A real engine process, spoken to byte by byte."""

import queue
import subprocess
import threading

from support.outside import SAKIYOMI

PATIENCE = 120


class Wire:
    def __init__(self, *options, protocol="gtp", launcher=(), **popen):
        command = [SAKIYOMI, protocol, "--threads=1", "--seed=1", "--memory=64", *options]
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        self.process = subprocess.Popen([*launcher, *command], **pipes, **popen)
        self._lines = queue.Queue()
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self):
        for line in self.process.stdout:
            self._lines.put(line.decode().removesuffix("\n"))

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.kill()
        self.process.wait()

    def send(self, line):
        self.process.stdin.write((line if isinstance(line, bytes) else line.encode()) + b"\n")
        self.process.stdin.flush()

    def line(self):
        return self._lines.get(timeout=PATIENCE)

    def until(self, start):
        """Return the lines up to and with the first that starts so."""
        lines = [self.line()]
        while not lines[-1].startswith(start):
            lines.append(self.line())
        return lines

    def reply(self):
        return "\n".join(iter(self.line, ""))

    def ask(self, line):
        self.send(line)
        return self.reply()

    def ok(self, *lines):
        """Run commands that must succeed, and return the text of the last reply."""
        for line in lines:
            reply = self.ask(line)
            assert reply.startswith("="), f"{line}: {reply}"
        return reply[1:].strip()

    def stat(self, name):
        return float(dict(line.split() for line in self.ok("sakiyomi-stats").splitlines())[name])
