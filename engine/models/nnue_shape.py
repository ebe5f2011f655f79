"""The shape of an NNUE: a small network that gives a value and rates moves, for two seats.

Each seat's view of a position is a sum of rows, one for each of its features. Both sums, the
mover's first, are clipped to between 0 and 1 and squared: that is the hidden layer. The value, as
log-odds, is its product with `value`, and `projection` turns it into a short context.

A move has one feature from each of some groups. Its logit is the sum of their `biases` and, for the
first VECTOR_GROUPS of them, of their `vectors` times the context.
"""

WIDTH = 256
HIDDEN = 2 * WIDTH
CONTEXT = 32
VECTOR_GROUPS = 4
ONE = 512  # a row's weight of 1, as the 16-bit integer that is stored


def network_shapes(rows: int, vectors: int, biases: int) -> dict[str, tuple[int, ...]]:
    return {
        "rows": (rows, WIDTH),
        "value": (HIDDEN,),
        "projection": (HIDDEN, CONTEXT),
        "vectors": (vectors, CONTEXT),
        "biases": (biases,),
    }
