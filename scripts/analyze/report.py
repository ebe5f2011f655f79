"""A review as text for the terminal, as JSON, and as notes for the record."""

from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

from ...protocols.records.notes import Note
from ...protocols.text import counted, shown, table
from ..boards.board import LEAST_LOSS, MOST_CANDIDATES, SIDES, Board, Valued
from ..boards.go import GoBoard
from ..boards.records.recorded import Recorded
from ..cli.console import Style
from .findings import LONGEST_LINE, Finding, line_of
from .verdicts import Ply, Review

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
    lines.append(style.paint(review.credit, "dim"))
    if not review.plies:
        return "\n".join([*lines, "", *_moves(game.boards[0], review.findings[0], style)])
    lines += ["", *_sides(review, style), "", *_graph(review, style), ""]
    lines += _turning_points(review, style)
    if review.findings[-1].candidates and not (game.boards[-1].is_over() or game.result):
        lines += ["", _outlook(game.boards[-1], review.findings[-1], style)]
    if review.remarks:
        lines += ["", *review.remarks]
    if advice := review.standard.advice:
        lines += ["", style.paint(advice, "dim")]
    return "\n".join(lines)


def _table(rows: Sequence[Sequence[str]], style: Style, align: str = "<") -> list[str]:
    """Lay out rows under their headings, but for the columns that have nothing in them."""
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    head, *rest = table(zip(*columns, strict=True), align).splitlines()
    return [style.paint(head, "dim"), *rest]


def _sides(review: Review, style: Style) -> list[str]:
    rows = [("", "", "loss a move", review.game.boards[0].unit, "engine's choice")]
    for seat, name in enumerate(review.game.players):
        if plies := [ply for ply in review.plies if ply.board.seat == seat]:
            loss = f"{fmean(ply.loss for ply in plies):.1%}"
            scored = [ply.score_loss for ply in plies if ply.score_loss is not None]
            score_loss = f"{fmean(scored):.1f}" if scored else ""
            agreed = f"{fmean(ply.move == ply.best for ply in plies):.0%}"
            rows.append((SIDES[seat], shown(name, 60), loss, score_loss, agreed))
    return _table(rows, style)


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
        return [_all_clear(review)]
    rows = [("move", "side", "played", "win rate", "score", "", "better", "and then")]
    for ply in review.turning_points.values():
        played, line = (ply.board.line_text(m, style.plain) for m in ([ply.move], ply.line))
        better, _, rest = line.partition(" ")
        rates, scores, *_ = *ply.falls("->"), ""
        side, played = SIDES[ply.board.seat], played or ply.board.name(ply.move)
        rows.append((f"{ply.number:4}", side, played, rates, scores, ply.grade or "", better, rest))
    head, *lines = _table(rows, style)
    for index, (*_, grade, _, _) in enumerate(rows[1:]):
        lines[index] = lines[index].replace(grade, style.paint(grade, _TINTS[grade]))
    return [style.paint("Turning points", "bold"), head, *lines]


def _all_clear(review: Review) -> str:
    least = review.standard.least_severity
    if any(ply.severity >= least for ply in review.plies):
        return "A second look cleared the moves that seemed to cost the most."
    board, has_scores = review.game.boards[0], review.findings[0].score is not None
    in_score = f", or {least * board.least_score_loss:g} {board.unit}" * has_scores
    return f"No move lost as much as {least * LEAST_LOSS:.0%} in win rate{in_score}."


def _standing(board: Board, finding: Finding) -> str:
    return board.standing(finding.win_rate, finding.score, finding.is_exact)


def _turn(board: Board, finding: Finding) -> str:
    turn = f"{SIDES[board.seat]} is to move" if finding.candidates else "The game is over"
    return f"{turn}, and Black's win rate is {_standing(board, finding)}."


def _outlook(board: Board, finding: Finding, style: Style) -> str:
    line = board.line_text(line_of(board, finding.candidates[0]), style.plain)
    return f"{_turn(board, finding)} Best: {line}"


