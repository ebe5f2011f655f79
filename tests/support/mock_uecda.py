"""A UECda client with no imports to wait for: `mock_uecda.py MANNER -h HOST -p PORT`.

It leads its first card and otherwise passes. `quit` and `hang` do so in the third game, `cheat`
plays a card that nobody holds, and `old` speaks another protocol.
"""

import socket
import struct
import sys
import time

manner, _, host, _, port = sys.argv[1:]
connection = socket.create_connection((host, int(port)))
stream = connection.makefile("rb")


def read(count):
    return struct.unpack(f">{count}i", stream.read(4 * count))


def send(cells):
    connection.sendall(struct.pack(">120i", *(cells.get(index, 0) for index in range(120))))


def first_cards(table, count):
    return dict([(index, value) for index, value in enumerate(table[:75]) if value][:count])


send({0: 20140 if manner == "old" else 20070} | dict(enumerate(manner.encode(), 15)))
read(1)
games = end = 0
while end != 2:
    deal, games, end = read(120), games + 1, 0
    if games == 3 and manner == "quit":
        sys.exit("I have had enough")
    if games == 3 and manner == "hang":
        time.sleep(60)
    if deal[76]:
        send(first_cards(deal, deal[76]))
    while not end:
        turn = read(120)
        if turn[77]:
            card = {min(index, 59): value for index, value in first_cards(turn, turn[79]).items()}
            send({0: 1} if manner == "cheat" else card)
            read(1)
        end = read(121)[-1]
