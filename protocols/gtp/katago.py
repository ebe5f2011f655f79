"""KataGo: its settings for fair runs, and timing its search."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from ...engine.errors import InputError
from ...engine.go.rules.points import COLOR_NAMES, vertex
from ...engine.go.rules.situation import Situation
from ..process.process import EngineFailure
from .client import GtpClient, GtpError

# One thread and no pondering. With no `logDir` or `logFile`, it writes no log.
_CONFIG = """\
rules = chinese
numSearchThreads = 1
numEigenThreadsPerModel = 1
ponderingEnabled = false
lagBuffer = 0
logAllGTPCommunication = false
logSearchInfo = false
"""


@contextmanager
def fair_katago(
    program: str, network: Path, seconds: float | None, playouts: int | None
) -> Iterator[GtpClient]:
    """Start KataGo with these limits on a search. Within the block, its failure is InputError."""
    limits = {"maxTime": seconds, "maxPlayouts": playouts}
    with TemporaryDirectory() as folder:
        config = Path(folder, "gtp.cfg")
        config.write_text(_CONFIG + "".join(f"{k} = {v}\n" for k, v in limits.items() if v))
        command = [program, "gtp", "-model", str(network.absolute()), "-config", str(config)]
        try:
            with GtpClient(command) as client:
                client.ask("name")
                yield client
        except (GtpError, EngineFailure) as error:
            raise InputError(f"KataGo: {error}") from error


def fresh_rate(katago: GtpClient, situation: Situation) -> float:
    """Return the visits a second in a search that starts with no tree and no cache."""
    position = situation.position
    setup = f"boardsize {position.size}", "clear_board", f"komi {situation.komi:g}"
    plays = (f"play {COLOR_NAMES[color]} {vertex(point)}" for color, point in position.moves())
    for line in (*setup, *plays, "clear_cache"):
        katago.ask(line)
    command = f"kata-search_analyze {COLOR_NAMES[position.to_move]} maxmoves 1 rootInfo true"
    started = perf_counter()
    reply = katago.ask(command, timeout=10**6)
    seconds = perf_counter() - started
    if not (visits := re.findall(r"rootInfo visits ([1-9][0-9]*)", reply)):
        raise InputError("KataGo reported no visits; give it a longer search")
    return int(visits[-1]) / seconds
