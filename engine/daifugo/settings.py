"""Daifugo's own settings, and the presets."""

from ..search.settings import SEARCH_SETTINGS, Setting

# fmt: off
SETTINGS = (
    *SEARCH_SETTINGS,
    Setting("effort", int, 5000,
            "With no playouts and no seconds, about what the closest choices get; clear ones get "
            "fewer. 0 plays the policy's first choice."),
    Setting("temperature", float, 1.1, "Of the policy in playouts.", 0.01, 100),
    Setting("own_temperature", float, 1.0, "Multiplies it for the player's own seat.", 0.01, 100),
    Setting("amplification", float, 0.22,
            "In playouts, a move that scores d below the best loses a further this times d to the "
            "`amplification_exponent`.", high=100),
    Setting("amplification_exponent", float, 2.0, "See `amplification`.", 0.1, 10),
    Setting("prior_temperature", float, 3.0, "Of the policy as the root's prior.", 0.01, 1000),
    Setting("inference", float, 1.0,
            "The power of the likelihood of the gifts and plays seen, in weighing a deal; with 0, "
            "deals respect only what is certain.", high=2),
    Setting("deal_steps", int, 12, "Proposed swaps of cards from one deal to the next.", 1, 10_000),
    Setting("forced_wins", bool, False, "Take forced wins, at the root and in playouts."),
    Setting("endgame", bool, False, "Solve for the last two players, at the root and in playouts."),
    Setting("value_classes", bool, False, "Count what a place is worth as the next game's class."),
    Setting("search_gifts", bool, False, "Search the exchange too."),
    Setting("modelling", float, 0.0, "The rate of learning each opponent's ways; 0 is off.",
            high=1),
)

# Deals share only the root's moves, so the tree is a bandit.
_BANDIT: dict[str, object] = {"memory": 1, "depth_limit": 1, "ucb": 0}

PRESETS: dict[str, dict[str, object]] = {
    "best": _BANDIT | {
        "ucb_root": 0.2, "bias": 6, "widening": 1e9, "widening_start": 8, "effort": 12_000,
        "temperature": 0.85, "own_temperature": 0.4, "inference": 0.65, "forced_wins": True,
        "endgame": True, "value_classes": True, "search_gifts": True, "modelling": 0.03,
    },
    # Ohto's player: UCB√ at the root, with the policy as its prior.
    "glicine": _BANDIT | {"ucb_root": 0.7, "bias": 12},
    "light": _BANDIT | {"effort": 0},
}
# fmt: on
