"""A soak of the engines, outside CI: `python tests/soak.py GAME [GAMES]`.

Two long-lived engines, with two threads each and pondering, play at a fast clock while their memory
is sampled. Daifugo has no clock or pondering, and one such engine among four `light`.
"""

import random
import shlex
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter, defaultdict

import psutil

from sakiyomi.engine.shogi.rules.notation import parse_move
from sakiyomi.engine.shogi.rules.sfen import START, write_position
from support.outside import SAKIYOMI
from support.wire import Wire

OPTIONS = "--threads=2", "--memory=16", "--seconds=0.01"
PONDERING = *OPTIONS, "--set=ponder=true"
CLOCK_SECONDS = 4  # sudden death
SHOGI_OPENING, SHOGI_MOVES = 80, 30  # up to so many random moves, and then the engines'


def ours(*arguments):
    return shlex.join([SAKIYOMI, *arguments])


CLOCK = f"--time={CLOCK_SECONDS}"
MATCHES = {
    "go": [ours("gtp", *PONDERING), ours("gtp", *PONDERING), "--size=7", CLOCK],
    "othello": [ours("gtp", "--game=othello", *PONDERING), ours("nboard", *PONDERING), CLOCK],
    "daifugo": [ours("uecda", *OPTIONS), *[ours("uecda", "--preset=light")] * 4],
}


def shogi_game(engines, rng):
    """Return how a game ends. The arena's referee never asks an engine to ponder."""
    position, left, expected = START, [1000 * CLOCK_SECONDS] * 2, [None, None]
    for _ in range(rng.randrange(SHOGI_OPENING)):
        after = position.play(rng.choice(position.legal_moves()))
        position = after if after.has_move() else position
    ending, last, limit = "move limit", None, position.plies + SHOGI_MOVES
    while position.plies < limit and not position.outcome():
        side, engine = position.to_move, engines[position.to_move]
        clocks, started = f"btime {left[0]:.0f} wtime {left[1]:.0f}", time.perf_counter()
        if expected[side] and expected[side] == last:
            engine.send("ponderhit")
        else:
            if expected[side]:
                engine.send("stop")
                engine.until("bestmove")
            engine.send(f"position {write_position(position)}\ngo {clocks}")
        _, last, *ponder = engine.until("bestmove")[-1].split()
        left[side] -= 1000 * (time.perf_counter() - started)
        expected[side] = None
        if left[side] < 0 or last in ("resign", "win"):
            ending = "TIME" if left[side] < 0 else last
            break
        position = position.play(parse_move(last))  # an illegal move raises
        if ponder:
            expected[side], clocks = ponder[1], f"btime {left[0]:.0f} wtime {left[1]:.0f}"
            engine.send(f"position {write_position(position)} {ponder[1]}\ngo ponder {clocks}")
    for engine, is_pondering in zip(engines, expected, strict=True):
        engine.send("gameover draw")
        if is_pondering:
            engine.until("bestmove")
    return outcome.reason if (outcome := position.outcome()) else ending


def shogi_match(games):
    with Wire(*PONDERING, protocol="usi") as first, Wire(*PONDERING, protocol="usi") as second:
        for engine in (first, second):
            engine.send("setoption name USI_Ponder value true\nisready")
            engine.until("readyok")
        rng = random.Random(1)
        print(dict(Counter(shogi_game([first, second], rng) for _ in range(games))))


def watch(samples):
    while True:
        for child in psutil.Process().children(recursive=True):
            try:
                if "--threads=2" in (command := child.cmdline()):
                    samples[child.pid, command[2]].append(child.memory_info().rss >> 20)
            except psutil.Error:
                continue
        time.sleep(1)


def main(game, games="200"):
    samples = defaultdict(list)
    threading.Thread(target=watch, args=(samples,), daemon=True).start()
    if game == "shogi":
        shogi_match(int(games))
    else:
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run([SAKIYOMI, "match", game, *MATCHES[game], "--games", games], cwd=folder)
    for (pid, protocol), sizes in list(samples.items()):
        marks = [sizes[share * (len(sizes) - 2) // 100] for share in (10, 25, 50, 75, 100)]
        print(f"{protocol} {pid}, {len(sizes)} s: MB at 10, 25, 50, 75 and 100% of it: {marks}")


if __name__ == "__main__":
    main(*sys.argv[1:])
