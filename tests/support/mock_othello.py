"""An Othello engine that plays its first legal move. Each argument is KEY=VALUE.

protocol=gtp|nboard   what it speaks. Over GTP it refuses every `play COLOR pass`
name=TEXT             its name; over NBoard it answers `set depth N` with that and N
pick=-1               plays its last legal move instead
reply=TEXT            its answer to every request for a move
form=TEXT             over NBoard, the answer with `{}` for the move
needs=depth           over NBoard, it only warns until it has a depth, as NTest does
fault=KIND            as in mock_gtp, with on=, once=, seconds=, log= and pids=
"""

import sys

from sakiyomi.engine.othello.rules.position import BLACK, WHITE, Position, move_name, parse_move
from sakiyomi.protocols.records.othello.ggf.reader import parse_game

if __package__:
    from .mock_gtp import Engine, write
else:
    from mock_gtp import Engine, write

COLORS = {"black": BLACK, "white": WHITE}


def mock(protocol, **options):
    """Return the engine as one quoted command."""
    pairs = (f"{key}={value}" for key, value in {"protocol": protocol, **options}.items())
    return " ".join(f'"{word}"' for word in [sys.executable, __file__, *pairs])


class Othello(Engine):
    position = Position()

    def choice(self, position):
        move = position.legal_moves()[int(self.options.get("pick", 0))]
        return move, self.options.get("reply", move_name(move))


class Gtp(Othello):
    def respond(self, line):
        if line.startswith("play") and line.endswith("pass"):
            write(b"? syntax error\n\n")
        else:
            super().respond(line)

    def answer(self, command, arguments):
        if command == "clear_board":
            self.position = Position()
        elif command == "play":
            self.position = self.position.play_as(COLORS[arguments[0]], parse_move(arguments[1]))
        elif command == "genmove":
            color = COLORS[arguments[0]]
            move, reply = self.choice(self.position.with_turn(color))
            self.position = self.position.play_as(color, move)
            return reply.upper()
        return super().answer(command, arguments)


class Nboard(Othello):
    def respond(self, line):
        command, _, rest = line.removeprefix("set ").partition(" ")
        if command == "nboard":
            write(b"==========\r\n? for help\r\n")
        elif command == "depth":
            self.options.pop("needs", None)
            write(f"set myname {self.options.get('name', 'Mock')}{rest}\n".encode())
        elif command == "game":
            self.position = parse_game(rest).position
        elif command == "move":
            self.position = self.position.play(parse_move(rest.partition("/")[0]))
        elif command == "ping":
            write(f"pong {rest}\n".encode())
        elif command == "go" and "needs" in self.options:
            write(b'warning Must pick a depth with "set depth <n>" first\n')
        elif command == "go":
            answer = self.options.get("form", "{}/1.50/9").format(self.choice(self.position)[1])
            write(f"status thinking\n======\n=== {answer}\nstatus\n".encode())


if __name__ == "__main__":
    options = dict(argument.split("=", 1) for argument in sys.argv[1:])
    engine = {"gtp": Gtp, "nboard": Nboard}[options["protocol"]](options)
    engine.start()
    engine.serve()
