import math
import random

import pytest

from sakiyomi.engine.search.budget import Budget, plan
from sakiyomi.engine.search.candidates import Candidate
from sakiyomi.engine.search.clock import TimeControl
from support.tiny_games import settings

CONTROLS = [
    TimeControl(5),
    TimeControl(20),
    TimeControl(3600),
    TimeControl(10, increment=1),
    TimeControl(1, increment=5),
    TimeControl(0, period=1, stones=1),
    TimeControl(30, period=20, stones=25),
    TimeControl(0, period=2, periods=1),
    TimeControl(60, period=10, periods=3),
]


def run(control, *moves):
    clock = control.start()
    for seconds in moves:
        clock = clock.after_move(seconds)
    return clock.main, clock.period, clock.stones, clock.periods, clock.flagged


def test_clocks():
    assert run(TimeControl(10), 4, 5) == (1, 0, 0, 0, False)
    assert run(TimeControl(10), 4, 7)[-1]
    assert run(TimeControl(10, increment=2), 4, 5) == (5, 0, 0, 0, False)
    assert run(TimeControl(10, increment=2), 11)[-1]
    canadian = TimeControl(10, period=30, stones=3)
    assert run(canadian, 15, 5) == (0, 20, 1, 0, False)
    assert run(canadian, 15, 5, 20) == (0, 30, 3, 0, False)
    assert run(canadian, 15, 5, 21)[-1]
    japanese = TimeControl(10, period=5, periods=3)
    assert run(japanese, 14, 5) == (0, 5, 0, 3, False)
    assert run(japanese, 14, 11) == (0, 5, 0, 1, False)
    assert run(japanese, 14, 11, 6)[-1]


@pytest.mark.parametrize("control", CONTROLS, ids=str)
def test_the_longest_thought_on_every_move_never_loses_on_time(control):
    clock, rng = control.start(), random.Random(1)
    for move in range(120):  # three times as long as expected
        budget = plan(settings(), clock, max(32 - move, 12))
        assert 0 <= budget.usual <= budget.seconds
        clock = clock.after_move(budget.seconds + rng.uniform(0, 0.01))
        assert not clock.flagged
        assert clock.periods == control.periods


@pytest.mark.parametrize("control", CONTROLS[1:], ids=str)
def test_time_is_used(control):
    clock, used = control.start(), 0
    for move in range(30):
        used += (seconds := plan(settings(), clock, max(32 - move, 12)).usual)
        clock = clock.after_move(seconds)
    extra = control.increment + control.period / max(control.stones, 1)
    assert used > 0.55 * (control.main + 30 * extra)


def leaders(*pairs):
    return [Candidate(0, visits, value, 0.1, False, (0,)) for visits, value in pairs]


def test_a_close_choice_gets_more_time_and_a_clear_one_less():
    budget = Budget(seconds=2.5, usual=1.0)
    assert budget.is_decided(0.6, 1000, leaders((550, 0.6), (20, 0.4)))
    assert not budget.is_decided(0.6, 1000, leaders((400, 0.6), (150, 0.5)))
    assert budget.is_decided(1.0, 1000, leaders((650, 0.6), (250, 0.5)))
    assert not budget.is_decided(1.0, 1000, leaders((500, 0.6), (400, 0.5)))
    assert not budget.is_decided(1.0, 1000, leaders((650, 0.5), (250, 0.6)))


def test_the_clock_overrules_fixed_limits_only_to_stay_in_time():
    assert plan(settings(playouts=50), None, 30) == Budget(50, math.inf)
    assert plan(settings(seconds=3), TimeControl(600).start(), 30) == Budget(None, 3)
    assert plan(settings(seconds=3), TimeControl(2).start(), 30).seconds < 1
