"""A USI engine that plays the moves in a file by their place in the game, and logs its input.

At `crash:MOVE` it exits once, and at `hang:MOVE` it never answers. It ponders on the next move.
"""

import os
import sys
from pathlib import Path

script, log = Path(sys.argv[1]), Path(sys.argv[2])
plies, held = 0, None


def say(line):
    print(line, flush=True)


def answer():
    moves = script.read_text().split()
    move, *expected = moves[plies : plies + 2] or ["resign"]
    if move.startswith("crash:"):
        script.write_text(" ".join(moves).replace("crash:", "", 1))
        sys.exit(1)
    say(f"info depth 1 score cp 50 pv {move.removeprefix('hang:')} {''.join(expected)}")
    return None if move.startswith("hang:") else " ponder ".join([f"bestmove {move}", *expected])


for line in sys.stdin:
    with log.open("a") as file:
        file.write(line + os.environ.get("SAKIYOMI_CSA_PASSWORD", ""))
    command, *words = line.split()
    if command in ("usi", "isready"):
        say(
            "option name MaxMovesToDraw type spin default 0\nusiok"
            if command == "usi"
            else "readyok"
        )
    elif command == "position":
        plies = len(words) - words.index("moves") - 1 if "moves" in words else 0
    elif command == "go":
        held = answer()
    if held and (command in ("stop", "ponderhit") or (command == "go" and "ponder" not in words)):
        held = say(held)
    if command == "quit":
        break
