"""Next-move problems and openings from Sakiyomi's own games, for a run that is given none."""

import random
from collections.abc import Callable, Iterator
from itertools import count, islice
from pathlib import Path

from tqdm import tqdm

from ....engine.search.budget import Budget
from ....engine.shogi.player import ShogiPlayer
from ....engine.shogi.rules.notation import move_name
from ....engine.shogi.rules.position import Position
from ....engine.shogi.rules.sfen import START, write_position, write_sfen
from ....engine.shogi.rules.situation import Situation
from ....protocols.outputs import Output
from ...cli.options import load_game

PROBLEMS, OPENINGS = 60, 24
OPENING_PLIES, LAST_PLY = 24, 100
GAME_PLAYOUTS, ANSWER_PLAYOUTS = 100, 2000
CLEAR_LEAD = 150  # of the answer over the second best move; a pawn is 100


def _game(player: ShogiPlayer, seed: int) -> Iterator[Position]:
    """Yield a game's positions after the opening. Moves are drawn by their visits, for variety."""
    position, rng = START, random.Random(seed)
    while position.plies < LAST_PLY and not position.outcome():
        if position.plies >= OPENING_PLIES:
            yield position
        moves = player.analyze(Situation(position), Budget(GAME_PLAYOUTS))
        position = position.play(rng.choices(moves, [move.visits for move in moves])[0].move)


def _openings(player: ShogiPlayer) -> Iterator[str]:
    return (write_position(at) for seed in count() for at in islice(_game(player, seed), 1))


def _problems(player: ShogiPlayer) -> Iterator[str]:
    for position in (at for seed in count() for at in _game(player, seed)):
        moves = player.analyze(Situation(position), Budget(ANSWER_PLAYOUTS), moves=2)
        scores = [player.score(move) for move in moves if move.visits]
        if len(scores) > 1 and scores[0] - max(scores[1:]) >= CLEAR_LEAD:
            yield f"sfen {write_sfen(position)}\t{move_name(moves[0].move)}"


def _made(path: Path, lines: Callable[[ShogiPlayer], Iterator[str]], wanted: int) -> Path:
    """Write the file, unless an earlier run has."""
    if not path.exists():
        player = ShogiPlayer(*load_game("shogi", threads=1, seed=1, memory=64))
        made = tqdm(islice(lines(player), wanted), path.name, wanted, leave=False, disable=None)
        Output(path).write("".join(f"{line}\n" for line in made).encode())
    return path


def own_problems(folder: Path) -> Path:
    return _made(folder / "self-play-problems.tsv", _problems, PROBLEMS)


def own_openings(folder: Path) -> Path:
    return _made(folder / "self-play-openings.usi", _openings, OPENINGS)
