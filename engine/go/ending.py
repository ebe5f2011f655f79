"""When to pass and when to resign.

The search judges a pass by a playout, as if every border were closed and every dead stone
captured afterwards. A real pass gets no such help, so it is checked against the count as it stands.
"""

from ..search.candidates import Candidate
from .ownership import Verdict
from .points import PASS
from .position import Position
from .scoring import SIGN
from .situation import Situation

RESIGN_VISITS, RESIGN_TOTAL = 200, 1000  # of the best move, or of all; fewer say too little
AGREEMENT = 0.3  # how near the search's win rate must be to the count's result
COSTLY = 0.2  # a move this much worse than passing does harm, as filling a seki does


def _result(situation: Situation, verdict: Verdict | None = None) -> float:
    """Return 1, 0.5 or 0 for the side to move, with all stones alive if there is no verdict."""
    margin = situation.score(verdict.dead, verdict.seki) if verdict else situation.score()
    margin *= SIGN[situation.position.to_move]
    return 1.0 if margin > 0 else 0.0 if margin < 0 else 0.5


def _must_capture(situation: Situation, verdict: Verdict) -> bool:
    position, rules = situation.position, situation.rules
    if all(position.cells[stone] == position.to_move for stone in verdict.dead):
        return False
    if situation.capture_dead == "always" or rules.all_alive:
        return True
    # A controller that counts every stone as alive, as CGOS does, doesn't say so.
    wary = situation.capture_dead == "auto" and rules.scoring == "area"
    return wary and _result(situation) < _result(situation, verdict)


def _may_pass(situation: Situation, verdict: Verdict, best: Candidate) -> bool:
    if _must_capture(situation, verdict):
        return False
    if abs(_result(situation, verdict) - best.value) > AGREEMENT:
        return False
    if situation.rules.scoring == "area":
        return verdict.unsettled == verdict.dame == 0
    if best.move == PASS:  # playing on costs points here, so trust the search a little further
        return verdict.unsettled <= situation.position.size // 2
    return verdict.unsettled == 0 and (verdict.dame == 0 or situation.position.passes > 0)


def is_hopeless(position: Position, moves: list[Candidate], threshold: float) -> bool:
    """Say whether to resign. White starts a handicap game lost, so gets longer to catch up."""
    filled = len(position.stones()) + sum(position.prisoners)
    late_enough = filled >= position.size**2 * (0.5 if position.handicap else 0.25)
    best, total = moves[0], sum(move.visits for move in moves)  # equally lost moves share them
    is_sure = best.proven or best.visits >= RESIGN_VISITS or total >= RESIGN_TOTAL
    return late_enough and best.value < threshold and bool(is_sure)


def settle_move(situation: Situation, verdict: Verdict | None, moves: list[Candidate]) -> int:
    """Return the search's choice, corrected for passing. Without a verdict the game is not over."""
    best = moves[0]
    if verdict and _may_pass(situation, verdict, best):
        return PASS
    if best.move != PASS or len(moves) == 1:
        return best.move
    if best.proven and situation.capture_dead != "always":
        return PASS
    others = [move for move in moves[1:] if move.visits]
    if not others:
        return moves[1].move if verdict is None or _must_capture(situation, verdict) else PASS
    harmless = [move for move in others if move.value >= best.value - COSTLY]
    return harmless[0].move if harmless else PASS
