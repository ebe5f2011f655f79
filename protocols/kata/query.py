"""A query for analysis: its game, its turns, its limits and what it wants reported."""

import math
import re
from dataclasses import replace
from typing import Any

from ...engine.errors import InputError, quoted
from ...engine.go.rules.handicap import apparent_handicap
from ...engine.go.rules.points import BLACK, MAX_SIZE, MIN_SIZE, WHITE, parse_vertex, point_at
from ...engine.go.rules.position import Position
from ...engine.go.rules.rule_sets import MAX_KOMI, RECORD_RULES
from ...engine.go.rules.situation import Situation
from ...engine.search.settings import Settings
from .bans import Ban
from .fields import (
    FieldError,
    Fields,
    expected,
    flag,
    integer,
    list_of,
    number,
    of_type,
    one_of,
    text,
)
from .rules import changed, parse_rules

DEFAULT_VISITS = 500
ENDLESS_VISITS = 1_000_000  # KaTrain ponders by asking for ten million
LONGEST = 1e20  # KataGo's way to say that there is no time limit
COLORS = {"B": BLACK, "BLACK": BLACK, "W": WHITE, "WHITE": WHITE}
# We lack these, which matters only if they are turned on.
OFF_BY_DEFAULT = (
    "includeOwnershipStdev", "includeMovesOwnershipStdev", "includePVVisits",
    "wideRootNoise", "playoutDoublingAdvantage", "antiMirror", "ignorePreRootHistory",
)  # fmt: skip

_color = one_of(COLORS)
_viewer = one_of({**COLORS, "SIDETOMOVE": None})
_count, _priority = integer(1, 1 << 50), integer(-(1 << 63), 1 << 63)


class Query:
    """Making one checks all of it, and raises FieldError."""

    def __init__(self, id: str, fields: Fields, settings: Settings) -> None:
        self.id = id
        self.warnings: list[tuple[str, str]] = []  # fields and messages
        self._read_game(fields)
        self._read_terms(fields)
        self._read_turns(fields)
        self.bans = [
            *fields.take("avoidMoves", list_of(lambda given: self._ban(given, False)), []),
            *fields.take("allowMoves", list_of(lambda given: self._ban(given, True)), []),
        ]
        self.visits = fields.take("maxVisits", _count, settings["playouts"] or DEFAULT_VISITS)
        self.seconds: float = settings["seconds"] or math.inf
        self.viewer: int | None = BLACK  # None is the side to move
        fields.take("overrideSettings", self._override, None)
        self.line_length = 1 + fields.take("analysisPVLen", integer(0, 1000), 15)
        self.interval = fields.take("reportDuringSearchEvery", number(0.001, 1e6), math.inf)
        self.wants_ownership = fields.take("includeOwnership", flag, False)
        self.wants_moves_ownership = fields.take("includeMovesOwnership", flag, False)
        self.wants_policy = fields.take("includePolicy", flag, False)
        self._warn_of_unread(fields)

    @property
    def is_endless(self) -> bool:
        return self.seconds >= LONGEST and self.visits >= ENDLESS_VISITS

    def situation(self, turn: int) -> Situation:
        """Replay the game, since hundreds of waiting queries can't each keep every position."""
        position = self._start
        for index, (color, point) in enumerate(self._moves[:turn]):
            try:
                position = position.play(color, point, RECORD_RULES)
            except InputError as error:
                reason = str(error).removeprefix("illegal move ")
                # KaTrain looks for the first two words.
                raise FieldError("moves", f"Illegal move {index}: {reason}") from error
        position = replace(position, handicap=apparent_handicap(position))
        return Situation(position, self._komi, self._rules)

    def _read_game(self, fields: Fields) -> None:
        self._size = fields.take("boardXSize", integer(MIN_SIZE, MAX_SIZE))
        if fields.take("boardYSize", integer(MIN_SIZE, MAX_SIZE)) != self._size:
            raise FieldError("boardYSize", "only square boards are supported")
        empty, stones = Position.empty(self._size), list_of(self._stone)
        start = fields.take("initialStones", lambda given: empty.with_setup(stones(given)), empty)
        self._moves = fields.take("moves", stones)
        first = self._moves[0][0] if self._moves else WHITE if apparent_handicap(start) else BLACK
        self._start = start.with_turn(fields.take("initialPlayer", _color, first))

    def _read_terms(self, fields: Fields) -> None:
        name_or_object = of_type(str | dict, "a name or an object")
        rules = fields.take("rules", lambda given: parse_rules(name_or_object(given)))
        bonus = "whiteHandicapBonus"
        self._rules = fields.take(bonus, lambda given: changed(rules, {bonus: given}), rules)
        usual = 7.5 if rules.scoring == "area" else 6.5
        self._komi = fields.take("komi", number(-MAX_KOMI, MAX_KOMI), usual)

    def _read_turns(self, fields: Fields) -> None:
        last = len(self._moves)
        self.situation(last)
        turns = fields.take("analyzeTurns", list_of(integer(0, last)), [last])
        if not turns:
            raise FieldError("analyzeTurns", "expected at least one turn")
        alike = [fields.take("priority", _priority, 0)] * len(turns)
        priorities = fields.take("priorities", list_of(_priority), alike)
        if len(priorities) != len(turns):
            raise FieldError("priorities", "expected one for each of analyzeTurns")
        self.priorities = dict(sorted(zip(turns, priorities, strict=True)))  # by turn

    def _override(self, given: Any) -> None:
        fields = Fields(given)
        visits = fields.take("maxVisits", _count, self.visits)
        self.visits = min(visits, fields.take("maxPlayouts", _count, visits))
        self.seconds = fields.take("maxTime", number(0, LONGEST), self.seconds)
        self.viewer = fields.take("reportAnalysisWinratesAs", _viewer, self.viewer)
        self._warn_of_unread(fields, "overrideSettings")

    def _warn_of_unread(self, fields: Fields, within: str = "") -> None:
        for name, value in fields.unread.items():
            if value or name not in OFF_BY_DEFAULT:
                self.warnings.append(
                    (within or name, f"{quoted(name)} is unsupported, and ignored")
                )

    def _ban(self, given: Any, allows: bool) -> Ban:
        fields = Fields(given)
        color, moves = fields.take("player", _color), fields.take("moves", list_of(self._point))
        if fields.take("untilDepth", _count) > 1:
            field = "allowMoves" if allows else "avoidMoves"
            self.warnings.append(
                (field, "untilDepth counts as 1: only the first move is restricted")
            )
        return Ban(color, moves, allows)

    def _stone(self, given: Any) -> tuple[int, int]:
        if not isinstance(given, list) or len(given) != 2:
            raise expected("a player and a location", given)
        return _color(given[0]), self._point(given[1])

    def _point(self, given: Any) -> int:
        match = re.fullmatch(r"\( *([0-9]{1,2}) *, *([0-9]{1,2}) *\)", text(given))
        if match and max(x := int(match[1]), y := int(match[2])) < self._size:
            return point_at(x, self._size - 1 - y)
        return parse_vertex(given, self._size)
