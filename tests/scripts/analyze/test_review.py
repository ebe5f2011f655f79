import json
from dataclasses import replace
from types import SimpleNamespace

import pytest

from sakiyomi.engine.search.candidates import Candidate
from sakiyomi.protocols.records.othello.obf import read_problems
from sakiyomi.scripts.analyze import report
from sakiyomi.scripts.analyze.findings import worth_showing
from sakiyomi.scripts.analyze.review import review_game
from sakiyomi.scripts.analyze.verdicts import SHIPPED_GO_NETWORK
from sakiyomi.scripts.boards.board import Valued, logistic
from sakiyomi.scripts.boards.go import GoBoard
from sakiyomi.scripts.boards.othello import OthelloBoard
from sakiyomi.scripts.boards.records.read import parse_record
from sakiyomi.scripts.boards.shogi import MATE_SCORE, ShogiBoard
from sakiyomi.scripts.cli.console import Style
from support.othello import endgame, exact_margin, exact_margins, ggf, othello_player
from support.outside import shared

PLAIN = Style(color=False, plain=True)
MADE_UP = SimpleNamespace(
    settings={"playouts": 9, "seconds": None}, description="made-up figures", forget=lambda: None
)


def reviewed(game, player=MADE_UP):
    return review_game(game, player, lambda done, total: None, with_ownership=False)


def entries(review):
    return json.loads(json.dumps(list(report.json_objects("game", review))))


def valued(move, rate, score=None, visits=9):
    return Valued(Candidate(move, visits, rate, 1, False, (move,)), rate, score)


def scripted(monkeypatch, record, answers):
    """Review a game whose searches, by the moves so far, give `answers` in turn; the last repeats.

    An answer lists moves with the mover's win rate, score and visits.
    """
    game = parse_record(record.encode())
    start, left = game.boards[0], {}
    for line, searches in answers.items():
        board = start
        for name in line.split():
            board = board.play(board.parse(name))
        left[board.cells(), board.seat] = list(searches)

    def search(board, player, budget, moves):
        searches = left[board.cells(), board.seat]
        answer = searches.pop(0) if len(searches) > 1 else searches[0]
        return [valued(board.parse(name), *figures) for name, *figures in answer]

    monkeypatch.setattr(type(start), "search", search)
    return reviewed(game)


def test_optimism_for_the_mover_is_no_loss_but_a_real_fall_is(monkeypatch):
    """The search flatters each mover by 0.04, and shares every second choice of theirs."""
    points = [column + row for column in "aceg" for row in "bdfh"]
    moves = "".join(f";{'BW'[n % 2]}[{point}]" for n, point in enumerate(points))
    game = parse_record(f"(;SZ[9]{moves})".encode())
    other = game.boards[0].parse("J9")

    def search(board, player, budget, moves):
        played = board.position.move_number
        for_black = 0.5 if played < 15 or board.last_move == other else 0.2
        move = game.moves[played] if played % 4 < 2 and played < len(points) else other
        return [valued(move, abs(board.seat - for_black) + 0.04)]

    monkeypatch.setattr(GoBoard, "search", search)
    review = reviewed(game)
    assert list(review.turning_points) == [15]
    assert review.plies[14].loss == pytest.approx(0.3, abs=0.02)
    assert review.plies[2].loss == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("after_played", "after_better", "grade", "shown"),
    [
        ([0.7], 0.45, "blunder", [("E5", 0.55), ("C3", 0.48), ("A9", 0.3)]),
        ([0.7], 0.75, None, [("A9", 0.3), ("E5", 0.25)]),  # the better move was no better
        ([0.7, 0.51], None, None, [("E5", 0.5), ("C3", 0.48)]),  # the glance was wrong
    ],
)
def test_only_a_second_look_marks_a_move(monkeypatch, after_played, after_better, grade, shown):
    answers = {
        "": [[("E5", 0.5, None, 900), ("C3", 0.48, None, 20), ("A9", 0.8, None, 10)]],
        "A9": [[("E5", rate)] for rate in after_played],
        "E5": [[("C3", after_better)]],
    }
    (entry,) = entries(scripted(monkeypatch, "(;SZ[9];B[aa])", answers))
    assert (entry["grade"], entry["turning_point"]) == (grade, bool(grade))
    assert [(each["move"], each["win_rate"]) for each in entry["candidates"]] == shown
    assert entry["win_rate_before"] == pytest.approx(shown[0][1], abs=0.001)


@pytest.mark.parametrize(("size", "points", "marked"), [(19, 2, []), (19, 4, [1]), (9, 2, [1])])
def test_the_shipped_networks_win_rate_alone_marks_no_move(monkeypatch, size, points, marked):
    answers = {
        "": [[("E5", 0.6, 0.0)]],
        f"A{size}": [[("E5", 0.7, points)]],
        "E5": [[("C3", 0.4, 0.0)]],
    }
    review = scripted(monkeypatch, f"(;SZ[{size}];B[aa])", answers)
    assert list(review.turning_points) == [1]
    assert list(replace(review, standard=SHIPPED_GO_NETWORK).turning_points) == marked


