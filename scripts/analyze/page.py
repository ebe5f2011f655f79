"""A review as one HTML page that needs no network. The page knows no rules, so gets every board."""

import base64
import hashlib
import html
import json
from collections.abc import Iterable
from pathlib import Path
from string import Template
from typing import Any

from ..boards.board import Board, Valued
from ..boards.go import GoBoard
from ..boards.shogi import ShogiBoard
from .findings import Finding, for_seat, line_of
from .report import description, figures
from .verdicts import Review

OWNERSHIP_STEPS = 10  # on each side of neutral
_FIGURES = {"go": "win rate", "shogi": "evaluation", "othello": "discs; ≈ marks an estimate"}
_ZERO = ord("0")
_SCRIPT = "data view grid pieces stones marks graph tables text keys address main"  # in this order


def _read(name: str) -> str:
    return (Path(__file__).parent / "web" / name).read_text("utf-8")


def page(name: str, review: Review, plain: bool) -> bytes:
    """With `plain`, shogi's page opens with letters in place of Japanese."""
    frame, style = _read("frame.html"), _read("style.css")
    script = "\n".join(_read(f"{part}.js") for part in _SCRIPT.split())
    content = _data(name, review) | {"plain": plain}
    # With `<` escaped, no text from the record can close the element that holds the data.
    data = json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    parts = {"style": style, "script": script, "digest": digest, "data": data}
    return Template(frame).substitute(parts, title=html.escape(name)).encode(errors="replace")


def _data(name: str, review: Review) -> dict[str, Any]:
    game = review.game
    positions = list(map(_position, game.boards, review.findings, game.comments))
    for position, ply in zip(positions, review.plies, strict=False):
        position["played"] = _move(ply.board, ply.move) | {
            "seat": ply.board.seat,
            "falls": list(map(_typeset, ply.falls("→"))),
            "grade": ply.grade if ply.number in review.turning_points else None,
        }
    fouls = [f"The review stops early ({game.foul})."] if game.foul else []
    return {
        "name": name,
        "game": game.boards[0].game,
        "description": description(game),
        "engine": f"{review.credit} {review.standard.advice}".strip(),
        "figures": _FIGURES[game.boards[0].game],
        "notices": [*game.notices, *fouls, *review.remarks],
        "players": game.players,
        "result": game.result,
        "positions": positions,
    }


def _typeset(figure: str) -> str:
    """In a proportional font, a tilde is easily taken for a minus."""
    return figure.replace("~", "≈")


def _packed(numbers: Iterable[int]) -> str:
    return "".join(chr(_ZERO + number) for number in numbers)


def _mover(board: Board) -> int | None:
    return None if board.is_over() else board.seat


def _position(board: Board, finding: Finding, comment: str) -> dict[str, Any]:
    return {
        "cells": _packed(board.cells()),
        "seat": _mover(board),
        "winRate": round(finding.win_rate, 5),
        "standing": _typeset(board.standing(finding.win_rate, finding.score, finding.is_exact)),
        "ownership": _packed(round(OWNERSHIP_STEPS * (1 + each)) for each in finding.ownership),
        "comment": comment,
        "candidates": [_candidate(board, each) for each in finding.candidates],
    }


def _move(board: Board, move: int) -> dict[str, Any]:
    origin, target = board.path(move)
    return {"label": board.label(move), "name": board.name(move), "from": origin, "to": target}


def _candidate(board: Board, candidate: Valued) -> dict[str, Any]:
    line, cells = [], board.cells()
    for before, move, after in board.along(line_of(board, candidate)):
        earlier, cells = cells, after.cells()
        changes = [(cell, new) for cell, new in enumerate(cells) if new != earlier[cell]]
        line.append(_move(before, move) | {"changes": changes, "seat": _mover(after)})
    origin, target = board.path(candidate.move)
    is_drop = isinstance(board, ShogiBoard) and origin is None
    win_rate, score, basis = map(_typeset, figures(board, candidate))
    for_black = for_seat(board.seat, candidate.win_rate, candidate.score)
    return _move(board, candidate.move) | {
        "drop": dict(line[0]["changes"])[target] if is_drop and line else None,
        "figure": win_rate.removesuffix("%") if isinstance(board, GoBoard) else score or "?",
        "values": [win_rate, score, basis],
        "standing": _typeset(board.standing(*for_black, candidate.is_exact)),
        "line": line,
    }
