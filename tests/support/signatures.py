"""A signature of each game and preset: the root's visits after a seeded search on one thread.

A change that is meant to alter a search records them again:
`PYTHONPATH=tests python -m support.signatures`.
"""

import hashlib
import json
import platform
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import numba
import numpy as np
from numba.core.registry import cpu_target

from sakiyomi.engine.go.rules.points import parse_vertex
from sakiyomi.engine.go.rules.position import Position as GoPosition
from sakiyomi.engine.go.rules.situation import Situation as GoSituation
from sakiyomi.engine.othello.rules.position import Position as OthelloPosition
from sakiyomi.engine.othello.rules.position import parse_move
from sakiyomi.engine.othello.rules.situation import Situation as OthelloSituation
from sakiyomi.engine.search.budget import Budget
from sakiyomi.engine.shogi.rules.sfen import parse_sfen
from sakiyomi.engine.shogi.rules.situation import Situation as ShogiSituation
from sakiyomi.scripts.cli.options import make_player
from support.daifugo import light_games, situation_after
from support.networks import RandomNetwork
from support.outside import ROOT

FILE = ROOT / "tests" / "engine" / "signatures.json"
PLAYOUTS = 2000

GO_9 = "E5 C5 E3 C3 F7 D7 E7 F4 E4 G6 G7 G3 D6 C7"
GO_19 = """
    Q16 D4 D17 R4 P4 P3 O3 Q3 C6 F3 N4 R6 J3 D14 C15 C14 D15 E14 E15 F14 F15 G14 D10 F11 C3 C4 B4 B5
    B3 C5 E2 E3 F2 D6 D7 C7 C8 B6 E7 D2 D3 F5 G3 G4 H4 G2 H3 E1 G6 F6 F7 G7 G8 H7 H5 H8 G9 J10 H10
"""
OTHELLO = "e6 f4 e3 d6 c5 f3 c4 f6 f5 g4 c7 d3 e7 c3 g6 b4 g5 b6 b5 a6 h3 c6 g3 c8"
SHOGI = "lr6l/4g1ks1/2nspgnp1/p1pp1pp1p/4P4/P1PS1PP1P/1PNP1SN2/2G1GK3/L6RL b BPbp 51"


def _go(size, moves):
    position = GoPosition.empty(size)
    for move in moves.split():
        position = position.play(position.to_move, parse_vertex(move, size), GoSituation.rules)
    return GoSituation(position)


def _othello(moves):
    position = OthelloPosition()
    for move in moves.split():
        position = position.play(parse_move(move))
    return OthelloSituation(position)


MIDDLE_GAMES = {
    "go 9x9": lambda: _go(9, GO_9),
    "go 19x19": lambda: _go(19, GO_19),
    "othello": lambda: _othello(OTHELLO),
    "shogi": lambda: ShogiSituation(parse_sfen(SHOGI)),
    "daifugo": lambda: situation_after(light_games(2)[1][0], 16),
}
CASES = {
    f"{name} {preset}": (name.split()[0], preset, situation)
    for name, situation in MIDDLE_GAMES.items()
    for preset in import_module(f"sakiyomi.engine.{name.split()[0]}.settings").PRESETS
}


def search(game, preset, situation):
    """Return a new player's candidates."""
    with TemporaryDirectory() as folder:
        is_convnet = game == "go" and preset in ("best", "convnet")
        weights = RandomNetwork().write(Path(folder)) if is_convnet else None
        options = {"preset": preset, "weights": weights, "threads": 1, "seed": 1}
        player = make_player(game, **options, memory=64)  # it never fills
    player.load(situation)
    return player.searcher.search(Budget(PLAYOUTS))


def signature(case):
    """Return `move:visits` for each visited move, best first."""
    game, preset, situation = CASES[case]
    moves = search(game, preset, situation())
    return " ".join(f"{each.move}:{each.visits}" for each in moves if each.visits)


def platform_name():
    """Name all that decides how floats are rounded: the processor, the compiler, the libraries."""
    system, processor, features = cpu_target.target_context.codegen().magic_tuple()
    features = hashlib.sha256(features.encode()).hexdigest()[:8]
    libraries = (
        f"numba {numba.__version__}, numpy {np.__version__}, {' '.join(platform.libc_ver())}"
    )
    checks = ", bounds checked" if numba.config.BOUNDSCHECK else ""
    return f"{system}, {processor} with features {features}, {libraries}{checks}"


if __name__ == "__main__":
    recorded = {"platform": platform_name(), "visits": {case: signature(case) for case in CASES}}
    FILE.write_text(json.dumps(recorded, indent=2) + "\n", "utf-8")
