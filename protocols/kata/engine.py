"""The analysis engine: it answers actions at once, and searches the waiting turns one by one."""

from __future__ import annotations

import heapq
import itertools
import json
import math
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from importlib.metadata import version
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from ...engine.errors import InputError, quoted
from ...engine.games import GO
from ...engine.go.rules.points import BLACK
from ...engine.go.rules.rule_sets import RECORD_RULES
from ...engine.player import Arrays, SearcherMaker
from ...engine.search.budget import Budget
from ...engine.search.settings import Settings
from ..loading import start_player
from ..stdio import TOO_LONG, Line, Stdio
from .bans import root_moves
from .fields import FieldError, Fields, integer, list_of, text
from .figures import Figures
from .query import Query

if TYPE_CHECKING:
    from ...engine.go.convnet.player import ConvnetPlayer

PROTOCOL_VERSION = "1.16.4"  # KataGo's, by which clients tell what they may ask for
MOST_TURNS = 100_000  # waiting at once
_END = Line(b"", 0.0, False)


class Job(NamedTuple):
    rank: tuple[bool, int, int]  # the least goes first: endless or not, -priority, arrival
    query: Query
    turn: int

    def heading(self, is_during_search: bool = False) -> dict[str, Any]:
        return {"id": self.query.id, "isDuringSearch": is_during_search, "turnNumber": self.turn}


def _finite(digits: str) -> float:
    if not math.isfinite(number := float(digits)):
        raise ValueError(f"{quoted(digits)} is not a finite number")
    return number


def _parse(line: Line) -> Any:
    if line.is_too_long:
        raise InputError(TOO_LONG)
    try:
        return json.loads(line.text.decode(), parse_float=_finite, parse_constant=_finite)
    except ValueError as error:
        raise InputError(f"not valid JSON in UTF-8: {error}") from error


