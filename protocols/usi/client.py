"""The controller's end of USI: the commands, the clocks, and what an engine says of a search."""

import re
import shlex
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from ...engine.errors import InputError, quoted
from ...engine.search.clock import Clock, TimeControl
from ..process.process import EngineFailure, EngineProcess
from .options import undeclared

UNCOUNTED_MATE = 999  # stands for the plies of `score mate +` and `score mate -`

_SCORE = re.compile(r" score (?:cp ([+-]?[0-9]{1,18})|mate ([+-]?[0-9]{1,9}|[+-])) ")
_SIDELINE = re.compile(r" (?:lowerbound|upperbound|multipv (?![01] ))")
_NODES = re.compile(r" nodes ([0-9]{1,19}) ")
_PV = re.compile(r" pv((?: (?:[1-9][a-i]|[A-Z]\*)[1-9][a-i]\+?(?= ))*)")

_NAME = re.compile(r"\s*id\s+name\s+(.*\S)")
_OPTION = re.compile(r"\s*option\s+name\s+(\S.{0,200}?)\s+type\s+(\w+)")


@dataclass(frozen=True)
class Reply:
    """Scores are the mover's, from the last line that gave the best move an exact one."""

    move: str  # unchecked; may be "resign" or "win"
    score: int | None = None  # centipawns
    mate: int | None = None  # plies; 0 or less if the mover is mated
    pv: tuple[str, ...] = ()
    nodes: int | None = None


def make_reply(move: str, infos: Sequence[str]) -> Reply:
    score = nodes = None
    pv = ""
    for info in reversed(infos):  # so that a talkative engine's clock pays for few of its lines
        line = f" {' '.join(info.split())} ".partition(" string ")[0] + " "
        nodes = nodes or _NODES.search(line)
        if not score and not _SIDELINE.search(line):
            score = _SCORE.search(line)
            pv = pv or (found[1] if (found := _PV.search(line)) else "")
        if score and nodes:
            break
    cp, mate = score.groups() if score else (None, None)
    if mate in ("+", "-"):
        mate += str(UNCOUNTED_MATE)
    return Reply(move, _int(cp), _int(mate), tuple(pv.split()), _int(nodes and nodes[1]))


def _int(text: str | None) -> int | None:
    return None if text is None else int(text)


def check_line(text: str, what: str) -> None:
    """Refuse a user's text that would not reach an engine as one line."""
    if re.search(r"[\0-\x1f]", text):
        raise InputError(f"{what} {quoted(text)} has a line break or a control character")


def check_go(go: str) -> None:
    check_line(go, "the command")
    if endless := {"infinite", "ponder", "mate"}.intersection(go.split()):
        raise InputError(f"`go {min(endless)}` would never be answered by a move")


class UsiClient:
    """A started engine. Its methods raise EngineFailure after ending it.

    `with` shakes hands, closes the engine afterwards, and turns a failure into an InputError.
    """

    def __init__(
        self, command: Sequence[str], options: Mapping[str, str] = {}, timeout: float = 180
    ) -> None:
        self.process = EngineProcess(command)
        self.timeout = timeout
        self.name = Path(command[0]).stem  # until it gives its own
        self._command, self._options = command, options
        self._max_moves: int | None = None  # what it was last told, if it may be told

    def __enter__(self) -> Self:
        try:
            self.greet(self._options)
        except BaseException as error:
            self.process.kill()
            if isinstance(error, EngineFailure | InputError):
                raise self.unusable(error) from error
            raise
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        self.close()
        if isinstance(error, EngineFailure):
            raise self.unusable(error) from error

    def unusable(self, cause: Exception) -> InputError:
        command = shlex.join(map(str, self._command))
        return InputError(f"cannot use {quoted(command, 200)}: {cause}")

    def greet(self, options: Mapping[str, str]) -> str:
        """Shake hands, set the options, wait until it is ready, and return its name."""
        declared = {}
        for line in self._ask("usi", "usiok", self.timeout):
            if name := _NAME.match(line):
                self.name = name[1]
            elif option := _OPTION.match(line):
                declared[option[1].lower()] = option[1], option[2]
        for name, value in options.items():
            self.process.send(_setoption(name, value, undeclared(self.name) | declared))
        if "maxmovestodraw" in declared.keys() - map(str.lower, options):
            self._max_moves = 0
        self._ask("isready", "readyok", self.timeout)
        return self.name

    def new_game(self, max_moves: int = 0) -> None:
        """An engine is told the move limit if it has the usual option, and the user left that."""
        if self._max_moves not in (None, max_moves):
            self._max_moves = max_moves
            self.process.send(f"setoption name MaxMovesToDraw value {max_moves}")
        self._ask("isready", "readyok", self.timeout)
        self.process.send("usinewgame")

    def search(self, position_text: str, go: str, timeout: float) -> Reply:
        """`position_text` is what follows `position`. `go` may leave out its first word."""
        self.process.discard_output()
        self.process.send(f"position {position_text}")
        *lines, last = self._ask(go_line(go), "bestmove", timeout)
        infos = [line for line in lines if line.lstrip().startswith("info")]
        return make_reply("".join(last.split()[1:2]), infos)

    def game_over(self, verdict: str) -> None:
        """Say `win`, `lose` or `draw`."""
        self.process.send(f"gameover {verdict}")

    def close(self) -> None:
        self.process.quit()

    def _ask(self, command: str, last_word: str, timeout: float) -> list[str]:
        """Return the lines up to and with the one that starts with `last_word`."""
        deadline, lines = time.monotonic() + timeout, list[str]()
        self.process.send(command)
        try:
            while not lines or lines[-1].split(maxsplit=1)[:1] != [last_word]:
                lines.append(self.process.read_line(deadline))
        except EngineFailure as failure:
            raise failure.at(command) from None
        return lines


def go_line(text: str) -> str:
    words = text.split()
    # The space stays after a bare `go`, which gpsusi does not know without it.
    return "go " + " ".join(words[1:] if words[:1] == ["go"] else words)


def _setoption(name: str, value: str, declared: Mapping[str, tuple[str, str]]) -> str:
    """Engines pass over an unknown option in silence, so a misspelt one is refused here."""
    check_line(f"{name}={value}", "the option")
    if name.lower() not in declared and not name.startswith("USI_"):
        known = ", ".join(spelling for spelling, _ in declared.values()) or "none"
        raise InputError(f"it has no option {quoted(name)}; it has {quoted(known, 500)}")
    name, kind = declared.get(name.lower(), (name, ""))
    return f"setoption name {name}" + ("" if kind == "button" else f" value {value or '<empty>'}")


def as_refereed(control: TimeControl) -> TimeControl:
    """In USI and CSA a move may spend its own increment, so the clock runs one increment ahead."""
    return replace(control, main=control.main + control.increment)


def clock_words(black: Clock, white: Clock) -> str:
    """Return the words after `go`, for clocks that were started `as_refereed`."""
    increment, period = black.control.increment, black.control.period
    times = f"btime {_ms(black.main - increment)} wtime {_ms(white.main - increment)}"
    if increment:
        return f"{times} binc {_ms(increment)} winc {_ms(increment)}"
    return f"{times} byoyomi {_ms(period)}"


def _ms(seconds: float) -> int:
    return max(int(round(seconds * 1000, 3)), 0)  # down, but not for a float's last digit
