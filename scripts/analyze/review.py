"""Searching every position of a game, to find the moves that cost the most."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean
from typing import Any

from ...engine.player import Player
from ...engine.search.budget import Budget
from ..boards.board import Board, Valued, given_budget
from ..boards.go import GoBoard
from ..boards.records import Recorded

GLANCE, SECOND_LOOK = Budget(seconds=0.25), Budget(seconds=1.0)  # unless a budget is given
MOST_TURNING_POINTS = 8
GRADES = {"blunder": 0.2, "mistake": 0.1, "inaccuracy": 0.05}  # by the least win rate lost
MOST_CANDIDATES, LONGEST_LINE = 5, 8
LEAST_SHARE = 0.01  # of the favourite's visits; a move with fewer has no value worth showing
LEAST_PRIOR = 0.0005  # RAVE tries such moves by chance, so they show only if they hold up
OWNERSHIP_PLAYOUTS = 120
LEAST_EVIDENCE, MOST_OPTIMISM = 10, 0.1


@dataclass(frozen=True)
class Finding:
    """What a position is worth to Black, and its best moves."""

    win_rate: float
    score: float | None
    candidates: Sequence[Valued] = ()
    ownership: Sequence[float] = ()


@dataclass(frozen=True)
class Ply:
    """A move of the game. Its win rates are those of the side that played it."""

    number: int
    board: Board
    move: int
    before: Finding
    after: Finding

    @property
    def win_rates(self) -> tuple[float, float]:
        seat = self.board.seat
        return abs(seat - self.before.win_rate), abs(seat - self.after.win_rate)

    @property
    def best(self) -> int:
        return self.before.candidates[0].move if self.before.candidates else self.move

    @property
    def line(self) -> tuple[int, ...]:
        """The best move and what follows it."""
        return line_of(self.board, self.before.candidates[0]) if self.before.candidates else ()

    @property
    def loss(self) -> float:
        """A fall after the search's own choice is the search's error, not the player's."""
        before, after = self.win_rates
        return 0.0 if self.move == self.best else max(before - after, 0.0)

    @property
    def grade(self) -> str | None:
        return next((grade for grade, least in GRADES.items() if self.loss >= least), None)


def line_of(board: Board, candidate: Valued) -> tuple[int, ...]:
    return tuple(move for _, move, _ in board.along(candidate.found.line[:LONGEST_LINE]))


@dataclass(frozen=True)
class Review:
    game: Recorded
    findings: Sequence[Finding]  # one for each board

    @cached_property
    def plies(self) -> list[Ply]:
        parts = zip(
            self.game.boards, self.game.moves, self.findings, self.findings[1:], strict=False
        )
        return [Ply(number, *part) for number, part in enumerate(parts, 1)]

    @cached_property
    def turning_points(self) -> dict[int, Ply]:
        """The costliest moves by their numbers, in the game's order."""
        worst = sorted((ply for ply in self.plies if ply.grade), key=lambda ply: -ply.loss)
        kept = sorted(worst[:MOST_TURNING_POINTS], key=lambda ply: ply.number)
        return {ply.number: ply for ply in kept}


def review_game(
    game: Recorded,
    player: Player[Any],
    progress: Callable[[int, int], object],
    with_ownership: bool,
) -> Review:
    """`progress` gets the number of searches done, and the most that there will be."""
    boards, given = game.boards, given_budget(player.settings)
    total = len(boards) + (0 if given else min(2 * MOST_TURNING_POINTS, len(boards)))
    findings, looked_again = list[Finding](), set[int]()

    def examine(index: int, budget: Budget) -> Finding:
        progress(len(findings) + len(looked_again), total)
        if index == len(game.moves) and (outcome := boards[index].outcome()):
            return Finding(0.5 if outcome.winner is None else 1.0 - outcome.winner, outcome.score)
        return _searched(boards[index], player, budget, with_ownership)

    for index in range(len(boards)):
        findings.append(examine(index, given or GLANCE))
    # A short search misjudges some positions, and those are the likeliest to look like mistakes.
    while len(boards) + len(looked_again) < total:
        index = _next_suspect(_levelled(game, findings), looked_again)
        if index is None:
            break
        findings[index] = examine(index, SECOND_LOOK)
        looked_again.add(index)
    return _levelled(game, findings)


def _searched(board: Board, player: Player[Any], budget: Budget, with_ownership: bool) -> Finding:
    moves, ownership = board.search(player, budget), ()
    if with_ownership and isinstance(board, GoBoard):
        playouts = min(budget.playouts or OWNERSHIP_PLAYOUTS, OWNERSHIP_PLAYOUTS)
        ownership = board.ownership(player, playouts)
    best, seat = moves[0], board.seat
    score = best.score and best.score * (1 - 2 * seat)
    win_rate = best.win_rate
    if isinstance(board, GoBoard) and best.found.visits and not best.found.proven:
        # One move's playouts are too few for a steady figure, so its close rivals' count too.
        win_rate = fmean([m.win_rate for m in moves], [m.found.visits**2 for m in moves])
    return Finding(abs(seat - win_rate), score, worth_showing(moves), ownership)


def _next_suspect(review: Review, looked_again: set[int]) -> int | None:
    """Return a position on either side of the costliest move that has had only a glance."""
    worst = sorted(review.turning_points.values(), key=lambda ply: -ply.loss)
    sides = (index for ply in worst for index in (ply.number - 1, ply.number))
    return next((index for index in sides if index not in looked_again), None)


def _openness(win_rate: float) -> float:
    return 4 * win_rate * (1 - win_rate)


def _levelled(game: Recorded, findings: Sequence[Finding]) -> Review:
    """Take out the optimism that playouts have for the side to move.

    It makes every move look like a loss, so the search's own choices show how large it is.
    """
    review = Review(game, findings)
    agreed = [ply.win_rates for ply in review.plies if ply.move == ply.best]
    room = sum(_openness(before) + _openness(after) for before, after in agreed)
    if not isinstance(game.boards[0], GoBoard) or room < LEAST_EVIDENCE:
        return review
    optimism = min(max(sum(before - after for before, after in agreed) / room, 0), MOST_OPTIMISM)

    def sober(win_rate: float) -> float:
        return win_rate - optimism * _openness(win_rate)

    def levelled(board: Board, finding: Finding) -> Finding:
        moves = [replace(move, win_rate=sober(move.win_rate)) for move in finding.candidates]
        win_rate = abs(board.seat - sober(abs(board.seat - finding.win_rate)))
        return replace(finding, win_rate=win_rate, candidates=moves)

    return Review(game, list(map(levelled, game.boards, findings)))


def worth_showing(moves: Sequence[Valued]) -> list[Valued]:
    best, *others = moves
    least = max(LEAST_SHARE * best.found.visits, 2)
    known = [move for move in others if move.found.visits >= least and not move.found.is_bound]
    likely = (m for m in known if m.found.prior >= LEAST_PRIOR or m.win_rate >= best.win_rate)
    return [best, *likely][:MOST_CANDIDATES]
