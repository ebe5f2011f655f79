"""The records of a search on a network."""

import numpy as np

from ...models.convnet.graph import MAX_STEPS, STEP
from ...models.convnet.workspace import WORKSPACE
from ...native.kernel import Record, layout
from ...native.memory import BUFFER
from ...search.settings import MAX_DEPTH
from ..board.board import BOARD
from ..board.history import HISTORY_FIELDS
from ..rules.points import CELLS
from .benson import REGIONS
from .ladders import LADDER_READER
from .model_file import HEADS

KO_RULES = ("simple", "positional", "situational")
SIMPLE_KO, POSITIONAL = range(2)
LOGIT_UNIT, OWNERSHIP_UNIT = 512, 127
CACHE_SIZE = 1 << 15

# What one pass says of a position, for the side to move.
EVALUATION = layout(
    key=np.int64,
    win=np.float32,
    loss=np.float32,  # the rest is the chance of a cycle that voids the game
    score=np.float32,  # the mean final margin of the network's own games from here
    deviation=np.float32,
    lead=np.float32,  # the change of komi that would make the game even
    extras=(np.float32, 3),  # the score head's last outputs, as they come; the search uses none
    logits=(np.int16, CELLS),  # by point, and PASS
    ownership=(np.int8, CELLS),
)
Evaluation = Record

ROOT = layout(
    # The game's terms.
    komi=np.float64,  # with handicap compensation and, under territory scoring, the stones played
    stone_cost=np.int64,
    all_alive=np.int64,
    ko_rule=np.int64,
    suicide=np.int8,
    advantage=np.float64,  # how many doublings of playouts the network is told that White has
    salt=np.int64,  # a hash of all that an evaluation depends on but the position and the komi
    # The search's settings.
    score_weight=np.float64,
    score_center=np.float64,  # for Black; points matter most near this margin
    prior_sharpness=np.float64,
    optimism=np.float64,  # the share of the second policy, which networks have from version 12
    is_ending=np.int64,  # every point is settled, so a pass must be read
    # The position.
    boards=(BOARD, 3),  # the position, and those one and two moves before
    known_moves=np.int64,  # how many alternating moves led to it
    **HISTORY_FIELDS,
    # The network.
    heads=layout(**dict.fromkeys(HEADS, np.int64)),
    multipliers=(np.float64, 3),
    step_count=np.int64,
    steps=(STEP, MAX_STEPS),
    buffer=BUFFER,
    table=(EVALUATION, CACHE_SIZE),
)
Root = Record

STATE = layout(
    work=WORKSPACE,  # first, so that it starts on a cache line
    board=BOARD,
    earlier=(BOARD, 2),  # by the parity of `depth`
    played_balance=np.int64,  # stones played in the tree, Black's less White's
    depth=np.int64,
    history=(np.int64, MAX_DEPTH),
    evaluation=EVALUATION,
    is_evaluated=np.int8,
    ownership=(np.float64, CELLS),  # Black's, summed over the simulations
    ownership_count=np.int64,
    is_banned=(np.int8, CELLS),  # by a ko rule
    marks=(np.int8, CELLS),
    bits=(np.int32, CELLS),
    reader=LADDER_READER,
    regions=REGIONS,
)
State = Record