def _moves(board: Board, finding: Finding, style: Style) -> list[str]:
    """Return the table of a position without moves."""
    if not finding.candidates:
        return [_turn(board, finding)]
    rows = [("move", "win rate", "score", "", "and then")]
    for each in finding.candidates:
        move, _, rest = board.line_text(line_of(board, each), style.plain).partition(" ")
        rows.append((move, *figures(board, each), rest))
    heading = f"{_turn(board, finding)} The figures below are {SIDES[board.seat]}'s."
    return [
        *filter(None, [finding.remark]),
        heading,
        "",
        *_table(rows, style, "<>><" if rows[1][2] else "<><"),
    ]


def figures(board: Board, move: Valued) -> tuple[str, str, str]:
    """Return a move's win rate, its score, and what they rest on. Unknown ones are empty."""
    win_rate = f"{move.win_rate:.0%}" if move.found.visits or move.found.proven else ""
    score = "" if move.score is None else board.score_text(move.score, move.is_exact)
    return win_rate, score, board.basis(move)


def json_objects(name: str, review: Review) -> Iterator[dict[str, Any]]:
    board = review.game.boards[0]
    common = {"format": JSON_FORMAT, "file": name, "game": board.game, "engine": review.engine}
    for ply in review.plies:
        grade = ply.grade if ply.number in review.turning_points else None
        yield common | _ply(ply, grade)
    if not review.plies:  # it has the keys of a move, as if the best one were still to be played
        finding = review.findings[0]
        best = finding.candidates[0].move if finding.candidates else 0
        entry = common | _ply(Ply(0, board, best, finding, finding), None)
        moves = [_candidate(board, each) for each in finding.candidates]
        yield entry | {"moves": moves}


def _rounded(score: float | None) -> float | None:
    return None if score is None else round(score, 1)


def _ply(ply: Ply, grade: str | None) -> dict[str, Any]:
    board, (before, after), candidates = ply.board, ply.win_rates, ply.before.candidates
    score_before, score = ply.scores or (None, None)
    return {
        "number": ply.number,
        "color": SIDES[board.seat].lower(),
        "move": board.name(ply.move) if ply.number else None,
        "win_rate_before": round(before, 4),
        "win_rate": round(after, 4),
        "loss": round(ply.loss, 4),
        "score_before": _rounded(score_before),
        "score": _rounded(score),
        "score_loss": _rounded(ply.score_loss),
        "exact": ply.is_exact,
        "turning_point": grade is not None,
        "grade": grade,
        "black_win_rate": round(ply.after.win_rate, 4),
        "black_score": _rounded(ply.after.score),
        "best": board.name(ply.best) if ply.number or candidates else None,
        "line": [board.name(move) for move in ply.line[:LONGEST_LINE]],
        "candidates": [_candidate(board, each) for each in candidates[:MOST_CANDIDATES]],
        "remark": ply.before.remark,
    }


def _candidate(board: Board, candidate: Valued) -> dict[str, Any]:
    return {
        "move": board.name(candidate.move),
        "win_rate": round(candidate.win_rate, 4),
        "score": _rounded(candidate.score),
        "exact": candidate.is_exact,
        "mate_in": board.mate_in(candidate),
        "visits": candidate.found.visits,
        "line": [board.name(move) for move in line_of(board, candidate)],
    }


def notes(review: Review) -> list[Note]:
    plain = review.game.suffix not in (".kif", ".ki2")  # other files may have no room for Japanese
    return [
        _note(ply, review.game.boards[ply.number], ply.number in review.turning_points, plain)
        for ply in review.plies
    ]


def _note(ply: Ply, next_board: Board, is_turning_point: bool, plain: bool) -> Note:
    board, after = ply.board, ply.after
    comment = f"Sakiyomi: Black {_standing(board, after)}."
    line = line_of(next_board, after.candidates[0]) if after.candidates else ()
    mate_in = next_board.mate_in(after.candidates[0]) if after.candidates else None
    if not is_turning_point:
        return Note(comment, after.win_rate, after.score, (), line, mate_in)
    fall = ", and from ".join(ply.falls("to"))
    comment += f"\n{(ply.grade or '').capitalize()}: {SIDES[board.seat]} went from {fall}."
    comment += f"\nBetter: {board.line_text(ply.line, plain)}"
    return Note(comment, after.win_rate, after.score, ply.line, line, mate_in)
