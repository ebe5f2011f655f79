"""Run by KaTrain's own Python: `katrain_game.py COMMAND SIZE`.

KaTrain plays a game out against itself through the engine, and then reviews the record.
What it saw is printed as JSON.
"""

import json
import sys
import time

from katrain.core.ai import generate_ai_move
from katrain.core.base_katrain import KaTrainBase
from katrain.core.constants import AI_DEFAULT, AI_POLICY, AI_SIMPLE_OWNERSHIP, OUTPUT_ERROR
from katrain.core.engine import KataGoEngine
from katrain.core.game import Game, KaTrainSGF

errors = []


class Headless(KaTrainBase):
    def log(self, message, level=0):
        if level == OUTPUT_ERROR:
            errors.append(message)

    def __call__(self, *message):
        errors.append(repr(message))


def wait_until(is_done):
    while not is_done():
        assert not errors, errors
        time.sleep(0.01)


def main(command, size):
    katrain = Headless(force_package_config=True)
    engine = KataGoEngine(
        katrain, katrain.config("engine") | {"altcommand": command, "max_visits": 16}
    )
    try:
        game = Game(katrain, engine, game_properties={"SZ": size, "KM": 6.5, "RU": "japanese"})
        while not game.end_result and game.current_node.depth < 3 * int(size) ** 2:
            turn = game.current_node.depth
            strategy = (AI_DEFAULT, AI_POLICY, AI_SIMPLE_OWNERSHIP)[turn % 3 if turn < 12 else 0]
            generate_ai_move(game, strategy, katrain.config(f"ai/{strategy}"))
        review = Game(katrain, engine, move_tree=KaTrainSGF.parse_sgf(game.root.sgf()))
        nodes = review.root.nodes_in_tree
        wait_until(lambda: all(node.analysis_complete for node in nodes))
        nodes[3].analyze(engine, ponder=True, time_limit=False)
        wait_until(lambda: nodes[3].root_visits > 16)
        known = set(nodes[2].analysis["moves"])
        nodes[2].analyze(engine, find_alternatives=True)
        wait_until(lambda: set(nodes[2].analysis["moves"]) > known)
        engine.stop_pondering()
        wait_until(engine.is_idle)
        review.set_current_node(nodes[-1])
        seen = {
            "errors": errors,
            "has_ended": bool(game.end_result),
            "count": review.manual_score,
            "leads": [node.score for node in nodes],
            "points_lost": [node.points_lost for node in nodes[1:]],
        }
        print(json.dumps(seen))
    finally:
        engine.shutdown(finish=None)


main(*sys.argv[1:])
