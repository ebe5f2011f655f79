import pytest

from sakiyomi.engine.go.passing import settle_move
from sakiyomi.engine.go.rules.points import CELLS, PASS, WHITE, parse_vertex
from sakiyomi.engine.go.rules.position import Position
from sakiyomi.engine.go.rules.rule_sets import RULES
from sakiyomi.engine.go.rules.situation import Situation
from sakiyomi.engine.go.rules.verdict import verdict_of
from sakiyomi.engine.search.candidates import Candidate

EMPTY_BOARD = Position.empty(19)


@pytest.mark.parametrize("verdict", [None, verdict_of(EMPTY_BOARD, [0.0] * CELLS, ())])
@pytest.mark.parametrize("visits", [0, 3])
def test_a_few_lucky_playouts_make_no_pass_on_an_open_board(verdict, visits):
    point = parse_vertex("Q16", 19)
    moves = [
        Candidate(PASS, 6, 0.9, 0.001, False, ()),
        Candidate(point, visits, 0.3, 0.2, False, ()),
    ]
    assert settle_move(Situation(EMPTY_BOARD), verdict, moves) == point


@pytest.mark.parametrize(("capture_dead", "expected"), [("always", "A2"), ("never", "pass")])
def test_a_cleanup_goes_on_though_a_network_expects_it_to_cost_a_point(capture_dead, expected):
    position = Position.empty(5).with_setup([(WHITE, parse_vertex("A1", 5))])
    situation = Situation(position, 6.5, RULES["japanese"], capture_dead)
    verdict = verdict_of(position, [1.0] * CELLS, ())
    moves = [
        Candidate(PASS, 40, 0.95, 0.9, False, (), lead=19.5),
        Candidate(parse_vertex("A2", 5), 9, 0.94, 0.1, False, (), lead=18.5),
    ]
    assert settle_move(situation, verdict, moves) == parse_vertex(expected, 5)
