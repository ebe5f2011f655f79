"""A review as text for the terminal, as JSON, and as notes for the record."""

from collections.abc import Iterator
from statistics import fmean
from typing import Any

from ...protocols.records.notes import Note
from ...protocols.text import counted, shown, table
from ..boards.board import SIDES, Board, Valued
from ..boards.go import GoBoard
from ..boards.records import Recorded
from ..cli.console import Style
from .review import GRADES, Ply, Review, line_of

JSON_FORMAT = 1
GRAPH_WIDTH, GRAPH_HEIGHT = 64, 4
_BARS, _PLAIN_BARS = " ▁▂▃▄▅▆▇█", " ....::::"
_TINTS = {"blunder": "red", "mistake": "yellow", "inaccuracy": "cyan"}


def description(game: Recorded) -> str:
    """Return the game, its terms and its length."""
    board = game.boards[0]
    parts = [board.title]
    if isinstance(board, GoBoard):
        size, handicap = board.position.size, board.position.handicap
        parts += [f"{size}x{size}", f"komi {board.situation.komi:g}"]
        parts += [f"handicap {handicap}"] * bool(handicap)
    return ", ".join([*parts, counted(len(game.moves), "move")])


def summary(name: str, review: Review, style: Style) -> str:
    game = review.game
    result = f"Result: {shown(game.result, 60)}" if game.result else ""
    lines = [f"{style.paint(name, 'bold')}: {description(game)}. {result}".rstrip()]
    if review.plies:
        lines += ["", *_sides(review, style), "", *_graph(review, style), ""]
        lines += _turning_points(review, style)
    has_ended = game.boards[-1].is_over() or (game.result and review.plies)
    if review.findings[-1].candidates and not has_ended:
        lines += ["", _outlook(review, style)]
    return "\n".join(lines)


def _sides(review: Review, style: Style) -> list[str]:
    rows = [("", "", "loss a move", "engine's choice")]
    for seat, name in enumerate(review.game.players):
        if plies := [ply for ply in review.plies if ply.board.seat == seat]:
            loss = fmean(ply.loss for ply in plies)
            agreed = fmean(ply.move == ply.best for ply in plies)
            rows.append((SIDES[seat], shown(name, 60), f"{loss:.1%}", f"{agreed:.0%}"))
    head, *rest = table(rows, "<").splitlines()
    return [style.paint(head, "dim"), *rest]


def _graph(review: Review, style: Style) -> list[str]:
    rates, bars = [each.win_rate for each in review.findings], _PLAIN_BARS if style.plain else _BARS
    shown = [rates[round(x * (len(rates) - 1) / (GRAPH_WIDTH - 1))] for x in range(GRAPH_WIDTH)]
    eighths = [round(8 * GRAPH_HEIGHT * rate) for rate in shown]
    lines = [style.paint("Black's win rate", "dim")]
    for row in reversed(range(GRAPH_HEIGHT)):
        axis = f"{(row + 1) / GRAPH_HEIGHT:.0%}" if row % 2 else ""
        drawn = "".join(bars[min(max(height - 8 * row, 0), 8)] for height in eighths)
        lines.append(f"{style.paint(f'{axis:>4} |', 'dim')}{drawn.rstrip()}")
    return [*lines, style.paint(f"{'':6}1{len(rates) - 1:>{GRAPH_WIDTH - 1}}", "dim")]


def _turning_points(review: Review, style: Style) -> list[str]:
    if not review.turning_points:
        return [f"No move lost as much as {min(GRADES.values()):.0%} in win rate."]
    rows = [("move", "side", "played", "win rate", "", "better", "and then")]
    for ply in review.turning_points.values():
        played, line = (ply.board.line_text(m, style.plain) for m in ([ply.move], ply.line))
        better, _, rest = line.partition(" ")
        rates = "{:4.0%} -> {:.0%}".format(*ply.win_rates)
        side, played = SIDES[ply.board.seat], played or ply.board.name(ply.move)
        rows.append((f"{ply.number:4}", side, played, rates, ply.grade or "", better, rest))
    head, *lines = table(rows, "<").splitlines()
    for index, (*_, grade, _, _) in enumerate(rows[1:]):
        lines[index] = lines[index].replace(grade, style.paint(grade, _TINTS[grade]))
    return [style.paint("Turning points", "bold"), style.paint(head, "dim"), *lines]


def _outlook(review: Review, style: Style) -> str:
    board, finding = review.game.boards[-1], review.findings[-1]
    line = board.line_text(line_of(board, finding.candidates[0]), style.plain)
    standing = f"Black's win rate is {board.standing(finding.win_rate, finding.score)}"
    return f"{SIDES[board.seat]} is to move, and {standing}. Best: {line}"


def json_objects(name: str, review: Review) -> Iterator[dict[str, Any]]:
    for ply in review.plies:
        board, (before, after) = ply.board, ply.win_rates
        yield {
            "format": JSON_FORMAT,
            "file": name,
            "game": board.game,
            "number": ply.number,
            "color": SIDES[board.seat].lower(),
            "move": board.name(ply.move),
            "win_rate_before": round(before, 4),
            "win_rate": round(after, 4),
            "loss": round(ply.loss, 4),
            "turning_point": ply.number in review.turning_points,
            "black_win_rate": round(ply.after.win_rate, 4),
            "black_score": None if ply.after.score is None else round(ply.after.score, 1),
            "best": board.name(ply.best),
            "line": [board.name(move) for move in ply.line],
            "candidates": [_candidate(board, each) for each in ply.before.candidates],
        }


def _candidate(board: Board, candidate: Valued) -> dict[str, Any]:
    return {
        "move": board.name(candidate.move),
        "win_rate": round(candidate.win_rate, 4),
        "visits": candidate.found.visits,
        "line": [board.name(move) for move in line_of(board, candidate)],
    }


def notes(review: Review) -> list[Note]:
    plain = review.game.suffix not in (".kif", ".ki2")  # other files may have no room for Japanese
    return [_note(ply, ply.number in review.turning_points, plain) for ply in review.plies]


def _note(ply: Ply, is_turning_point: bool, plain: bool) -> Note:
    board, after = ply.board, ply.after
    comment = f"Sakiyomi: Black {board.standing(after.win_rate, after.score)}."
    if not is_turning_point:
        return Note(comment, after.win_rate, after.score)
    fall = "{:.0%} to {:.0%}".format(*ply.win_rates)
    comment += f"\n{(ply.grade or '').capitalize()}: {SIDES[board.seat]} went from {fall}."
    comment += f"\nBetter: {board.line_text(ply.line, plain)}"
    return Note(comment, after.win_rate, after.score, ply.line)
