"""Go behind GTP, and the commands that only it has: komi, rules, handicaps, records, scoring."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ...engine.errors import InputError, quoted
from ...engine.games import GO
from ...engine.go.convnet.model_file import is_model
from ...engine.go.rules.handicap import apparent_handicap, fixed_handicap, free_handicap
from ...engine.go.rules.points import (
    BLACK,
    COLOR_NAMES,
    COLUMNS,
    EMPTY,
    PASS,
    RESIGN,
    WHITE,
    board_points,
    parse_vertex,
    point_at,
    vertex,
)
from ...engine.go.rules.position import Position, regions
from ...engine.go.rules.rule_sets import MAX_KOMI, RULES, Rules, guessed_rules
from ...engine.go.rules.scoring import result_text
from ...engine.go.rules.situation import Situation
from ...engine.go.settings import remark_on_playouts_only
from ...engine.player import RootMoves
from ..kata.bans import Ban, root_moves
from ..loading import say
from .arguments import pairs, parse_color, parse_float, parse_int
from .search_commands import SearchCommands
from .server import command
from .session import Session

if TYPE_CHECKING:
    from ...engine.go.player import GoPlayer  # noqa: F401
    from ...engine.go.rules.verdict import Verdict


MARKS = {BLACK: "X", WHITE: "O", EMPTY: "."}

STATUSES = ("alive", "dead", "seki")


class GoSession(Session["GoPlayer"]):
    game, first_size = GO, 19
    komi = 7.5
    record_rules: str | None = None  # a loaded record's, until the board is cleared
    given_rules: Rules | None = None  # by `kata-set-rules`, in place of the setting
    negotiates = False  # the controller asks which stones are dead, as KGS does

    @property
    def rules(self) -> Rules:
        if self.given_rules and not self.record_rules:
            return self.given_rules
        name = self.record_rules or self.settings["rules"]
        return guessed_rules(self.komi) if name == "auto" else RULES[name]

    def set_rules(self, rules: Rules) -> None:
        self.stop_pondering()
        self.given_rules, self.record_rules = rules, None
        self.negotiates = not rules.all_alive

    def start_position(self, size: int) -> Position:
        return Position.empty(size)

    def new_game(self, size: int) -> None:
        super().new_game(size)
        self.record_rules = None

    def change_setting(self, name: str, value: str) -> None:
        super().change_setting(name, value)
        name = self.settings.find(name).name
        if is_model(self.weights) and (remark := remark_on_playouts_only([name])):
            say(remark)
        if name == "rules":
            self.given_rules = self.record_rules = None

    def parse_move(self, text: str) -> int:
        return parse_vertex(text, self.position.size)

    def move_text(self, move: int) -> str:
        return "resign" if move == RESIGN else vertex(move)

    def played(self, position: Position, color: int, move: int) -> Position:
        return position.play(color, move, self.rules)

    def situation(self, color: int) -> Situation:
        capture_dead = self.settings["capture_dead"]
        if capture_dead == "auto" and self.negotiates:
            capture_dead = "never"
        position = replace(self.position, to_move=color, handicap=apparent_handicap(self.position))
        return Situation(position, self.komi, self.rules, capture_dead)

    def root_moves(self, situation: Situation, bans: list[Ban]) -> RootMoves:
        if only := root_moves(situation, bans):
            return only
        raise InputError("avoid and allow leave no legal move")

    def is_over(self) -> bool:
        return self.position.passes >= 2

    def rows(self) -> list[str]:
        """Return the board's rows from the top, as `X . O`."""
        cells, size = self.position.cells, self.position.size
        return [
            " ".join(MARKS[cells[point_at(column, row)]] for column in range(size))
            for row in reversed(range(size))
        ]

    def diagram(self) -> str:
        position = self.position
        letters = "   " + " ".join(COLUMNS[: position.size])
        numbers = range(position.size, 0, -1)
        rows = [f"{n:2} {row} {n}" for n, row in zip(numbers, self.rows(), strict=True)]
        by_black, by_white = position.prisoners
        status = (
            f"{COLOR_NAMES[position.to_move].capitalize()} to move; komi {self.komi:g}; "
            f"prisoners {by_black} for Black, {by_white} for White"
        )
        return "\n".join([letters, *rows, letters, status])


def _vertices(points: list[int]) -> str:
    return " ".join(map(vertex, points))


