"""Shogi's own settings, and the presets."""

from ..search.settings import SEARCH_SETTINGS, Setting
from ..search.variety import VARIETY

LONGEST_LIMIT = 100_000  # moves

# fmt: off
SETTINGS = (
    *SEARCH_SETTINGS,
    VARIETY,
    Setting("network", bool, False,
            "Take values and priors from the network, not from the tables and the ratings."),
    Setting("judge", str, "end", "What decides a playout: its end, or the evaluation.",
            choices=("end", "leaf", "cutoff")),
    Setting("leaf_depth", int, 2, "For `leaf`: the moves played before the evaluation.", high=255),
    Setting("cutoff", int, 200, "For `cutoff`: the evaluation that decides; a pawn is 100.",
            1, 10_000),
    Setting("quiescence", bool, False, "Evaluate by a search of captures."),
    Setting("root_difference", bool, False, "Measure evaluations from the root's, not from 0."),
    Setting("win_scale", float, 0.0,
            "For `leaf`: the scale of a logistic win rate; 0 takes only the sign.", high=100_000),
    Setting("playout_top", int, 5,
            "Playouts draw from this many best rated moves; 0 prefers recaptures, then captures.",
            high=600),
    Setting("mate_plies", int, 1, "Find mates of up to this many plies at each leaf.", high=3),
    Setting("repeats", int, 4,
            "At this occurrence of a position, the search expects the cycle to go on.", 2, 4),
    Setting("prior_temperature", float, 1.0, "Above 1 flattens priors and ratings.", 0.25, 1000),
    Setting("declare", bool, True, "Play by the 27-point declaration rule."),
    Setting("handicap_points", bool, True,
            "In a declaration, White also counts the pieces given as a handicap."),
    Setting("max_moves", int, 0, "The game is drawn after this many moves; 0 is no limit.",
            high=LONGEST_LIMIT),
    Setting("resign", int, None, "Resign when this far behind. Unset, only when mated.", 1, 30_000),
)

# The paper gives no exploration constant. This one is not tuned.
_PAPER = {"ucb": 0.5, "bias": 20, "fpu": 0.9, "expand_threshold": 1, "solver": True}
_PROPOSED = _PAPER | {"quiescence": True, "root_difference": True}

PRESETS: dict[str, dict[str, object]] = {
    "best": {
        "network": True, "judge": "leaf", "leaf_depth": 0, "quiescence": True, "win_scale": 600,
        "ucb": 0, "puct": 0.7, "prior_temperature": 1.1, "fpu_drop": 0.02, "fpu_parent": True,
        "minimax": 0.5, "minimax_doubt": 40, "branching": 5, "prune_tree": True, "repeats": 2,
        "solver": True, "win_effort": 0.25, "variety": 0.01, "transpositions": True,
    },
    "plain": {**_PAPER, "playout_top": 0},
    "ef-leaf": {**_PAPER, "judge": "leaf", "leaf_depth": 6},
    "ef-cutoff": {**_PAPER, "judge": "cutoff"},
    "qs-leaf-diff": {**_PROPOSED, "judge": "leaf"},
    "qs-cutoff-diff": {**_PROPOSED, "judge": "cutoff"},
}
# fmt: on