def test_every_blunder_is_marked_however_many_there_are(monkeypatch):
    game = parse_record(f"(;SZ[9]{''.join(f';B[{x}a];W[{x}c]' for x in 'abcdefghi')})".encode())
    best = game.boards[0].parse("E1")

    def search(board, player, budget, moves):
        return [valued(best, 0.1 if board.last_move == best else 0.9)]

    monkeypatch.setattr(GoBoard, "search", search)
    assert list(reviewed(game).turning_points) == list(range(1, 19))


def test_a_figure_from_few_visits_is_never_the_best():
    moves = [valued(1, 0.5, visits=900), valued(2, 0.52, visits=800), valued(3, 0.9, visits=12)]
    moves.append(valued(4, 0.4, visits=12))
    assert [each.move for each in worth_showing(GoBoard.start(9, 7, 0, "auto"), moves)] == [2, 1, 4]


@pytest.mark.parametrize(
    ("before", "after", "grade"),
    [(3559, 1817, "mistake"), (3559, 3200, None), (MATE_SCORE, 3300, "inaccuracy")],
)
def test_a_won_game_of_shogi_still_counts_its_losses(monkeypatch, before, after, grade):
    def answer(move, score):
        return [[(move, logistic(score / 600), score)]]

    answers = {"": answer("2g2f", before), "7g7f": answer("3c3d", -after)}
    answers["2g2f"] = answer("3c3d", -before)
    review = scripted(monkeypatch, "startpos moves 7g7f", answers)
    (entry,) = entries(review)
    assert entry["loss"] < 0.05 and entry["grade"] == grade
    assert (entry["score_before"], entry["score"]) == (before, after)
    text = report.summary("game", review, PLAIN)
    fall = f"{ShogiBoard().score_text(before)} -> {after:+}"
    assert (fall if grade else "as much as 5% in win rate, or 500 in evaluation") in text


def test_go_counts_points_where_the_evaluator_gives_a_lead(monkeypatch):
    answers = {"": [[("E5", 0.99, 20)]], "A9": [[("E5", 0.02, -13)]], "E5": [[("C3", 0.01, -20)]]}
    review = scripted(monkeypatch, "(;SZ[9];B[aa])", answers)
    (entry,) = entries(review)
    assert (entry["score_loss"], entry["grade"], entry["black_score"]) == (7, "mistake", 13)
    assert entry["engine"] == "made-up figures" in report.summary("game", review, PLAIN)


@pytest.fixture(scope="module")
def othello(compiled_othello):
    return othello_player()


def check_table(player, position, margins):
    game, board = parse_record(ggf(position).encode()), OthelloBoard(position)
    (entry,) = entries(review := reviewed(game, player))
    rows = entry["moves"]
    assert {board.parse(row["move"]): row["score"] for row in rows} == margins
    assert [row["score"] for row in rows] == sorted(margins.values(), reverse=True)
    text = [line.split() for line in report.summary("game", review, PLAIN).splitlines()]
    for row, words in zip(rows, text[-len(rows) :], strict=True):
        *_, (_, _, end) = board.along(map(board.parse, row["line"]))
        assert row["exact"] and end.outcome().score * (1 - 2 * board.seat) == row["score"]
        assert [words[0], *words[2:]] == [
            row["move"],
            f"{row['score']:+}",
            "exact",
            *row["line"][1:],
        ]


@pytest.mark.parametrize("seed", range(6))
def test_an_othello_position_gets_every_moves_margin_and_whole_line(othello, seed):
    position = endgame(seed, 7 + seed % 2)
    check_table(othello, position, exact_margins(position))


def test_the_shorter_ffo_positions_are_exact_by_default(othello):
    problems = read_problems(shared("data/othello/ffo-endgames.obf").read_bytes())
    for problem in (each for each in problems if each.position.empties <= 15):
        check_table(othello, problem.position, problem.scores)


def test_an_estimate_does_not_look_like_a_proof(compiled_othello):
    game = parse_record(ggf(endgame(1, 50)).encode())
    review = reviewed(game, othello_player(playouts=300))
    rows = report.summary("game", review, PLAIN).splitlines()[-len(game.boards[0].legal_moves()) :]
    assert all(row.split()[2].startswith("~") and row.split()[3] == "estimate" for row in rows)
    assert not any(row["exact"] for row in entries(review)[0]["moves"])


@pytest.mark.parametrize("seed", range(6))
def test_every_othello_move_that_costs_discs_is_marked_by_them(othello, seed):
    """Each side plays its worst move, whoever is winning."""
    start = position = endgame(seed, 8)
    moves, losses = "", []
    while margins := exact_margins(position):
        move = min(margins, key=margins.get)
        losses.append(exact_margin(position) - margins[move])
        board = OthelloBoard(position)
        moves += f"{'BW'[board.seat]}[{board.name(move)[:2]}]"
        position = position.play(move)
    found = entries(
        reviewed(parse_record(ggf(start).replace(";)", f"{moves};)").encode()), othello)
    )
    assert [(each["score_loss"], each["exact"]) for each in found] == [(n, True) for n in losses]
    for each in found:
        assert each["turning_point"] == (each["score_loss"] >= 4 or each["loss"] > 0)
        assert each["grade"] == "blunder" or each["score_loss"] < 16
