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
from .report import description
from .review import Finding, Review, line_of

OWNERSHIP_STEPS = 10  # on each side of neutral
_ZERO = ord("0")


def page(name: str, review: Review, plain: bool) -> bytes:
    """With `plain`, shogi's page opens with letters in place of Japanese."""
    frame, style, script = (
        Path(__file__).with_suffix(f".{kind}").read_text("utf-8") for kind in ("html", "css", "js")
    )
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
            "winRates": [round(rate, 5) for rate in ply.win_rates],
            "grade": ply.grade if ply.number in review.turning_points else None,
        }
    return {
        "name": name,
        "game": game.boards[0].game,
        "description": description(game),
        "players": game.players,
        "result": game.result,
        "positions": positions,
    }


def _packed(numbers: Iterable[int]) -> str:
    return "".join(chr(_ZERO + number) for number in numbers)


def _position(board: Board, finding: Finding, comment: str) -> dict[str, Any]:
    return {
        "cells": _packed(board.cells()),
        "seat": board.seat,
        "winRate": round(finding.win_rate, 5),
        "standing": board.standing(finding.win_rate, finding.score),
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
        line.append(_move(before, move) | {"changes": changes})
    figures = {"winRate": round(candidate.win_rate, 5), "visits": candidate.found.visits}
    return _move(board, candidate.move) | figures | {"line": line}
