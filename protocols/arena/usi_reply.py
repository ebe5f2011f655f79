"""What a USI engine says about a search: its `info` lines and `bestmove`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

UNCOUNTED_MATE = 999  # stands for the plies of `score mate +` and `score mate -`

_SCORE = re.compile(r" score (?:cp ([+-]?[0-9]{1,18})|mate ([+-]?[0-9]{1,9}|[+-])) ")
_SIDELINE = re.compile(r" (?:lowerbound|upperbound|multipv (?![01] ))")
_NODES = re.compile(r" nodes ([0-9]{1,19}) ")
_PV = re.compile(r" pv((?: (?:[1-9][a-i]|[A-Z]\*)[1-9][a-i]\+?(?= ))*)")


@dataclass(frozen=True)
class Reply:
    """Scores are the mover's, from the last line that gave the best move an exact one."""

    move: str  # unchecked; may be "resign" or "win"
    score: int | None = None  # centipawns
    mate: int | None = None  # plies; 0 or less if the mover is mated
    pv: tuple[str, ...] = ()
    nodes: int | None = None
    seconds: float = 0.0


def make_reply(move: str, infos: Sequence[str], seconds: float) -> Reply:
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
    return Reply(move, _int(cp), _int(mate), tuple(pv.split()), _int(nodes and nodes[1]), seconds)


def _int(text: str | None) -> int | None:
    return None if text is None else int(text)
