"""Go's own settings, and the presets."""

from collections.abc import Container

from ..search.settings import SEARCH_SETTINGS, Setting
from ..search.variety import VARIETY
from .rules.rule_sets import RULES

PRIORS = ("patterns", "network", "none")

# fmt: off
SETTINGS = (
    *SEARCH_SETTINGS,
    VARIETY,
    Setting("rules", str, "auto",
            "The rule set; auto is japanese with komi 5.5 or 6.5, and otherwise chinese.",
            choices=("auto", *RULES)),
    Setting("capture_dead", str, "auto",
            "Capture dead stones before passing; auto does if they could change the winner.",
            choices=("auto", "always", "never")),
    Setting("resign", float, 0.06, "Resign below this win rate; 0 never resigns.", high=0.5),
    Setting("score_weight", float, 0.0, "The margin's share of the reward.", high=1),
    Setting("mercy", float, 0.0,
            "End a playout when the lead in stones grows by this share of the board, and by "
            "11 and 1.25 for each row at least; 0 is off.", high=1),
    Setting("handicap_komi", float, 0.0,
            "Dynamic komi: the points for each handicap stone, fading as the game goes on.",
            high=20),
    Setting("handicap_boldness", float, 0.045,
            "With a network, as White in a handicap game: the doublings of playouts that it takes "
            "itself to have over Black, for each point that it is behind.", high=1),
    Setting("optimism", float, 0.2,
            "The share of a network's optimistic policy in the priors, if it has one.", high=1),
    Setting("good_replies", float, 0.0,
            "How often a playout repeats the reply that last won after the same two moves.",
            high=1),
    Setting("keep_seki", bool, False,
            "Playouts sacrifice a dead shape only where it can kill, and so leave a seki alone."),
    Setting("count_playouts", int, 0,
            "Playouts for each move when the count reads life and death; 0 reads nothing.",
            high=100_000),
    Setting("priors", str, "patterns", "What rates the moves in the tree.", choices=PRIORS),
    Setting("playout_temperature", float, 1.0, "Above 1 flattens the playout policy.", 0.1, 1000),
    Setting("prior_temperature", float, 1.0, "Above 1 flattens the priors.", 0.1, 1000),
)
PLAYOUTS_ONLY = (
    "mercy", "handicap_komi", "good_replies", "keep_seki", "priors", "playout_temperature",
)

_CONVNET = {
    "ucb": 0, "puct": 0.2, "puct_growth": 0.45, "fpu_drop": 0.04, "fpu_parent": True,
    "expand_threshold": 0, "branching": 24, "prune_tree": True, "score_weight": 0.28,
    "lcb": 0.08, "resign": 0.02, "variety": 0.01, "count_playouts": 300,
}
PRESETS: dict[str, dict[str, object]] = {
    "best": _CONVNET,  # but given the playouts' weights, it is `playouts`
    "convnet": _CONVNET,
    "playouts": {
        "ucb": 0, "puct": 0.7, "fpu": 0.4, "rave": 150, "rave_prior": 10, "expand_threshold": 7,
        "branching": 16, "solver": True, "score_weight": 0.02, "mercy": 0.08, "priors": "network",
        "prior_temperature": 1.1, "playout_temperature": 0.7, "handicap_komi": 7, "keep_seki": True,
        "count_playouts": 300,
    },
    # UCB1 alone, on the trained playouts: a baseline for experiments.
    "plain": {"ucb": 0.31},
    # The papers' players. Each has weights of its own.
    "maximum-likelihood": {"ucb": 0.31, "priors": "none"},
    "uct-balancing": {"ucb": 0.31, "widening": 40, "widening_growth": 1.4, "widening_start": 1},
}
# fmt: on


def remark_on_playouts_only(names: Container[str]) -> str:
    """Return what to tell a user who gives a network these settings, if it ignores any."""
    if ignored := ", ".join(name for name in PLAYOUTS_ONLY if name in names):
        return f"Go's network ignores {ignored}. To play by playouts, give the preset playouts."
    return ""
