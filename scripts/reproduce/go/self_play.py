"""Games of Sakiyomi against itself, for a run that is given no records."""

from collections.abc import Callable
from pathlib import Path

from ....protocols.arena.games.go import GoMatch
from ....protocols.arena.schedule import round_robin
from ..experiment import Experiment, own_engine

SIZE, FOLDER = 9, "self-play"
MOVES = 90  # in a game, about


def plan_games(
    experiment: Experiment, games: int, playouts: int, parallel: int
) -> Callable[[], list[Path]]:
    """Return what plays or finishes the games, to their last move, and gives their records."""
    what = f"{games:,} games of self-play on {SIZE}x{SIZE}, at {playouts:,} playouts a move"
    flags = "--memory=64", "--preset=playouts", f"--playouts={playouts}"
    command = own_engine("gtp", flags, ["resign=0"])
    engines = {"one": command, "two": command}
    match = GoMatch(SIZE, 7.5, "cgos", handicap=0, max_moves=2 * SIZE * SIZE)
    play = experiment.plan_match(FOLDER, match, engines, games, parallel)

    def records() -> list[Path]:
        experiment.make_own_data(what, "--records")
        play()
        return [experiment.folder / FOLDER / f"{each.label}.sgf" for each in round_robin(2, games)]

    return records
