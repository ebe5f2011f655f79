"""The features of the paper on maximum likelihood, and the playouts that its weights give."""

from functools import cache

import numpy as np

from ...learning.choices import Choices, Model
from ...native.kernel import Array
from ..board.patterns import ATARI_SHIFT
from ..features import POLICY_GROUPS
from ..rules.points import BLACK, WHITE
from .symmetry import plain_pattern_classes, value_classes

# Each group's values from 1 on. Value 0 is the lack of the feature.
OPTIONAL = {
    "capture": ("captures",),
    "escape": ("extends from atari",),
    "atari": ("gives atari",),
    "line": ("first line", "second line", "third line", "fourth line"),
    "last_move": ("beside the last move", "diagonal to the last move"),
    "move_before": tuple(
        f"{relation} the move before"
        for relation in ("beside", "diagonal to", "a jump from", "a knight's move from")
    ),
}
# A move is on the first line just when its pattern shows the edge, so the likelihood fixes only the
# product of the two weights. Playouts use the pattern's alone, which must therefore have all of it.
HELD = (("line", 1),)


def group_sizes() -> dict[str, int]:
    optional = {group: len(names) + 1 for group, names in OPTIONAL.items()}
    return {"pattern": int(plain_pattern_classes().max()) + 1, **optional}


@cache
def _without_ataris() -> Array:
    plain = np.zeros(int(value_classes("pattern").max()) + 1, np.uint16)
    plain[value_classes("pattern")] = plain_pattern_classes()
    return plain


def paper_choices(choices: Choices) -> Choices:
    """Describe by the paper's features the candidates that `features.GROUPS` describes."""
    values = choices.values
    found = {group: values[group] > 0 for group in ("capture", "escape", "atari")}
    line = values["place"] // 10 % 10 + 1
    found["line"] = line * (line <= len(OPTIONAL["line"]))
    for group in ("last_move", "move_before"):  # the distances that count begin at 2
        is_near = (values[group] > 1) & (values[group] <= len(OPTIONAL[group]) + 1)
        found[group] = (values[group] - 1) * is_near
    narrow = {group: each.astype(np.uint8) for group, each in found.items()}
    patterns = {"pattern": _without_ataris()[values["pattern"]]}
    return Choices(patterns | narrow, choices.starts, choices.picked)


def policy_arrays(model: Model) -> dict[str, Array]:
    """Return playouts that weigh the pattern, ataris and the last move, as the paper's do."""
    codes = np.arange(POLICY_GROUPS["pattern"])
    pattern = model["pattern"][plain_pattern_classes()]
    for group, color in (("capture", WHITE), ("escape", BLACK)):
        sides = [
            (codes >> 2 * side & 3 == color) & (codes >> ATARI_SHIFT + side & 1)
            for side in range(4)
        ]
        pattern *= model[group][np.any(sides, axis=0).astype(int)]
    groups = {
        "pattern": np.clip(pattern, 1e-9, 1e9),
        "near": model["last_move"],
        "reply": np.zeros(POLICY_GROUPS["reply"]),
        "self_atari": np.ones(POLICY_GROUPS["self_atari"]),
    }
    return {f"policy.{group}": each.astype(np.float32) for group, each in groups.items()}
