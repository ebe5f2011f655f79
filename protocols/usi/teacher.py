"""Labelling shogi positions with the scores of any USI engine."""

import re
import time
from collections import deque
from collections.abc import Generator, Iterable, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from itertools import cycle, islice
from typing import TypeAlias

from ...engine.errors import InputError, quoted
from ..process.process import EngineFailure
from .client import UsiClient, check_go, check_line

QUERY_BATCH, SEARCH_BATCH = 500, 8
MATE_SCORE = 25_000  # some engines give a mate as centipawns near 30,000

Labels: TypeAlias = list[int | None]

# gpsusi's: Black's score, the worth of a pawn on the same scale, and terms of no use here.
_GPS_ANSWER = re.compile(r"\s*answer eval (-?[0-9]{1,18}) ([1-9][0-9]{0,17})\b")
_LONE_NUMBER = re.compile(r"[^0-9]*?([+-]?[0-9]{1,18})[^0-9]*")


def label_positions(
    command: Sequence[str],
    options: Mapping[str, str],
    sfens: Iterable[str],
    ask: str,
    engines: int = 1,
    timeout: float = 180,
) -> Generator[int | None, None, None]:
    """Yield the mover's centipawns for each position in order; None for a mate or no score.

    `ask` is a `go` line, or a query whose answer is gpsusi's or holds just the mover's score.
    `timeout` is the wait for any one answer. `sfens` is read a few batches ahead.
    """
    is_search = ask.split()[:1] == ["go"]
    if is_search:
        check_go(ask)
    else:
        check_line(ask, "the query")
    label, size = (_search, SEARCH_BATCH) if is_search else (_query, QUERY_BATCH)
    pending, unread = deque[Future[Labels]](), iter(sfens)
    with ExitStack() as stack:
        workers = [
            _open_worker(stack, UsiClient(command, options, timeout)) for _ in range(engines)
        ]
        for client, thread in cycle(workers):
            if not (batch := list(islice(unread, size))):
                break
            pending.append(thread.submit(label, client, batch, ask))
            if len(pending) > 2 * engines:  # each has its next batch while the caller is busy
                yield from pending.popleft().result()
        while pending:
            yield from pending.popleft().result()


def _open_worker(stack: ExitStack, client: UsiClient) -> tuple[UsiClient, ThreadPoolExecutor]:
    """Give an engine its own thread. Closing the engine first frees a thread that awaits it."""
    thread = ThreadPoolExecutor(1)
    stack.callback(thread.shutdown, cancel_futures=True)
    stack.enter_context(client).new_game()
    return client, thread


def _search(client: UsiClient, sfens: list[str], ask: str) -> Labels:
    """Ask one at a time: USI does not say what a command does in the middle of a search."""
    labels: Labels = []
    for sfen in sfens:
        try:
            labels.append(_unless_mate(client.search(f"sfen {sfen}", ask, client.timeout).score))
        except EngineFailure as failure:
            raise _failed(client, sfen, failure) from failure
    return labels


def _query(client: UsiClient, sfens: list[str], ask: str) -> Labels:
    client.process.send("\n".join(f"position sfen {sfen}\n{ask}" for sfen in sfens))
    labels: Labels = []
    for sfen in sfens:
        try:
            labels.append(_unless_mate(_score(_read_answer(client), sfen)))
        except EngineFailure as failure:
            raise _failed(client, sfen, failure.at(ask)) from failure
        except InputError as error:
            client.process.kill()  # its later answers would be taken for the next batch's
            raise _failed(client, sfen, error) from error
    return labels


def _read_answer(client: UsiClient) -> str:
    deadline = time.monotonic() + client.timeout
    while not (line := client.process.read_line(deadline).strip()) or line.startswith("info "):
        pass
    return line


def _score(answer: str, sfen: str) -> int:
    if gps := _GPS_ANSWER.match(answer):
        return round((-100 if sfen.split()[1] == "w" else 100) * int(gps[1]) / int(gps[2]))
    if number := _LONE_NUMBER.fullmatch(answer[:1000]):
        return int(number[1])
    raise InputError(f"it answered {quoted(answer, 80)}, not one whole number")


def _unless_mate(score: int | None) -> int | None:
    return score if score is not None and abs(score) < MATE_SCORE else None


def _failed(client: UsiClient, sfen: str, cause: Exception) -> InputError:
    return client.unusable(InputError(f"{cause}, in the position {quoted(sfen, 150)}"))
