"""Go's playouts flatter the side to move, which makes every move look like a loss."""

from dataclasses import replace

from ..boards.go import GoBoard
from .findings import Finding
from .verdicts import Review

LEAST_EVIDENCE, MOST_OPTIMISM = 10, 0.1


def _openness(win_rate: float) -> float:
    return 4 * win_rate * (1 - win_rate)


def optimism_in(review: Review) -> float:
    """Measure it where the search's own choice was played, since those moves lose nothing."""
    agreed = [ply.win_rates for ply in review.plies if ply.move == ply.best]
    room = sum(_openness(before) + _openness(after) for before, after in agreed)
    has_playouts = isinstance(review.game.boards[0], GoBoard) and review.findings[0].score is None
    if not has_playouts or room < LEAST_EVIDENCE:
        return 0.0
    return min(max(sum(before - after for before, after in agreed) / room, 0), MOST_OPTIMISM)


def levelled(finding: Finding, seat: int, optimism: float) -> Finding:
    def sober(win_rate: float) -> float:
        return win_rate - optimism * _openness(win_rate)

    if not optimism:
        return finding
    moves = [replace(move, win_rate=sober(move.win_rate)) for move in finding.candidates]
    win_rate = abs(seat - sober(abs(seat - finding.win_rate)))
    return replace(finding, win_rate=win_rate, candidates=moves)
