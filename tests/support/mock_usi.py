"""A scripted USI engine. Each argument is KEY=VALUE.

name=TEXT           its name
moves=7g7f,3c3d     the whole game, from which it plays the next move; then it resigns
info=TEXT,TEXT      lines that it prints before each move; `{}` is the position's move number
answer=TEXT         its reply to `query`, with `{}` likewise
fault=KIND          as in mock_gtp, with on=, once=, seconds=, log= and pids=
"""

import sys

if __package__:
    from .mock_gtp import Engine, write
else:
    from mock_gtp import Engine, write

OPTIONS = ["Skill Level type spin default 1", "Book type string", "Clear Hash type button"]


def mock_words(**options):
    pairs = (f"{key}={value}" for key, value in {"on": "go", **options}.items())
    return [sys.executable, "-S", __file__, *pairs]


def mock(**options):
    """Return the engine as one quoted command."""
    return " ".join(f'"{word}"' for word in mock_words(**options))


class Usi(Engine):
    plies, number = 0, "1"

    def respond(self, line):
        for reply in self.replies(*line.split()):
            write(f"{reply}\r\n".replace("{}", self.number).encode())

    def replies(self, command, *words):
        if command == "usi":
            declared = [f"option name {option}" for option in OPTIONS]
            return [
                "a banner",
                "",
                f"id name {self.options.get('name', 'Mock')}",
                *declared,
                "usiok",
            ]
        if command == "position":
            self.plies = len(words) - 1 - words.index("moves") if "moves" in words else 0
            self.number = words[4] if words[0] == "sfen" else "1"
        elif command == "go":
            move, *_ = [*self.items("moves")[self.plies :], "resign"]
            return [*(f"info {text}" for text in self.items("info")), f"bestmove {move}"]
        elif command == "query":
            return ["info string asked 1 time", self.options["answer"]]
        return ["readyok"] if command == "isready" else []


if __name__ == "__main__":
    engine = Usi(dict(argument.split("=", 1) for argument in sys.argv[1:]))
    engine.start()
    engine.serve()
