from types import SimpleNamespace

import pytest

from sakiyomi.engine.search.candidates import Candidate
from sakiyomi.scripts.analyze.review import review_game
from sakiyomi.scripts.boards.board import Valued
from sakiyomi.scripts.boards.go import GoBoard
from sakiyomi.scripts.boards.records import parse_record


def test_optimism_for_the_mover_is_no_loss_but_a_real_fall_is(monkeypatch):
    """The search flatters each mover by 0.04, and shares every second choice of theirs."""
    points = [column + row for column in "aceg" for row in "bdfh"]
    moves = "".join(f";{'BW'[n % 2]}[{point}]" for n, point in enumerate(points))
    game = parse_record(f"(;SZ[9]{moves})".encode())

    def search(board, player, budget):
        played = board.position.move_number
        for_black = 0.5 if played < 15 else 0.2
        rate = abs(board.seat - for_black) + 0.04
        move = game.moves[played] if played % 4 < 2 and played < len(points) else 0
        return [Valued(Candidate(move, 9, rate, 1, False, (move,)), rate)]

    monkeypatch.setattr(GoBoard, "search", search)
    player = SimpleNamespace(settings={"playouts": 9, "seconds": None})
    review = review_game(game, player, lambda done, total: None, with_ownership=False)
    assert list(review.turning_points) == [15]
    assert review.plies[14].loss == pytest.approx(0.3, abs=0.02)
    assert review.plies[2].loss == pytest.approx(0, abs=1e-9)
