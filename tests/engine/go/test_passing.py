import pytest

from sakiyomi.engine.go.passing import settle_move
from sakiyomi.engine.go.rules.points import CELLS, PASS, parse_vertex
from sakiyomi.engine.go.rules.position import Position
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
