"""The Go player that judges positions by a convolutional network."""

from dataclasses import replace

import numpy as np

from ...native.kernel import Array
from ...player import Arrays
from ...search.budget import Budget
from ..counting.reading import Reader
from ..features import FEATURE_SETS
from ..player import GoPlayer
from ..rules.points import WHITE, board_points
from ..rules.position import Position
from ..rules.rule_sets import RULES
from ..rules.scoring import SIGN
from ..rules.situation import Situation
from ..rules.verdict import Verdict
from .benson import own_pass_alive
from .counting import final_score, judge
from .game import ANY_SYMMETRY, CONVNET_GO, evaluate_root
from .model_file import BLANK, is_model
from .outputs import Outputs
from .root import load_model, load_root, set_advantage

VERDICT = Budget(playouts=100, seconds=3.0)
AREA = RULES["chinese"]
USUAL_KOMI = 2  # times the board's side; beyond it, a network understates the lead
MOST_ADVANTAGE = 2.5  # the networks were trained on up to 3 doublings
CENTER_SHARE = 0.8  # of the expected score; pulling towards zero keeps a close game about winning
CENTER_REACH = 0.75  # of the board's side: further from the score, points would hardly count
CENTER_DRIFT = 0.2  # of the board's side: until then, the rewards of a kept tree are near enough


class ConvnetPlayer(GoPlayer):
    game, blank_weights = CONVNET_GO, BLANK
    outputs: Outputs  # of the loaded position

    @classmethod
    def takes(cls, weights: Arrays) -> bool:
        return is_model(weights)

    @property
    def description(self) -> str:
        return f"the network {self.weights['name']}"

    def _compile(self) -> None:
        super()._compile()
        self.load(Situation(Position.empty(2)))
        self._corrected_ownership()

    def _fill_weights(self) -> None:
        load_model(self.searcher.root, self.weights)
        self.searcher.share(self.weights["packed"])
        if self._can_read:
            Reader(self.weights, 1).compile()

    @property
    def _can_read(self) -> bool:
        """Reading life and death needs the playouts' weights beside the network's."""
        return any(names.keys() <= self.weights.keys() for names in FEATURE_SETS.values())

    def _fill_settings(self) -> None:
        super()._fill_settings()
        self._clear_cache()

    def reseed(self, seed: int | None) -> None:
        super().reseed(seed)
        self._clear_cache()

    def _clear_cache(self) -> None:
        self.searcher.root["table"]["key"], self._loaded = 0, None

    def _fill_situation(self, situation: Situation) -> bool:
        root, position = self.searcher.root, situation.position
        before = float(root["advantage"])
        self.outputs = self._evaluate(situation, ANY_SYMMETRY, self.settings["optimism"])
        if advantage := self._advantage(position):
            set_advantage(root, advantage)
            self.outputs = self._run(situation, ANY_SYMMETRY)
        if self._loaded is None or situation.moves_since(self._loaded) != []:
            for state in self.searcher.states:
                state["ownership"] = state["ownership_count"] = 0
        score, reach = SIGN[position.to_move] * self.outputs["score"], CENTER_REACH * position.size
        center = min(max(CENTER_SHARE * score, score - reach), score + reach)
        has_drifted = abs(center - root["score_center"]) > CENTER_DRIFT * position.size
        if has_drifted or self._loaded is None:
            root["score_center"] = center
        return has_drifted or advantage != before

    def _advantage(self, position: Position) -> float:
        """While White is behind in a handicap game, it plays as the stronger player would."""
        if self._color != WHITE or not position.handicap:
            return 0.0
        behind = SIGN[position.to_move] * self.outputs["lead"] * 19 / position.size
        doublings = min(max(self.settings["handicap_boldness"] * behind, 0), MOST_ADVANTAGE)
        return round(2 * doublings) / 2  # in steps, since each change starts a new tree

    def _evaluate(self, situation: Situation, symmetry: int, optimism: float) -> Outputs:
        root = self.searcher.root
        # Asked to search after the end, play on.
        load_root(root, self._state, situation, 1 if symmetry == ANY_SYMMETRY else 2)
        root["optimism"] = optimism * (self.weights["version"] >= 12)
        set_advantage(root, 0.0)
        return self._run(situation, symmetry)

    def _run(self, situation: Situation, symmetry: int) -> Outputs:
        evaluate_root(self.searcher.root, self._state, self._sim, symmetry)
        version, multipliers = int(self.weights["version"]), self.weights["multipliers"]
        return Outputs(situation, self._state["evaluation"].copy(), version, multipliers)

    def raw(self, situation: Situation, symmetry: int, optimism: float | None = None) -> Outputs:
        """Return one pass of the network, under one of the board's eight symmetries."""
        self.stop()
        self._loaded = None
        share = float(self.settings["optimism"]) if optimism is None else optimism
        return self._evaluate(situation, symmetry % 8, share)

    def ownership(self) -> Array:
        """Return Black's by point, averaged over the simulations. A search may be running."""
        states = self.searcher.states
        summed = self.outputs.ownership + sum(state["ownership"] for state in states)
        count = 1 + sum(int(state["ownership_count"]) for state in states)
        return np.clip(summed / count, -1, 1)

    def estimate(self, situation: Situation, playouts: int) -> Verdict:
        self.load(situation)
        return judge(situation.position, self.ownership().tolist(), is_glance=True)

    def _final_verdict(self, situation: Situation) -> Verdict:
        verdict = self._searched_verdict(situation)
        checked = self._checked(situation, verdict)
        # An overruled network's lead is no better than its verdict.
        return verdict if checked.dead == verdict.dead else replace(checked, lead=None)

    def _searched_verdict(self, situation: Situation) -> Verdict:
        position = situation.position
        best, *_ = self.analyze(replace(situation, position=position.with_setup(())), VERDICT)
        lead, ownership = SIGN[position.to_move] * (best.lead or 0.0), self._corrected_ownership()
        if abs(situation.komi) > USUAL_KOMI * position.size:
            lead = float(ownership.sum()) - situation.offset
        return replace(judge(position, ownership.tolist()), lead=lead)

    def _corrected_ownership(self) -> Array:
        """A network may think a group dead that can never be captured, if its eyes look false."""
        root, ownership = self.searcher.root, self.ownership()
        own_pass_alive(self._state["regions"], root["boards"][0], bool(root["suicide"]), ownership)
        return ownership

    def _checked(self, situation: Situation, verdict: Verdict) -> Verdict:
        """Return the verdict after a second look at its sekis and its doubtful fights."""
        if verdict.seki and situation.rules.scoring == "territory":
            # By area a capture costs nothing, so there a network sees through a large dead shape.
            by_area = self._searched_verdict(replace(situation, rules=AREA))
            verdict = by_area if verdict.seki & by_area.dead else verdict
        return self._reread(situation.position, verdict) if self._can_read else verdict

    def score(self, situation: Situation) -> float:
        verdict = self.verdict(situation)
        if verdict.lead is None:
            return super().score(situation)
        return final_score(self.raw, situation, verdict, verdict.lead)

    def _verdict_if_ending(self, situation: Situation, budget: Budget) -> Verdict | None:
        position, ownership = situation.position, self.outputs.ownership
        open_points = (abs(ownership[list(board_points(position.size))]) < 0.8).sum()
        if open_points > 2 * position.size and not position.passes:
            return None
        return judge(position, ownership.tolist(), is_glance=True)

    def _is_ending(self, situation: Situation, verdict: Verdict | None) -> bool:
        """Then the search must read a pass, which a network would put off until all is captured."""
        return verdict is not None and verdict.unsettled == 0