class AnalysisEngine:
    def __init__(self, network: Arrays, settings: Settings, make_searcher: SearcherMaker) -> None:
        self._network, self._settings = network, settings
        self._stdio = Stdio[Line](lambda line: line if line.text.strip() else None, _END)
        # A client may write all of its queries before it reads, so a full pipe must not stop us.
        self._writer = ThreadPoolExecutor(1, "write")
        self._written = self._writer.submit(lambda: None)  # the latest line
        self._pending = start_player(GO, network, settings, make_searcher)
        self._jobs: list[Job] = []  # a heap
        self._arrivals = itertools.count()
        self._running: Job | None = None  # until it is terminated
        self._has_ended = self._must_clear = False

    def serve(self) -> None:
        """Answer until the input has ended and every turn is done, or the client has gone."""
        while (self._jobs or not self._has_ended) and not self._listen():
            if self._jobs:
                if self._pending.is_ready(0.05):
                    self._analyze(heapq.heappop(self._jobs))
            elif not self._has_ended:
                self._receive(self._stdio.next())
        self._written.result()

    def _listen(self) -> bool:
        """Deal with the lines that have come, and say whether the client has gone."""
        for _ in self._stdio.waiting():
            self._receive(self._stdio.next())
        if self._written.done():
            self._written.result()  # which raises if the pipe is broken
        return self._stdio.is_abandoned(quits=lambda _: False, searches=lambda _: True)

    def _receive(self, line: Line) -> None:
        if line is _END:
            self._has_ended = True
            return
        about: dict[str, str] = {}
        try:
            fields = Fields(given := _parse(line))
            about["id"] = fields.take("id", text)
            if "action" in given:
                self._send(given | self._act(fields.take("action", text), fields))
            else:
                self._enqueue(Query(about["id"], fields, self._settings))
        except FieldError as error:
            self._send({"error": str(error), "field": error.field, **about})
        except InputError as error:
            self._send({"error": str(error), **about})
        except RecursionError:
            self._send({"error": "the JSON is nested too deeply", **about})

    def _act(self, action: str, fields: Fields) -> dict[str, Any]:
        """Return what the reply adds to the request."""
        if action == "query_version":
            engine = f"Sakiyomi {version('sakiyomi')}"
            return {"version": PROTOCOL_VERSION, "git_hash": "<omitted>", "engine": engine}
        if action == "query_models":
            return {"models": [described_network(self._network)]}
        if action == "clear_cache":
            self._must_clear = True  # before the next search, as this may be in the middle of one
        elif action in ("terminate", "terminate_all"):
            id = fields.take("terminateId", text) if action == "terminate" else None
            self._terminate(id, fields.take("turnNumbers", list_of(integer(0, 1 << 31)), None))
        else:
            raise FieldError("action", f"unknown action {quoted(action)}")
        return {}

    def _enqueue(self, query: Query) -> None:
        if len(self._jobs) + len(query.priorities) > MOST_TURNS:
            raise FieldError("analyzeTurns", f"at most {MOST_TURNS} turns may be waiting")
        for field, message in dict.fromkeys(query.warnings):
            self._send({"warning": message, "field": field, "id": query.id})
        for turn, priority in query.priorities.items():
            rank = query.is_endless, -priority, next(self._arrivals)
            heapq.heappush(self._jobs, Job(rank, query, turn))

    def _terminate(self, id: str | None, turns: list[int] | None) -> None:
        def is_meant(job: Job) -> bool:
            return id in (None, job.query.id) and (turns is None or job.turn in turns)

        if self._running and is_meant(self._running):
            self._running = None
        for job in sorted(filter(is_meant, self._jobs)):
            self._send(job.heading() | {"noResults": True})
        self._jobs = [job for job in self._jobs if not is_meant(job)]
        heapq.heapify(self._jobs)

    def _analyze(self, job: Job) -> None:
        player = cast("ConvnetPlayer", self._pending.get(self._settings))
        query, situation = job.query, job.query.situation(job.turn)
        due, gives_way = time.perf_counter() + query.interval, False

        def interrupted() -> bool:
            nonlocal due, gives_way
            if time.perf_counter() >= due and self._written.done():
                self._send(job.heading(True) | _results(player, query, is_final=False))
                due = time.perf_counter() + query.interval
            is_gone = self._listen()
            gives_way = query.is_endless and bool(self._jobs) and self._jobs[0].rank < job.rank
            return is_gone or gives_way or self._running is None

        if self._must_clear:
            player.reseed(self._settings["seed"])
        self._running, self._must_clear = job, False
        player.forget()  # so that a turn gets the visits that were asked for
        only, playouts = root_moves(situation, query.bans), query.visits - 1  # the root has one
        if only and playouts:
            player.analyze(situation, Budget(playouts, query.seconds), interrupted, only=only)
        else:
            player.load(situation)
        if gives_way and self._running:
            heapq.heappush(self._jobs, job)
        else:
            self._send(job.heading() | _results(player, query, is_final=True))
        self._running = None

    def _send(self, message: dict[str, Any]) -> None:
        line = json.dumps(message, separators=(",", ":")).encode() + b"\n"
        self._written = self._writer.submit(self._stdio.write, line)


def described_network(network: Arrays) -> dict[str, Any]:
    name = str(network["name"])
    return {
        "name": name,
        "internalName": name,
        "maxBatchSize": 1,
        "usesHumanSLProfile": False,
        "version": int(network["version"]),
        "usingFP16": "false",
    }


def _results(player: ConvnetPlayer, query: Query, is_final: bool) -> dict[str, Any]:
    situation = player.outputs.situation
    position, mover = situation.position, situation.position.to_move
    figures = Figures(player.outputs, query.viewer or mover)
    moves = [move for move in player.candidates() if move.visits]
    infos = [
        figures.move(replace(move, line=move.line[: query.line_length]), order)
        for order, move in enumerate(moves)
    ]
    root = figures.root(moves) | {"currentPlayer": "B" if mover == BLACK else "W"}
    results = {"moveInfos": infos, "rootInfo": root}
    if query.wants_ownership:
        results["ownership"] = figures.ownership(player.ownership())
    if query.wants_policy:
        results["policy"] = figures.policy()
    if query.wants_moves_ownership and is_final:
        for move, info in zip(moves, infos, strict=True):
            # This drops the tree, but the network's outputs are in the cache.
            player.load(replace(situation, position=position.play(mover, move.move, RECORD_RULES)))
            info["ownership"] = figures.ownership(player.outputs.ownership)
    return results
