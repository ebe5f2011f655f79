"""A match that gives a figure of a paper's table."""

from dataclasses import replace

from ...protocols.arena.runner import Game, Plan, run_match
from ...protocols.arena.statistics import Tally
from ...protocols.arena.summary import tally_of
from ...weights.format import shipped_files
from ..cli.command import INTERRUPTED


def play_match(game: Game, plan: Plan) -> Tally:
    """Play or finish it. Return the first engine's score in the plan's games, and no later ones."""
    shipped = [str(file) for file in shipped_files(game.settings()["game"])]
    report = run_match(game, replace(plan, files=shipped))
    if report.interrupted:
        raise SystemExit(INTERRUPTED)
    return tally_of(0, [each for each in report.results if each.fixture.number < plan.games])
