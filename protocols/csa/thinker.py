"""A USI engine that thinks while the caller watches the socket. One that fails is started again."""

import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from ...engine.errors import InputError
from ...engine.shogi.rules.position import Position
from ...engine.shogi.rules.sfen import write_position
from ..process.process import EngineFailure
from ..usi.client import Reply, UsiClient, go_line, make_reply

STOP_SECONDS = 2.0  # an engine that takes longer to obey `stop` is hung
KEPT_INFOS = 1000


class Thinker:
    """Nothing here waits, but for `get_ready`. An answer that is no longer wanted is dropped."""

    def __init__(
        self, command: Sequence[str], options: Mapping[str, str], say: Callable[[str], None]
    ) -> None:
        self._command, self._options, self._say = command, options, say
        self._starter = ThreadPoolExecutor(1)
        self._infos = deque[str](maxlen=KEPT_INFOS)
        self._client: UsiClient | None = None
        self._starting: Future[object] | None = None
        self._request: tuple[Position, Callable[[], str]] | None = None  # not yet sent
        self._is_searching = False
        self._stopped_at: float | None = None  # when an unwanted search was told to stop
        self.expected = ""  # the reply that came with the last answer
        self.max_moves = 0  # the game's limit, of which `get_ready` tells the engine

    def get_ready(self) -> None:
        """Wait until the engine is idle and ready for a game, or raise InputError."""
        self.abandon()
        while self._starting or self._is_searching:
            self.answer()
            time.sleep(0.005)
        if self._client and self._client.process.healthy:
            with suppress(EngineFailure):
                return self._client.new_game(self.max_moves)
        self._start(self._launch())

    def _launch(self) -> UsiClient:
        if self._client:
            self._client.process.kill()
        self._client, self._is_searching = UsiClient(self._command, self._options), False
        return self._client

    def _start(self, client: UsiClient) -> None:
        try:
            client.__enter__().new_game(self.max_moves)
        except EngineFailure as failure:
            raise client.unusable(failure) from failure

    def think(self, position: Position, words: Callable[[], str]) -> None:
        """Begin as soon as the engine is free. `words` follow `go`, and are asked for then."""
        self.abandon()
        self._request = position, words
        self._infos.clear()

    @property
    def is_at_work(self) -> bool:
        """Whether it is searching for the latest request."""
        return self._is_searching and self._stopped_at is None

    def hit(self, words: Callable[[], str]) -> None:
        """The pondered move was played. `words` serve if the engine has to begin again."""
        self._request = self._request and (self._request[0], words)
        self.tell("ponderhit")

    def tell(self, line: str) -> None:
        if self._client and not self._starting:
            self._client.process.send(line)

    def abandon(self) -> None:
        self._request = None
        if self.is_at_work:
            self._stopped_at = time.perf_counter()
            self.tell("stop")

    def so_far(self) -> Reply:
        """Return the best move that its `info` lines have shown, or one without a move."""
        reply = make_reply("", self._infos)
        return make_reply("".join(reply.pv[:1]), self._infos)

    def answer(self) -> Reply | None:
        """Move things along, and return the answer to the latest request once it has come."""
        try:
            return self._advance()
        except (EngineFailure, InputError) as failure:
            self._say(f"The engine failed: {failure}")
            was_starting, self._starting, self._is_searching = self._starting, None, False
            if self._client:
                self._client.process.kill()
            if not was_starting:
                with suppress(InputError):
                    self._starting = self._starter.submit(self._start, self._launch())
            return None

    def _advance(self) -> Reply | None:
        if self._starting and self._starting.done():
            self._starting.result()
            self._starting = None
        if self._starting or not self._client or not (self._is_searching or self._request):
            return None
        if self._is_searching:
            return self._read(self._client)
        if self._request and not self._client.process.is_killed:
            position, words = self._request
            self._is_searching, self._stopped_at = True, None
            self._client.process.discard_output()
            self.tell(f"position {write_position(position)}")
            self.tell(go_line(words()))
        return None

    def _read(self, client: UsiClient) -> Reply | None:
        while (line := client.process.poll_line()) is not None:
            words = line.split()
            if words[:1] == ["info"] and self.is_at_work:
                self._infos.append(line)
            elif words[:1] == ["bestmove"]:
                is_wanted, self._is_searching = self.is_at_work, False
                if not is_wanted:
                    return self._advance()
                self._request, self.expected = None, "".join(words[3:4])
                return make_reply("".join(words[1:2]), self._infos)
        if self._stopped_at and time.perf_counter() - self._stopped_at > STOP_SECONDS:
            raise EngineFailure("it did not obey `stop`")
        return None

    def close(self) -> None:
        if self._client:
            self._client.close()
        self._starter.shutdown()
