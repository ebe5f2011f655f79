"""Othello's own settings, and the presets."""

from ..search.settings import SEARCH_SETTINGS, Setting
from ..search.variety import VARIETY

# fmt: off
SETTINGS = (
    *SEARCH_SETTINGS,
    VARIETY,
    Setting("use_priors", bool, False, "Weigh moves by the learned priors, in tree and playouts."),
    Setting("prior_temperature", float, 1.0, "Above 1 flattens the priors.", 0.25, 1000),
    Setting("playout_moves", int, 128, "Random moves before a leaf is evaluated; 128 ends a game.",
            high=128),
    Setting("leaf_depth", int, 0, "Plies of alpha-beta over the evaluation.", high=6),
    Setting("leaf_solve", int, 0, "Solve leaves with this many empty squares or fewer.", high=60),
    Setting("root_solve", bool, False, "Solve the position itself when the budget is enough."),
    Setting("disc_scale", float, 0.0,
            "The margin at which rewards level off; 0 counts only wins, draws and losses.",
            high=1000),
)

PRESETS: dict[str, dict[str, object]] = {
    "best": {
        "ucb": 0, "puct": 0.5, "fpu_drop": 0.05, "minimax": 0.7, "solver": True,
        "use_priors": True, "playout_moves": 0, "leaf_depth": 1, "leaf_solve": 8,
        "root_solve": True, "disc_scale": 16, "variety": 0.02,
    },
    # Nakamura and Nakamura's player: UCB1 with C = sqrt 2, and uniform playouts.
    "plain": {},
}
# fmt: on
