"""A scripted GTP engine that misbehaves on request. Each argument is KEY=VALUE.

name=TEXT           its name
black=A1,B2         its replies to `genmove black` in each game, then passes; likewise white=
cleanup=A1          its replies to `kgs-genmove_cleanup`, which it then lists
dead=A1,B2          its reply to `final_status_list dead`, which it then lists; likewise seki=
score=B+1           its reply to `final_score`
lists=a,b           further commands that it lists and accepts
fault=KIND          what goes wrong (see `misbehave`) at the command that starts with on=TEXT,
                    `genmove` by default, from game=N on, and only once if given a file once=PATH
log=PATH            a file that gets each command
pids=FOLDER         gets an empty file named for its process id, and its child's
child=1             starts a process that outlives it
sloppy=1            prints a banner, ids and CRLF
"""

import os
import subprocess
import sys
import time

STANDARD = ["name", "list_commands", "boardsize", "clear_board", "komi", "play", "genmove", "quit"]
OPTIONAL = {"cleanup": "kgs-genmove_cleanup", "dead": "final_status_list", "score": "final_score"}
LIFETIME = 120  # so that a failed test leaves nothing for long


def mock_words(**options):
    return [sys.executable, "-S", __file__, *(f"{key}={value}" for key, value in options.items())]


def mock(**options):
    """Return the engine as one quoted command."""
    return " ".join(f'"{word}"' for word in mock_words(**options))


def write(data, stream=sys.stdout):
    stream.buffer.write(data)
    stream.buffer.flush()


def touch(path):
    with open(path, "a"):
        pass


class Engine:
    def __init__(self, options):
        self.options = options
        self.listed = STANDARD + self.items("lists")
        self.listed += [command for key, command in OPTIONAL.items() if key in options]
        self.games = 0
        self.scripts = {}

    def items(self, key):
        return [item for item in self.options.get(key, "").split(",") if item]

    def start(self):
        pids = [os.getpid()]
        if "child" in self.options:
            sleeper = [sys.executable, "-S", "-c", f"import time; time.sleep({LIFETIME})"]
            pids.append(subprocess.Popen(sleeper).pid)
        if "pids" in self.options:
            for pid in pids:
                touch(os.path.join(self.options["pids"], str(pid)))
        if "sloppy" in self.options:
            write(b"==========\r\n=> Mock \xff 1.0\r\n\r\n")

    def serve(self):
        for line in map(str.strip, sys.stdin):
            if "log" in self.options:
                with open(self.options["log"], "a") as log:
                    print(line, file=log)
            if not (self.fault_is_due(line) and self.misbehave(line)):
                self.respond(line)
            if line == "quit":
                return

    def fault_is_due(self, line):
        options = self.options
        if "fault" not in options or not line.startswith(options.get("on", "genmove")):
            return False
        if self.games < int(options.get("game", 0)) or os.path.exists(options.get("once", "")):
            return False
        if "once" in options:
            touch(options["once"])
        return True

    def misbehave(self, line):
        """Return whether the command has had its reply."""
        fault = self.options["fault"]
        if fault == "crash":
            write(b"out of \x1b[31mcheese\n", sys.stderr)
            os._exit(3)
        elif fault == "hang":
            time.sleep(LIFETIME)
        elif fault == "slow":
            time.sleep(float(self.options["seconds"]))
        elif fault == "refuse":
            write(b"? not today\n\n")
            return True
        elif fault == "stderr":
            write(b"x" * 5_000_000 + b"the end", sys.stderr)
        elif fault == "drip":
            while True:
                write(b"thinking\n")
                time.sleep(0.01)
        else:
            if fault == "flood-after":
                self.respond(line)
            elif fault == "flood-reply":
                write(b"= ")
            while True:
                write(b"x" * 4096 if fault == "flood-line" else (b"x" * 63 + b"\n") * 64)
        return False

    def respond(self, line):
        command, *arguments = line.split()
        status, text = "?", "unknown command"
        if command in self.listed:
            status, text = "=", self.answer(command, arguments)
        reply = f"{status} {text}\n\n"
        if "sloppy" in self.options:
            reply = f"noise\n{status}7 {text}\n\n\n".replace("\n", "\r\n")
        write(reply.encode())

    def answer(self, command, arguments):
        if command == "clear_board":
            self.games += 1
            self.scripts = {key: iter(self.items(key)) for key in ("black", "white", "cleanup")}
        elif command == "genmove":
            return next(self.scripts[arguments[0]], "PASS")
        elif command == "kgs-genmove_cleanup":
            return next(self.scripts["cleanup"], "pass")
        elif command == "final_status_list":
            return "\n".join(self.items(arguments[0]))
        return {
            "name": self.options.get("name", "Mock"),
            "list_commands": "\n".join(self.listed),
            "final_score": self.options.get("score"),
        }.get(command, "")


if __name__ == "__main__":
    engine = Engine(dict(argument.split("=", 1) for argument in sys.argv[1:]))
    engine.start()
    engine.serve()
