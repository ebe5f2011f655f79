"""When to pass and when to resign.

The search judges a pass by a playout, as if every border were closed and every dead stone
captured afterwards. A real pass gets no such help, so it is checked against the count as it stands.
Where the rules are a guess, the game is to be won both by area and by territory.
"""

from collections.abc import Collection

from ..search.candidates import Candidate
from .rules.points import EMPTY, PASS, SIDES
from .rules.position import Position
from .rules.scoring import SIGN, territory
from .rules.situation import Situation
from .rules.verdict import Verdict, enemy_dead

RESIGN_VISITS, RESIGN_TOTAL = 200, 1000  # of the best move, or of all; fewer say too little
AGREEMENT = 0.3  # how near the search's win rate must be to the count's result
COSTLY = 0.2  # a move this much worse than passing does harm, as filling a seki does
NEEDED = 0.05  # a move this much better than passing answers a threat that the count can't see
PASS_VISITS = 100  # with fewer, lucky playouts can make a pass look best on an open board
POINT, LEAD_AGREEMENT = 0.8, 2.0  # a network's lead is only good to about half a point
HOPELESS_SHARE = 0.03  # of the empty points: a network resigns only when it is that far behind


def is_ending(situation: Situation, verdict: Verdict | None) -> bool:
    """Say whether the game is so nearly over that the search must beware of needless stones."""
    if not (verdict and situation.rules.stones_may_cost):
        return False
    return verdict.unsettled <= situation.position.size * (1 + situation.position.passes)


def _lead(situation: Situation, verdict: Verdict | None = None) -> float:
    """Return the margin of the side to move, with all stones alive if there is no verdict."""
    margin = situation.score(verdict.dead, verdict.seki) if verdict else situation.score()
    return margin * SIGN[situation.position.to_move]


def is_young(position: Position) -> bool:
    """Say whether it is too early to think of passing, however one-sided the game looks."""
    return not position.passes and len(position.stones()) < position.size**2 / 4


def _is_worse(move: Candidate, than: Candidate, gap: float) -> bool:
    """Say whether a move loses that much of the win rate or, if the search knows, a point."""
    loses_point = move.lead is not None and than.lead is not None and move.lead < than.lead - POINT
    return loses_point or move.value < than.value - gap


def _result(lead: float) -> float:
    return 1.0 if lead > 0 else 0.0 if lead < 0 else 0.5


def _reward(situation: Situation, verdict: Verdict) -> float:
    """Return what the count as it stands is worth to the search."""
    own, other = (_result(_lead(s, verdict)) for s in (situation, situation.counted_otherwise()))
    return own + situation.rules.other_weight * (other - own)


def _must_capture(situation: Situation, verdict: Verdict) -> bool:
    position, rules = situation.position, situation.rules
    if not (dead := enemy_dead(position, verdict)):
        return False
    if situation.must_clear:
        return True
    if rules.is_guess:  # by territory, each liberty that we fill may cost a point
        around = {at + step for at in dead for step in SIDES}
        cost = sum(position.cells[point] == EMPTY for point in around)
        if 0 < _lead(situation.counted_otherwise(), verdict) <= cost:
            return False
    # A controller that counts every stone as alive, as CGOS does, doesn't say so.
    wary = situation.capture_dead == "auto" and rules.scoring == "area"
    return wary and _result(_lead(situation)) < _result(_lead(situation, verdict))


def _may_pass(situation: Situation, verdict: Verdict, moves: list[Candidate]) -> bool:
    rules, best = situation.rules, moves[0]
    if any(m.move == PASS and m.visits and _is_worse(m, best, NEEDED) for m in moves):
        return False
    if best.lead is not None and _lead(situation, verdict) < best.lead - LEAD_AGREEMENT:
        return False
    if _must_capture(situation, verdict):
        return False
    if abs(_reward(situation, verdict) - best.value) > AGREEMENT:
        return False
    if not rules.stones_may_cost:
        return verdict.unsettled == verdict.dame == 0
    if rules.is_guess and verdict.dame:
        return False
    if best.move == PASS:  # playing on costs points here, so trust the search a little further
        return verdict.unsettled <= situation.position.size // 2
    return verdict.unsettled == 0 and (verdict.dame == 0 or situation.position.passes > 0)


def _wasteful_points(situation: Situation, verdict: Verdict | None) -> Collection[int]:
    """Return where a stone would only give away a point of a game that is won as it stands."""
    if not (verdict and situation.rules.stones_may_cost):
        return ()
    if _lead(situation, verdict) <= 0 or _must_capture(situation, verdict):
        return ()
    return territory(situation.position, verdict.dead)


def _keeping_territory(
    situation: Situation, verdict: Verdict, moves: list[Candidate]
) -> list[Candidate]:
    """Leave out the stones that would spoil a narrow win by territory, unless they are needed.

    Playouts weigh both counts in their rewards. A network is told of only one, and judges even
    the pass that ends the game as if play went on.
    """
    rules, best = situation.rules, moves[0]
    by_territory = situation.counted_otherwise() if rules.scoring == "area" else situation
    if best.lead is None or verdict.unsettled or not 0 < _lead(by_territory, verdict) <= 1:
        return moves
    wasteful, least = _wasteful_points(situation, verdict), best.value - rules.other_weight
    if best.move not in wasteful:
        return moves
    if situation.position.passes and not verdict.dame:
        return [m for m in moves if m.move == PASS] or moves
    return [m for m in moves if m.visits and m.move not in wasteful and m.value > least] or moves


def is_hopeless(position: Position, moves: list[Candidate], threshold: float) -> bool:
    """Say whether to resign. White starts a handicap game lost, so gets longer to catch up."""
    filled = len(position.stones()) + sum(position.prisoners)
    late_enough = filled >= position.size**2 * (0.5 if position.handicap else 0.25)
    best, total = moves[0], sum(move.visits for move in moves)  # equally lost moves share them
    is_sure = best.proven or best.visits >= RESIGN_VISITS or total >= RESIGN_TOTAL
    if best.lead is not None:
        share = HOPELESS_SHARE * (4 if position.handicap else 1)
        is_sure = best.lead < -1 - share * position.cells.count(EMPTY)
    return late_enough and best.value < threshold and bool(is_sure)


def settle_move(situation: Situation, verdict: Verdict | None, moves: list[Candidate]) -> int:
    """Return the search's choice, corrected for passing. Without a verdict the game is not over."""
    moves = _keeping_territory(situation, verdict, moves) if verdict else moves
    best = moves[0]
    if verdict and _may_pass(situation, verdict, moves):
        return PASS
    if best.move != PASS or len(moves) == 1:
        return best.move
    if best.proven and situation.capture_dead != "always":
        return PASS
    is_open = verdict is None or verdict.unsettled > situation.position.size
    if is_open and best.lead is None and best.visits < PASS_VISITS:
        return moves[1].move
    others = [move for move in moves[1:] if move.visits]
    must_play = verdict is None or _must_capture(situation, verdict)
    if not others:
        return moves[1].move if must_play else PASS
    if must_play:  # even if that seems to cost a point
        return next((move.move for move in others if move.value >= best.value - COSTLY), PASS)
    harmless = [move.move for move in others if not _is_worse(move, best, COSTLY)]
    wasteful = _wasteful_points(situation, verdict)
    return next((move for move in harmless if move not in wasteful), PASS)
