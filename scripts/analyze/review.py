"""Searching every position of a game, and then looking again at the moves that seem to cost most.

A search gives few visits to a move that it dislikes, and a short one misjudges some positions.
So a move is marked only after equal searches of the positions that it and the better move lead to.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

from ...engine.player import Player
from ...engine.search.budget import Budget
from ..boards.board import Board, given_budget
from ..boards.go import GoBoard
from ..boards.records.recorded import Recorded
from .findings import Finding, for_seat, from_outcome, from_search, led_by, worth_showing
from .optimism import levelled, optimism_in
from .verdicts import USUAL, Ply, Review, Standard, costliest

if TYPE_CHECKING:
    from ...engine.go.player import GoPlayer

STUDY = Budget(seconds=5.0)  # unless a budget is given
MOST_SECOND_LOOKS = 30  # searches; after them, only what seems a blunder gets more
OWNERSHIP_PLAYOUTS = 120


def review_game(
    game: Recorded,
    player: Player[Any],
    progress: Callable[[int, int], object],
    with_ownership: bool,
    standard: Standard = USUAL,
) -> Review:
    """`progress` gets the number of searches done, and about how many there will be."""
    reviewer = _Reviewer(game, player, with_ownership, standard)
    boards, looks = len(game.boards), 0
    total = boards + min(MOST_SECOND_LOOKS, 2 * boards - 1)
    for index in range(boards):
        progress(index, total)
        reviewer.glance(index)
    while suspect := _next_suspect(review := reviewer.review(), looks < MOST_SECOND_LOOKS):
        progress(boards + looks, max(total, boards + looks + 1))
        reviewer.look_again(suspect)
        looks += not suspect.is_exact
    return _counted(review, player)


def _counted(review: Review, player: Player[Any]) -> Review:
    """End a finished game of Go on its count. That may be wrong, so it marks no move by itself."""
    *findings, last = review.findings
    if last.is_exact or not (outcome := review.game.boards[-1].judge(player)[0]):
        return review
    score = None if last.score is None else outcome.score
    count = replace(from_outcome(outcome), score=score, ownership=last.ownership, is_exact=False)
    return replace(review, findings=[*findings, count])


def _next_suspect(review: Review, has_time: bool) -> Ply | None:
    """Return the costliest move that would be a turning point, and has yet to be compared."""
    plies = [
        ply
        for ply in review.plies
        if has_time or ply.is_exact or ply.grade == "blunder" or ply.number in review.compared
    ]
    suspects = costliest(plies, review.standard)
    return next((ply for ply in suspects if ply.number not in review.compared), None)


class _Reviewer:
    def __init__(
        self, game: Recorded, player: Player[Any], with_ownership: bool, standard: Standard
    ) -> None:
        self._game, self._player, self._with_ownership = game, player, with_ownership
        self._given, self._standard = given_budget(player.settings), standard
        self._findings, self._looked_again = list[Finding](), set[int]()
        # By a move's number: the position after the better move, or None if that move is solved.
        self._alternatives: dict[int, Finding | None] = {}

    def glance(self, index: int) -> None:
        self._findings.append(self._examine(index, self._standard.glance))

    def look_again(self, ply: Ply) -> None:
        """Take the next step with a suspect: either of its positions, or the better move's."""
        self._player.forget()  # a kept tree would favour one of the two moves
        budget = self._standard.second_look
        for index in (ply.number - 1, ply.number):
            if index not in self._looked_again and not self._findings[index].is_exact:
                self._findings[index] = self._examine(index, budget)
                self._looked_again.add(index)
                return
        self._alternatives[ply.number] = None
        if not ply.before.candidates[0].is_exact:
            board = ply.board.play(ply.best)
            self._alternatives[ply.number] = self._ended(board) or self._search(board, budget)

    def review(self) -> Review:
        """Return what is known so far."""
        boards, moves = self._game.boards, self._game.moves
        optimism = optimism_in(Review(self._game, self._findings))
        findings = [
            levelled(finding, board.seat, optimism)
            for board, finding in zip(boards, self._findings, strict=True)
        ]
        # From the end, because a comparison changes the position that the move before led to.
        for number, alternative in sorted(self._alternatives.items(), reverse=True):
            seat, before = boards[number - 1].seat, findings[number - 1]
            better = before.candidates[0]
            if alternative:
                better = levelled(alternative, 1 - seat, optimism).as_move(better.move, seat)
            played = findings[number].as_move(moves[number - 1], seat)
            shown = led_by(boards[number - 1], [better, played], before.candidates)
            win_rate, score = for_seat(seat, shown[0].win_rate, shown[0].score)
            findings[number - 1] = replace(before, win_rate=win_rate, score=score, candidates=shown)
        compared, engine = set(self._alternatives), self._player.description
        return Review(self._game, findings, compared, engine, self._standard)

    def _examine(self, index: int, usual: Budget) -> Finding:
        board, moves = self._game.boards[index], self._game.moves
        if index == len(moves) and (ended := self._ended(board)):
            return ended
        finding = self._search(board, usual) if moves else self._study(board)
        if self._with_ownership and isinstance(board, GoBoard):
            playouts = (self._given or usual).playouts or OWNERSHIP_PLAYOUTS
            player = cast("GoPlayer", self._player)
            ownership = board.ownership(player, min(playouts, OWNERSHIP_PLAYOUTS))
            return replace(finding, ownership=ownership)
        return finding

    def _ended(self, board: Board[Any]) -> Finding | None:
        outcome = board.outcome()
        return outcome and from_outcome(outcome)

    def _search(self, board: Board[Any], usual: Budget) -> Finding:
        budget = self._given or board.budget(self._player, usual)
        solved = board.solved(self._player)
        moves, remark = solved or (board.search(self._player, budget, board.valued_moves), "")
        return replace(from_search(board, moves, worth_showing(board, moves)), remark=remark)

    def _study(self, board: Board[Any]) -> Finding:
        moves, remark = board.study(self._player, self._given or board.budget(self._player, STUDY))
        shown = moves if board.lists_all else worth_showing(board, moves)
        return replace(from_search(board, moves, shown), remark=remark)
