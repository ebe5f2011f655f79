"""Seeded damage to a sample: what editors, transfers and typing do, and worse."""

ODD = [b"\0", b"\xff", b"\n", b" ", b"-", b"0", b"9" * 30, b"\x1b", b"]", b"(", b"\\", b"nan"]
ODD += [each.encode() for each in "²１同\u2028\ufeff"]


def mutated(data, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randint(0, len(data))
        end = min(start + rng.choice((0, 1, 1, 3, 20)), len(data))
        lines = data.split(b"\n")
        lines.insert(rng.randrange(len(lines)), rng.choice(lines))
        donor = rng.randint(0, len(data))
        pieces = b"", rng.choice(ODD), rng.randbytes(1), data[donor : donor + rng.randint(1, 9)]
        spliced = [data[:start] + piece + data[end:] for piece in pieces]
        data = rng.choice([*spliced, *spliced, data[:start], b"\n".join(lines)])
    return data
