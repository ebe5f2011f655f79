"""What a search has found, read from the tree. Reading is safe while it runs."""

import math
from dataclasses import dataclass

import numpy as np

from .contract import AT_MOST
from .tree import PROOF_SCALE, ROOT_NODE, Tree, move_nodes

MAX_LINE = 40
LCB_SHARE = 0.15  # of the most visits; a move with fewer is not chosen by its bound


@dataclass(frozen=True)
class Candidate:
    move: int
    visits: int
    value: float  # the mean reward of the seat that plays it, or the proven one
    prior: float
    proven: bool
    line: tuple[int, ...]  # the principal variation, from `move` on
    is_bound: bool = False  # what is proven is only that it is worth `value` or less
    minimax: float = 0.0  # what its best line ends in, if that is backed up
    plies: int = 0  # if proven, how many moves the proof runs for, this one included
    lead: float | None = None  # in points, if the game has one; `value` is then the win rate
    reward: float = 0.0  # the mean that the search maximises

    @property
    def is_won_or_lost(self) -> bool:
        """Whether it is proven, and not a draw."""
        return self.proven and self.value != 0.5

    @property
    def lower_bound(self) -> float:
        """The lower end of a 95% Wilson interval on `value`."""
        if self.proven or not self.visits:
            return self.value
        slack = 1.96**2 / self.visits
        spread = math.sqrt(slack * (self.value * (1 - self.value) + slack / 4))
        return max((self.value + slack / 2 - spread) / (1 + slack), 0.0)


def _ranked(tree: Tree, parent: int) -> list[int]:
    """Return a node's children, best first: by visits, unless proofs say otherwise."""
    places = move_nodes(tree, parent)
    nodes = tree.nodes[places]
    proven = nodes["proven"] != 0
    exact = nodes["proof"][np.arange(len(nodes)), nodes["seat"]] / PROOF_SCALE
    value = np.where(proven, exact, nodes["reward"] / np.maximum(nodes["visits"], 1))
    tier = np.where(proven & (exact == 0), -1.0, 0.0)
    if len(nodes) and not proven.all():
        # A proven result outranks the favourite among the rest if it is as good as its estimate.
        favourite = np.argmax(np.where(proven, -1, nodes["visits"]))
        tier = np.where(proven & (exact > 0) & (exact >= value[favourite]), exact, tier)
        tier = np.where(proven & (exact < value[favourite]), exact - 1, tier)
    else:
        tier = exact
    tier = np.where(nodes["proven"] == AT_MOST, exact - 2, tier)
    delay = proven * nodes["plies_left"] * ((exact == 1) * 1 - (exact == 0))  # win soon, lose late
    return places[np.lexsort((-value, -nodes["visits"], delay, -tier))].tolist()


def _line(tree: Tree, index: int) -> tuple[int, ...]:
    nodes = tree.nodes
    moves = [int(nodes[index]["move"])]
    while len(moves) < MAX_LINE and len(places := move_nodes(tree, index)):
        most_visited = int(places[nodes["visits"][places].argmax()])
        parent = nodes[index]
        needs_ranking = parent["proven"] or nodes[most_visited]["proven"]
        index = _ranked(tree, index)[0] if needs_ranking else most_visited
        # A solver's proof may rest on a line that the tree doesn't hold.
        leaves_proof = parent["proven"] and (parent["proof"] != nodes[index]["proof"]).any()
        if not nodes[index]["visits"] or leaves_proof:
            break
        moves.append(int(nodes[index]["move"]))
    return tuple(moves)


def _surest_first(tree: Tree, ranked: list[int], lcb: float) -> list[int]:
    """Visits lag behind a late discovery, so prefer the highest lower confidence bound."""
    nodes = tree.nodes[ranked]
    visits = np.maximum(nodes["visits"], 1)
    if not ranked or nodes["proven"].any():
        return ranked
    bounds = nodes["reward"] / visits - lcb / np.sqrt(visits)
    first = int(np.argmax(np.where(nodes["visits"] >= LCB_SHARE * visits[0], bounds, -np.inf)))
    return [ranked[first], *ranked[:first], *ranked[first + 1 :]]


def candidates(
    tree: Tree, limit: int | None = None, lines: bool = False, lcb: float = 0.0
) -> list[Candidate]:
    """Return the root's moves, best first. Without `lines`, each line is just its move."""
    found, ranked = [], _ranked(tree, ROOT_NODE)
    for index in (_surest_first(tree, ranked, lcb) if lcb else ranked)[:limit]:
        node = tree.nodes[index]
        move, visits, proven = int(node["move"]), int(node["visits"]), bool(node["proven"])
        if proven:
            value = int(node["proof"][node["seat"]]) / PROOF_SCALE
        else:
            value = min(float(node["reward"]) / max(visits, 1), 1.0)
        line = _line(tree, index) if lines and visits else (move,)
        prior, minimax = float(node["prior"]), float(node["minimax"])
        is_bound, plies = bool(node["proven"] == AT_MOST), proven * (int(node["plies_left"]) + 1)
        reward, lead = value, None
        if tree.counters["has_lead"] and visits:
            value, lead = min(max(float(node["win_rate"]), 0.0), 1.0), float(node["lead"])
            value, lead = (1 - value, -lead) if node["seat"] else (value, lead)
        figures = is_bound, minimax, plies, lead, reward
        found.append(Candidate(move, visits, value, prior, proven, line, *figures))
    return found
