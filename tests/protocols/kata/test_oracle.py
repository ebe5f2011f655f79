"""Our `kata-raw-nn` against KataGo's, through real processes. `-s` shows the differences."""

import json
from collections import defaultdict
from contextlib import closing
from typing import NamedTuple

import numpy as np
import pytest

from sakiyomi.engine.go.convnet.records import LOGIT_UNIT
from sakiyomi.engine.go.rules.handicap import fixed_handicap
from sakiyomi.engine.go.rules.points import (
    COLOR_NAMES,
    EMPTY,
    PASS,
    SIDES,
    board_points,
    opponent,
    vertex,
)
from sakiyomi.engine.go.rules.position import Position, flood, regions
from sakiyomi.engine.go.rules.situation import Situation
from sakiyomi.protocols.gtp.client import GtpClient
from sakiyomi.protocols.kata.rules import NAMES, parse_rules, spelled
from sakiyomi.scripts.cli.options import make_player
from support import katago
from support.networks import RandomNetwork
from support.outside import SAKIYOMI

pytestmark = pytest.mark.usefixtures("compiled")

RULES = "chinese", "japanese", "tromp-taylor", "aga", "chinese-ogs", "new-zealand"
GAMES = {9: 6, 13: 3, 19: 2}  # by size
POSITIONS = 200
TOLERANCES = {
    **dict.fromkeys(("policy", "policyPass", "whiteWin", "whiteLoss", "noResult"), 0.01),
    **dict.fromkeys(("whiteLead", "whiteScoreSelfplay", "whiteScoreSelfplaySq"), 0.2),
    "whiteOwnership": 0.02,  # ours is kept in a byte
    "shorttermWinlossError": 0.01,
    **dict.fromkeys(("varTimeLeft", "shorttermScoreError"), 0.05),
    "symmetry": 0,
}


class Case(NamedTuple):
    game: int
    rules: str
    komi: float
    position: Position


def liberties(position, stone):
    return [point for point in flood(position.cells, stone)[1] if position.cells[point] == EMPTY]


def has_ko(case):
    position, rules = case.position, parse_rules(case.rules)
    if (
        position.last_move == PASS
        or sum(position.prisoners) != sum(position.previous.prisoners) + 1
    ):
        return False
    is_alone = all(
        position.cells[position.last_move + s] != opponent(position.to_move) for s in SIDES
    )
    free = liberties(position, position.last_move)
    return is_alone and len(free) == 1 and not position.is_legal(position.to_move, free[0], rules)


def dies_in_ladder(position, stone, ataris=1):
    """Say whether a chain with two liberties is caught after being chased more than once."""
    color, rules = position.cells[stone], NAMES["japanese"]
    free = liberties(position, stone)
    for atari, escape in (free, free[::-1]) if len(free) == 2 else ():
        if not position.is_legal(opponent(color), atari, rules):
            continue
        chased = position.play(opponent(color), atari, rules)
        hunters = [
            at for at in flood(chased.cells, stone)[1] if chased.cells[at] == opponent(color)
        ]
        if any(len(liberties(chased, at)) == 1 for at in hunters):
            continue
        if chased.is_legal(color, escape, rules):
            fled = chased.play(color, escape, rules)
            is_caught = ataris > 1 and len(liberties(fled, stone)) == 1
            if is_caught or dies_in_ladder(fled, stone, ataris + 1):
                return True
    return False


def has_ladder(case):
    chains = regions(case.position.cells, *COLOR_NAMES)
    return any(dies_in_ladder(case.position, chain[0]) for chain, _ in chains)


def noisy_game(player, game, size, rng):
    """Follow the policy, with noise and stray passes, so that the game stays close for long."""
    name, komi = RULES[game % len(RULES)], float(rng.choice([7.5, 6.5, 7, 5.5]))
    position, rules, moves = Position.empty(size), parse_rules(name), [*board_points(size), PASS]
    if game in (3, 6):
        position, komi = position.with_handicap(fixed_handicap(size, 2)), -8.5
    while position.move_number < 0.85 * size**2:
        logits = player.raw(Situation(position, komi, rules), 0).evaluation["logits"][moves]
        scores = logits / LOGIT_UNIT + 1.2 * rng.gumbel(size=len(moves))
        may_pass = position.move_number > 10 and not position.passes
        scores[-1] = np.inf if may_pass and rng.random() < 0.02 else -np.inf
        ranked = (moves[index] for index in np.argsort(-scores))
        move = next(move for move in ranked if position.is_legal(position.to_move, move, rules))
        position = position.play(position.to_move, move, rules)
        yield Case(game, name, komi, position)


