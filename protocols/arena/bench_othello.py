"""Timing Othello's search and solver, and the peers for each."""

import re
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from ...engine.errors import InputError
from ...engine.othello.player import OthelloPlayer
from ...engine.othello.position import PASS, SQUARES, Position
from ...engine.othello.situation import Situation
from ...engine.search.budget import Budget

OPENSPIEL_PLAYOUTS = 5000
EDAX_SECONDS = 3600
_EDAX_ROW = re.compile(r"^\s*\d+\|\s*\d+\s+([+-]\d+)\s+(\d+):(\d+\.\d+)\s", re.MULTILINE)


@dataclass(frozen=True)
class Solution:
    margin: int
    seconds: float
    move: int = PASS  # left out of a peer's


def search_rate(player: OthelloPlayer, budget: Budget) -> float:
    """Return the simulations a second in a new search of the start."""
    player.searcher.forget()
    started = time.perf_counter()
    player.analyze(Situation(Position()), budget)
    return player.searcher.simulations / (time.perf_counter() - started)


def openspiel_rate(seed: int) -> float:
    """Return the same for OpenSpiel's C++ MCTS, with C = sqrt 2 and one random playout a leaf."""
    spiel = import_module("pyspiel")
    game = spiel.load_game("othello")
    evaluator = spiel.RandomRolloutEvaluator(1, seed)
    bot = spiel.MCTSBot(game, evaluator, 2**0.5, OPENSPIEL_PLAYOUTS, 1000, False, seed, False)
    started = time.perf_counter()
    root = bot.mcts_search(game.new_initial_state())
    return root.explore_count / (time.perf_counter() - started)


def own_endgame(player: OthelloPlayer, empties: int) -> Position:
    """Play loosely, and so differently each time, until `empties` squares are left."""
    while True:
        position = Position()
        while position.empties > empties and not position.is_over():
            player.load(Situation(position))
            moves = player.searcher.search(Budget(playouts=3), changes={"root_spread": 0.5})
            position = position.play(moves[0].move)
        if len(position.legal_moves()) > 1:
            return position


def solve(player: OthelloPlayer, position: Position) -> Solution:
    """Solve as a hint would: the time includes the search that orders the moves."""
    started = time.perf_counter()
    best = player.analyze(Situation(position), Budget())[0]
    return Solution(round(player.margin(best)), time.perf_counter() - started, best.move)


def edax_solutions(program: str, positions: Sequence[Position]) -> list[Solution]:
    """Solve on one thread. The times are Edax's own, which leave out its start."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "problems.obf")
        file.write_text("".join(map(_obf_line, positions)))
        command = [program, "-l", "60", "-n", "1", "-book-usage", "off", "-solve", str(file)]
        try:
            run = subprocess.run(
                command,
                cwd=Path(program).resolve().parent,  # where it looks for its weights
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=EDAX_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise InputError(f"Edax did not finish in {EDAX_SECONDS} s") from None
    rows = _EDAX_ROW.findall(run.stdout.decode(errors="replace"))
    if len(rows) != len(positions):
        said = " ".join(run.stderr.decode(errors="replace").split())[-200:]
        raise InputError(f"Edax solved {len(rows)} of {len(positions)} positions: {said!r}")
    return [Solution(int(score), 60 * int(minutes) + float(rest)) for score, minutes, rest in rows]


def _obf_line(position: Position) -> str:
    cells = "".join("-XO"[position.color_at(square)] for square in range(SQUARES))
    return f"{cells} {'-XO'[position.to_move]};\n"
