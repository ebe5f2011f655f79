"""KataGo's commands: those that any Go player can answer, and those that need a network."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

from ...engine.errors import InputError, quoted
from ...engine.go.rules.points import WHITE
from ...engine.go.rules.rule_sets import Rules, rules_for
from ...engine.search.machine import available_cores
from ..kata.engine import described_network
from ..kata.figures import Figures, no_result
from ..kata.rules import changed, parse_rules, spelled
from .arguments import pairs, parse_color, parse_float
from .channel import Channel
from .go import GoSession
from .leela import Reporter
from .search_commands import SearchCommands
from .server import command

if TYPE_CHECKING:
    from ...engine.go.convnet.outputs import Outputs
    from ...engine.go.convnet.player import ConvnetPlayer
    from ...engine.search.candidates import Candidate

MAX_EXCESS_POINTS = 2.0  # Sabaki graphs the highest lead too
SYMMETRIES = tuple("01234567")
# KataGo's limits, as our settings and the value by which it means "unlimited".
LIMITS = {
    "maxVisits": ("playouts", 1 << 50),
    "maxPlayouts": ("playouts", 1 << 50),
    "maxTime": ("seconds", 1e20),
}
ALWAYS_ZERO = ("playoutDoublingAdvantage", "analysisWideRootNoise")  # LizzieYzy asks for them
PARAMS = (*LIMITS, "numSearchThreads", *ALWAYS_ZERO)


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


class KataCommands:
    def __init__(self, session: GoSession) -> None:
        self._session = session

    def _rules(self) -> Rules:
        """While none are named, these are the ones that our own moves keep to."""
        session = self._session
        return rules_for("auto", session.komi) if session.rules.is_guess else session.rules

    @command("kata-get-rules")
    def get_rules(self) -> str:
        return _compact(spelled(self._rules()))

    @command("kata-set-rules")
    def set_rules(self, rules: str, *more: str) -> None:
        self._session.set_rules(parse_rules(" ".join([rules, *more])))

    @command("kata-set-rule")
    def set_rule(self, rule: str, value: str) -> None:
        self._session.set_rules(changed(self._rules(), {rule: value}))

    @command("kata-list-params")
    def list_params(self) -> str:
        return " ".join(PARAMS)

    @command("kata-get-param")
    def get_param(self, name: str) -> str:
        settings = self._session.settings
        if _known(name) in LIMITS:
            setting, unlimited = LIMITS[name]
            return str(settings[setting] or unlimited)
        return "0.0" if name in ALWAYS_ZERO else str(settings["threads"] or available_cores())

    @command("kata-set-param")
    def set_param(self, name: str, value: str) -> None:
        number = parse_float(value, _known(name), -1e20, 1e20)
        if name in LIMITS:
            setting, unlimited = LIMITS[name]
            self._session.change_setting(setting, "none" if number >= unlimited else value)
        elif name not in ALWAYS_ZERO:
            self._session.change_setting("threads", value)
        elif number:
            raise InputError(f"unsupported: {name} can only be 0")

    @command("set_position")
    def set_position(self, *stones: str) -> None:
        session = self._session
        placed = [
            (parse_color(c), session.parse_move(v)) for c, v in pairs(stones, "color and vertex")
        ]
        if len({point for _, point in placed}) < len(placed):
            raise InputError("illegal setup: a vertex is named twice")
        session.position = session.start_position(session.position.size).with_setup(placed)

    @command("clear_cache")
    def clear_cache(self) -> None:
        if self._session.pending.is_ready():
            self._session.player.reseed(self._session.settings["seed"])

    @command("stop")
    def stop(self) -> None:
        self._session.stop_pondering()


def _known(param: str) -> str:
    if param not in PARAMS:
        raise InputError(f"unsupported parameter {quoted(param)}; they are {', '.join(PARAMS)}")
    return param


class NetworkCommands:
    def __init__(self, session: GoSession, search: SearchCommands, channel: Channel) -> None:
        self._session, self._search, self._channel = session, search, channel

    @command("kata-analyze")
    def analyze(self, *options: str) -> None:
        self._search.analyze(KataReporter(self._session, self._channel, options))

    @command("kata-genmove_analyze")
    def genmove_analyze(self, *options: str) -> str:
        return self._search.generate_aloud(KataReporter(self._session, self._channel, options))

    @command("kata-get-models")
    def get_models(self) -> str:
        return _compact([described_network(self._session.weights)])

    @command("kata-raw-nn")
    def raw_nn(self, symmetry: str, optimism: str | None = None) -> str:
        if symmetry.lower() not in ("all", *SYMMETRIES):
            raise InputError(f"syntax error: a symmetry is 0 to 7 or all, not {quoted(symmetry)}")
        share = None if optimism is None else parse_float(optimism, "optimism", 0, 1)
        session = self._session
        situation = session.situation(session.position.to_move)
        player = cast("ConvnetPlayer", session.player)
        return "\n".join(
            f"symmetry {each}\n{_raw_text(player.raw(situation, int(each), share))}"
            for each in ([symmetry] if symmetry in SYMMETRIES else SYMMETRIES)
        )


def _words(value: Any) -> str:
    """A float always has a point, by which some versions of Sabaki tell the dialects apart."""
    if isinstance(value, dict):
        return " ".join(f"{key} {_words(each)}" for key, each in value.items())
    if isinstance(value, list):
        return " ".join(map(_words, value))
    return f"{value:.6f}" if isinstance(value, float) else str(value)


def _raw_text(outputs: Outputs) -> str:
    position, figures = outputs.situation.position, Figures(outputs, WHITE)
    size, step = position.size, 1 if position.to_move == WHITE else -1
    win, loss = (outputs["win"], outputs["loss"])[::step]
    ends = max(win + loss, 1e-30)  # a game with no result scores 0, which `score` allows for
    time_left, result_error, score_error = outputs.uncertainties() or (-1.0, -1.0, -1.0)
    *policy, passing = ["NAN" if share < 0 else share for share in figures.policy()]
    numbers = {
        "whiteWin": win,
        "whiteLoss": loss,
        "noResult": no_result(outputs),
        "whiteLead": step * outputs["lead"],
        "whiteScoreSelfplay": step * outputs["score"],
        "whiteScoreSelfplaySq": outputs["score"] ** 2 / ends + outputs["deviation"] ** 2 * ends,
        "varTimeLeft": time_left,
        "shorttermWinlossError": result_error,
        "shorttermScoreError": score_error,
    }

    def rows(cells: list[Any]) -> list[list[Any]]:
        return [cells[at : at + size] for at in range(0, size**2, size)]

    lines = [*map(list, numbers.items()), "policy", *rows(policy), ["policyPass", passing]]
    lines += ["whiteOwnership", *rows(figures.ownership(outputs.ownership))]
    return "\n".join(map(_words, lines))


class KataReporter(Reporter):
    # We have only the first two. Front ends ask for the others unprompted, and do without them.
    flags = (
        "rootinfo", "ownership",
        "ownershipstdev", "movesownership", "movesownershipstdev", "pvvisits", "pvedgevisits",
    )  # fmt: skip

    def _capped(self, move: Candidate, best: Candidate) -> Candidate:
        if move.lead is not None and best.lead is not None:
            move = replace(move, lead=min(move.lead, best.lead + MAX_EXCESS_POINTS))
        return super()._capped(move, best)

    def _line(self, moves: list[Candidate], found: list[Candidate]) -> str:
        player = cast("ConvnetPlayer", self._session.player)
        figures = Figures(player.outputs, self.options.color)
        parts: list[Any] = [["info", figures.move(move, order)] for order, move in enumerate(moves)]
        if self.options.flags.get("rootinfo"):
            parts.append(["rootInfo", figures.root(found)])
        if self.options.flags.get("ownership"):
            parts.append(["ownership", figures.ownership(player.ownership())])
        return _words(parts)
