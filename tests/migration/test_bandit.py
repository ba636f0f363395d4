from collections import Counter

import numpy as np
import pytest

import skerry
from skerry import Island
from skerry.migration.bandit import Arm, Bandit, Outcome
from skerry.migration.schedule import Schedule
from tests.support import Bowl, Walker, story


class Sprinter(Walker):
    @classmethod
    def turn_size(cls, problem):
        return 50


def turns_of(bandit, gains):
    schedule, turns = Schedule(bandit, 1, None), Counter()
    for number in range(2000):
        turn = schedule.next_turn()
        turns[turn.island] += number >= 1000
        schedule.learn(turn.island, Outcome(gains(number, turn.island), True, turn.seconds))
        schedule.complete(turn.island, 1, finished=False)
    return turns


def test_turns_follow_the_recent_gains_and_nobody_starves():
    turns = turns_of(Bandit([Arm(0.015) for _ in range(3)]), lambda number, island: island == (number > 500))
    assert turns[1] > 900
    assert min(turns.values()) > 0


def test_switched_off_it_is_a_round_robin():
    turns = turns_of(Bandit([Arm(1), Arm(0.015)], adaptive=False), lambda number, island: island == 0)
    assert turns == {0: 500, 1: 500}


@pytest.mark.parametrize("deterministic", [False, True])
def test_an_island_that_only_receives_migrants_earns_nothing(deterministic):
    islands = [Island(Sprinter, step=0), Sprinter]
    result = skerry.solve(
        Bowl(), islands=islands, evaluations=8000, deterministic=deterministic, backend="inline", seed=1
    )
    work = np.bincount(result.turns["island"].to_numpy(), result.turns["work"].to_numpy())
    assert any(result.migrations["accepted"].to_pylist())
    assert work[1] > 2 * work[0]


@pytest.mark.parametrize("adaptive", [True, False])
def test_a_stalled_island_begins_afresh(adaptive):
    options = {"islands": [Island(Sprinter, step=0), Sprinter], "topology": "none", "adaptive": adaptive}
    options |= {"evaluations": 4000, "deterministic": True, "seed": 1}
    result = skerry.solve(Bowl(), **options, backend="inline")
    assert {(event["kind"], event["island"]) for event in result.events.to_pylist()} == (
        {("renewed", 0)} if adaptive else set()
    )
    assert story(result)[:3] == story(skerry.solve(Bowl(), **options, workers=2))[:3]
