"""The wire recordings of the official server, and links that play them back."""

import json
import lzma
from collections import deque
from functools import cache

from sakiyomi.protocols.uecda.link import LinkLost
from sakiyomi.protocols.uecda.tables import NUMBER, TABLE
from support.outside import shared

RECORDINGS = ("strong", "corner", "rare", "stall")


def table(cells):
    """Return the bytes of a table with these rows, columns and values."""
    values = [0] * 120
    for row, column, value in cells:
        values[15 * row + column] = value
    return TABLE.pack(*values)


@cache
def recording(name):
    """Return each game's messages, the handshake left out, as (player, sender, kind, bytes)."""
    games, known = {}, {}
    with lzma.open(shared(f"data/daifugo/wire-{name}.jsonl.xz"), "rt") as file:
        for line in list(file)[11:]:
            head, _, text = line.partition(',"v":')
            if text not in known:
                value = json.loads(text.rstrip()[:-1])
                known[text] = NUMBER.pack(value) if isinstance(value, int) else table(value)
            head = json.loads(head + "}")
            games.setdefault(head["g"], []).append(
                (head["p"], head["from"], head["k"], known[text])
            )
    return list(games.values())


def sent_by(sender, player, messages):
    return [data for p, origin, _, data in messages if (p, origin) == (player, sender)]


class Playback:
    """A link that reads from a list of messages, and keeps what it is sent."""

    def __init__(self, messages):
        self.waiting, self.sent = deque(messages), []

    def read_table(self):
        if not self.waiting:
            raise LinkLost("the connection was closed")
        return self.waiting.popleft()

    def read_number(self):
        return NUMBER.unpack(self.read_table())[0]

    def send(self, data):
        self.sent.append(data)
