"""The tables and inputs of Go's move ranker, which gives priors. See `models.ranker_shape`.

A move's surroundings are the points within REACH of it, nearest first. Its large patterns are the
nested discs that end at each of RINGS.
"""

from ...models.ranker_shape import SHORTLIST, SLOTS, lay_tables, stored_arrays

REACH = 6
RINGS = (3, 4, 5, 6, 7, 9, 11, 13)  # as distances: dx + dy + max(dx, dy)
RECENT_MOVES = 5
STAGES = 12  # of a game, by how full the board is


def gap(offset: tuple[int, int]) -> int:
    across, up = map(abs, offset)
    return across + up + max(across, up)


_SQUARE = [(x, y) for y in range(-REACH, REACH + 1) for x in range(-REACH, REACH + 1)]
SURROUNDINGS = sorted((offset for offset in _SQUARE if 0 < gap(offset) <= RINGS[-1]), key=gap)
_SPAN = 2 * REACH + 3  # one more on each side stands for all that lie further out

# Pairs and triples of `features.GROUPS`, whose weights are not a product of one for each.
TABLES, LINEAR_SIZE = lay_tables(
    SLOTS,
    reply_by_self_atari=(12, 4),
    contact_by_last=(75, 7),
    capture_escape_atari=(5, 10, 10),
    last_two=(19, 19),
    earlier_two=(19, 19),
    place=(600,),
    line_by_last=(STAGES, 6, 19),
    contact_by_stage=(STAGES, 75),
)
INPUTS, ROW_COUNT = lay_tables(
    0,
    stone=(len(SURROUNDINGS), 16),  # its colour, its liberties, and whether it stands alone
    recent=(RECENT_MOVES, _SPAN, _SPAN),
    rival=(_SPAN, _SPAN),  # where the first stage's best other move is
    chain=(4, 2, 7, 5),  # on each side: its colour, liberties and size
    chains_around=(4, 4),  # how many of the mover's and of the enemy's touch the 3x3
    place=(600,),
    stage=(STAGES, 3),  # and whether there is a ko, or was just a pass
    reply=(12, 4),
    contact=(75,),
    capture=(5,),
    escape=(10,),
    atari=(10,),
    rank=(SHORTLIST,),
    first_score=(24,),
    best_score=(12,),
)
RANKER_ARRAYS = stored_arrays(LINEAR_SIZE, ROW_COUNT)