@pytest.fixture(scope="module")
def cases(compiled):
    player = make_player("go", weights=katago.network("b6c96"), threads=1, memory=8)
    rng, sizes = np.random.default_rng(1), [size for size in GAMES for _ in range(GAMES[size])]
    met = [case for game, size in enumerate(sizes) for case in noisy_game(player, game, size, rng)]
    luck = rng.random(len(met))
    luck += [0.8 * has_ko(case) + 0.8 * case.position.passes for case in met]
    return [met[index] for index in sorted(np.argsort(-luck)[:POSITIONS])]


def test_the_positions_have_what_is_hard_to_get_right(cases):
    counts = [sum(map(has, cases)) for has in (has_ko, has_ladder, lambda c: c.position.passes)]
    print("kos, ladders and passes:", counts)
    assert min(counts) >= 10
    assert len(cases) == POSITIONS
    assert {case.position.size for case in cases} == set(GAMES)
    assert {case.rules for case in cases} == set(RULES)


def commands(case, before):
    position, lines, played = case.position, [], 0
    if before and before.game == case.game:
        played = before.position.move_number
    else:
        lines = [f"boardsize {position.size}", "clear_board", f"kata-set-rules {case.rules}"]
        lines += [f"komi {case.komi}"]
        if position.handicap:
            stones = fixed_handicap(position.size, position.handicap)
            lines += [f"set_free_handicap {' '.join(map(vertex, stones))}"]
    return lines + [f"play {COLOR_NAMES[c]} {vertex(at)}" for c, at in position.moves()[played:]]


def compare(weights, cases, folder, optimism=None):
    ours = [SAKIYOMI, "gtp", "--threads=1", "--memory=8", f"--weights={weights}"]
    theirs = katago.gtp_command(weights, cases[0].position.size, folder)
    largest = defaultdict(float)
    with closing(GtpClient(ours, 600)) as us, closing(GtpClient(theirs, 600)) as them:
        if optimism:  # KataGo 1.16.4 refuses it as an argument, whatever its value
            them.ask(f"kata-set-param rootPolicyOptimism {optimism}")
        for index, (case, before) in enumerate(zip(cases, [None, *cases], strict=False)):
            for line in commands(case, before):
                us.ask(line)
                them.ask(line)
            line = f"kata-raw-nn {index % 8}"
            replies = us.ask(f"{line} {optimism or ''}"), them.ask(line)
            found, wanted = map(katago.raw_outputs, replies)
            assert found.keys() == wanted.keys() == TOLERANCES.keys()
            for outputs in (found, wanted):
                outputs["whiteScoreSelfplaySq"] **= 0.5
            for key, tolerance in TOLERANCES.items():
                where = f"{key} in game {case.game} after move {case.position.move_number}"
                np.testing.assert_allclose(found[key], wanted[key], 0, tolerance, err_msg=where)
                largest[key] = max(largest[key], np.nanmax(abs(found[key] - wanted[key])))
    print(weights.name, *(f"{key} {value:.4f}" for key, value in largest.items()))


@pytest.mark.parametrize("name", ["b6c96", "b10c128"])
def test_the_small_networks(name, cases, tmp_path):
    compare(katago.network(name), cases, tmp_path)


def test_the_large_network(cases, tmp_path):
    middling = [case for case in cases if case.position.size == 13]
    compare(katago.network("b28c512nbt"), middling[:: len(middling) // 10][:10], tmp_path)


@pytest.mark.parametrize("version", range(9, 17))
def test_every_later_version_of_the_format(version, cases, tmp_path):
    weights, few = RandomNetwork(version).write(tmp_path), cases[version : version + 40 : 8]
    compare(weights, few, tmp_path, optimism=0.7 if version % 2 else None)


def test_the_names_of_rules_mean_what_they_mean_to_katago(tmp_path):
    command = katago.gtp_command(RandomNetwork().write(tmp_path), 9, tmp_path)
    with closing(GtpClient(command, 600)) as them:
        for given in (*NAMES, '{"ko":"SIMPLE"}', '{"scoring":"TERRITORY"}'):
            them.ask(f"kata-set-rules {given}")
            assert json.loads(them.ask("kata-get-rules")) == spelled(parse_rules(given)), given
