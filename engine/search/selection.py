"""Which child a simulation follows: one formula, whose terms are settings.

    score = Q + ucb sqrt(ln N / n) + ucb_root sqrt(sqrt N / n) + (puct sqrt N + bias) P / (n + 1)

N and n are the visits of parent and child, P is the prior and Q the mean reward. An untried child
has Q = fpu and no UCB terms. With RAVE, Q also counts the all-moves-as-first mean of r results,
as r rave / (r + rave) visits. A simulation that has not returned counts as a visit, whose
reward is 0 or the sample that `thompson` has added.

With `minimax`, that share of Q is the child's minimax value. With `fpu_drop`, an untried child has
the best Q of those tried before it, or with `fpu_parent` the parent's mean, less the drop.
"""

import math

import numpy as np

from ..native.kernel import Record, kernel, layout, new_record
from ..native.rng import Rng, random_below, random_unit
from .settings import TREE_POLICY, Settings
from .tree import EXPANDING, PROOF_SCALE, Amaf, Node, Tree

TREE_POLICY_RECORD = layout(
    **{s.name: np.float64 if s.kind is float else np.int64 for s in TREE_POLICY}
)
TreePolicy = Record
LOST = -2.0  # the score of a proven loss: below any move that may not be one
PUCT_BASE = 500  # visits
VIRTUAL_LOSS, NO_VIRTUAL_REWARD, THOMPSON = range(3)  # `virtual_reward`'s choices


def pack_tree_policy(settings: Settings) -> TreePolicy:
    """Return the settings as kernels read them: a choice becomes its index."""
    tree_policy = new_record(TREE_POLICY_RECORD)
    for setting in TREE_POLICY:
        value = settings[setting.name]
        tree_policy[setting.name] = setting.choices.index(value) if setting.choices else value
    return tree_policy


@kernel(inline=True)
def admitted(tree_policy: TreePolicy, visits: int) -> int:
    """Progressive widening: further move k is admitted `widening` growth**k visits after k - 1."""
    if tree_policy.widening == 0:
        return 1 << 30
    growth = tree_policy.widening_growth
    further = math.log1p(visits * (growth - 1) / tree_policy.widening) / math.log(growth)
    return tree_policy.widening_start + int(min(further + 1e-9, 1e9))


@kernel(inline=True)
def mean_reward(tree_policy: TreePolicy, visits: float, reward: float, amaf: Amaf) -> float:
    if tree_policy.rave == 0:
        return reward / visits if visits else tree_policy.fpu
    weight = amaf.weight + tree_policy.rave_prior
    # An `fpu` above any reward would never wear off, and would hold the search to one move.
    amaf_reward = amaf.reward + tree_policy.rave_prior * min(tree_policy.fpu, 1.0)
    rave = tree_policy.rave
    damping = weight + rave  # multiplied into both sides, which saves two divisions
    return (reward * damping + amaf_reward * rave) / (visits * damping + weight * rave)


@kernel(inline=True)
def _position_mean(parent: Node, seat: int) -> float:
    mean = parent.reward / parent.visits if parent.visits else 0.5
    return mean if parent.seat == seat else 1 - mean


@kernel(inline=True)
def _puct(tree_policy: TreePolicy, visits: int) -> float:
    if tree_policy.puct_growth == 0:
        return tree_policy.puct
    return tree_policy.puct * (1 + tree_policy.puct_growth * math.log1p(visits / PUCT_BASE))


@kernel
def select_child(tree: Tree, tree_policy: TreePolicy, parent: Node) -> int:
    pending_weight = tree_policy.virtual_reward != NO_VIRTUAL_REWARD
    total = max(parent.visits + pending_weight * max(parent.pending - 1, 0), 1)
    ucb = tree_policy.ucb_root * math.sqrt(math.sqrt(total))
    if tree_policy.ucb:
        ucb += tree_policy.ucb * math.sqrt(math.log(total))
    prior_weight = _puct(tree_policy, total) * math.sqrt(total) + tree_policy.bias
    slots_left = admitted(tree_policy, total)
    best, best_score, best_value = parent.first_child, LOST - 1, 0.0
    for index in range(parent.first_child, parent.first_child + parent.child_count):
        child = tree.nodes[index]
        if tree_policy.expand_threshold == 0 and child.status == EXPANDING:
            continue  # another thread's network is on it, so this one would have to wait
        if child.proven:
            if child.proof[child.seat] == PROOF_SCALE:
                return index
            # Proven moves don't count against widening, or it could hide the unproven ones.
            proof = child.proof[child.seat]
            score = proof / PROOF_SCALE - 1e-9 if proof else LOST
            best_value = max(best_value, score)
        elif slots_left:
            slots_left -= 1
            visits = float(child.visits + pending_weight * child.pending)
            if tree_policy.fpu_drop and not visits:
                from_parent = tree_policy.fpu_parent
                expected = _position_mean(parent, child.seat) if from_parent else best_value
                score = expected - tree_policy.fpu_drop + prior_weight * child.prior
                return index if score > best_score else best  # later ones have lower priors
            score = mean_reward(tree_policy, visits, child.reward, tree.amaf[index])
            if tree_policy.minimax and child.visits:
                score += tree_policy.minimax * (child.minimax * child.visits / visits - score)
            best_value = max(best_value, score)
            score += prior_weight * child.prior / (visits + 1)
            if ucb and visits:
                score += ucb / math.sqrt(visits)
        else:
            break
        if score > best_score:
            best, best_score = index, score
    return best


@kernel(inline=True)
def next_child(tree: Tree, tree_policy: TreePolicy, parent: Node, depth: int, rng: Rng) -> int:
    """Return the formula's choice, but for the root's share of random moves."""
    if depth == 0 and tree_policy.root_spread and random_unit(rng) < tree_policy.root_spread:
        return parent.first_child + random_below(rng, parent.child_count)
    return select_child(tree, tree_policy, parent)