class GoCommands:
    def __init__(self, session: GoSession, search: SearchCommands) -> None:
        self._session, self._search = session, search

    @command("komi")
    def komi(self, komi: str) -> None:
        self._session.komi = parse_float(komi, "komi", -MAX_KOMI, MAX_KOMI)

    @command("get_komi")
    def get_komi(self) -> str:
        return f"{self._session.komi:g}"

    @command("kgs-rules")
    def kgs_rules(self, rules: str) -> None:
        self._session.change_setting("rules", rules)
        self._session.negotiates = True

    @command("kgs-genmove_cleanup")
    def genmove_cleanup(self, color: str) -> str:
        side = parse_color(color)
        situation = replace(self._session.situation(side), capture_dead="always")
        return self._search.generate(side, situation)

    @command("fixed_handicap")
    def fixed_handicap(self, stones: str) -> str:
        count = parse_int(stones, "the number of stones")
        return self._give_handicap(fixed_handicap(self._session.position.size, count))

    @command("place_free_handicap")
    def place_free_handicap(self, stones: str) -> str:
        count = parse_int(stones, "the number of stones")
        return self._give_handicap(free_handicap(self._session.position.size, count))

    @command("set_free_handicap")
    def set_free_handicap(self, *vertices: str) -> None:
        points = [self._session.parse_move(text) for text in vertices]
        if PASS in points:
            raise InputError("bad vertex list: pass is no handicap stone")
        self._give_handicap(points)

    def _give_handicap(self, points: list[int]) -> str:
        self._session.position = self._session.position.with_handicap(points)
        return _vertices(points)

    @command("gogui-setup")
    def setup(self, *stones: str) -> None:
        session, changes = self._session, dict[int, int]()
        for color, text in pairs(stones, "color and vertex"):
            point = session.parse_move(text)
            if point != PASS and (point in changes or session.position.cells[point] != EMPTY):
                raise InputError(f"illegal setup: {vertex(point)} is occupied")
            changes[point] = parse_color(color)
        session.position = session.position.with_setup((c, p) for p, c in changes.items())

    @command("loadsgf")
    def loadsgf(self, file: str, *more: str) -> None:
        from ..loading import say
        from ..records.files import located
        from ..records.go.read import read_game
        from ..text import shown

        # GTP can't quote, so a name may span several words, and the last may be the move number.
        words, before_move = [file, *more], None
        is_number = more and (more[-1].lstrip("+-").isdigit() or os.path.isfile(_path(words[:-1])))
        if is_number and not os.path.isfile(_path(words)):
            before_move = parse_int(words.pop(), "the move number")
        session, name = self._session, shown(_path(words))
        record, foul = located(name, read_game(_path(words)).legal_part)
        session.position = located(name, record.position, before_move)
        is_cut = foul and not (before_move and before_move <= len(record.moves) + 1)
        for notice in (*record.notices, *[f"{foul}; the game is loaded up to it."] * bool(is_cut)):
            say(f"{name}: {notice}")
        session.record_rules = record.rules
        session.komi = session.komi if record.komi is None else record.komi

    def _verdict(self) -> Verdict:
        session = self._session
        return session.player.verdict(session.situation(session.position.to_move))

    @command("final_score", "string/Final Score")
    def final_score(self) -> str:
        session = self._session
        situation = session.situation(session.position.to_move)
        is_plain = situation.rules.all_alive  # then there is no need to wait for the player
        return result_text(situation.score() if is_plain else session.player.score(situation))

    @command("final_status_list", "plist/Dead Stones/dead", "plist/Stones in Seki/seki")
    def final_status_list(self, status: str) -> str:
        if status.lower() not in STATUSES:
            raise InputError(f"invalid status {quoted(status)}; they are {', '.join(STATUSES)}")
        verdict, lines = self._verdict(), []
        dead = () if self._session.rules.all_alive else verdict.dead
        for chain, _ in regions(self._session.position.cells, BLACK, WHITE):
            found = "dead" if chain[0] in dead else "seki" if chain[0] in verdict.seki else "alive"
            if found == status.lower():
                lines.append(_vertices(sorted(chain)))
        return "\n".join(lines)

    @command("sakiyomi-ownership", "dboard/Ownership")
    def ownership(self) -> str:
        size, ownership = self._session.position.size, self._verdict().ownership
        cells = [f"{ownership[point]:5.2f}" for point in board_points(size)]
        return "".join("\n" + " ".join(cells[at : at + size]) for at in range(0, size**2, size))


def _path(words: list[str]) -> Path:
    return Path(" ".join(words).strip('"'))
