"""The real coordinator, with a host whose faults are scripted."""

from collections import Counter

import pytest

import skerry
from skerry import Island
from skerry.hosts.inline import InlineHost
from skerry.hosts.ray.placement import Node, Placement
from skerry.islands.deadlines import Deadlines
from skerry.islands.host import Lost, Resized
from tests.support import Bowl, Walker, hard_knapsack, noting, points_in


@pytest.fixture
def script(monkeypatch):
    """By the number of the turn, what the host makes of its report."""
    faults = {}

    class Scripted(InlineHost):
        turns = 0

        def submit(self, order):
            super().submit(order)
            self.turns += 1
            if self.turns in faults:
                turn, fault = self._steps.pop(), faults[self.turns]
                lost = Lost(order.island, "gone", blameless=fault == "refused")
                self._steps += (
                    [lambda: fault, turn] if isinstance(fault, Resized) else [lambda: turn() and lost]
                )

    monkeypatch.setattr("skerry.runs.run.choose_host", lambda problem, *_: Scripted(problem))
    return faults


def test_a_node_that_joins_gets_islands_of_the_default_portfolio(script):
    script[3] = Resized(3, "node joined", "somewhere")
    result = skerry.solve(hard_knapsack(), evaluations=20_000)
    assert set(result.turns["island"].to_pylist()) == {0, 1, 2}
    assert result.events["kind"].to_pylist() == ["node joined"]


def test_the_calls_of_a_lost_turn_stay_within_the_budget(script, tmp_path):
    script[2] = script[5] = None
    result = skerry.minimize(noting(lambda x: x @ x, tmp_path / "calls"), [(-1, 2)] * 3, evaluations=500)
    assert result.stop == "evaluations"
    assert result.evaluations < len(points_in(tmp_path / "calls")) <= 500


def test_losses_far_apart_retire_nobody(script):
    script.update(dict.fromkeys([2, 15, 30, 45]))
    result = skerry.solve(
        Bowl(),
        islands=[Island(Walker)],
        callback=lambda progress: progress.islands[0].turns > 45,
        evaluations=10**3,
    )
    assert set(result.events["kind"].to_pylist()) == {"restarted"}


def test_losses_on_refused_nodes_retire_nobody(script):
    script.update(dict.fromkeys([2, 3, 4, 5], "refused"))
    result = skerry.solve(Bowl(), islands=[Island(Walker)], evaluations=10**3)
    assert result.events["kind"].to_pylist() == ["restarted"] * 4


def test_a_deadline_follows_the_islands_own_pace():
    deadlines = Deadlines()
    for island, seconds in enumerate([0.1, 5]):
        for _ in range(3):
            deadlines.end(island, seconds)
    for island in range(3):
        deadlines.begin(island)
    assert [late for now in range(1, 1000) if (late := deadlines.overdue(now))] == [{0: 30}, {1: 500}]


def test_islands_spread_by_cpus_avoid_doubted_nodes_and_move_to_new_ones():
    placement = Placement()
    placement.nodes = {name: Node(name, name, cpus) for name, cpus in {"a": 4, "b": 2, "c": 2}.items()}
    assert Counter(placement.place(island).id for island in range(4)) == {"a": 2, "b": 1, "c": 1}
    placement.nodes["a"].doubted_for = 0
    assert Counter(placement.place(island).id for island in range(4, 8)) == {"b": 2, "c": 2}
    assert len(placement.nodes["b"].reserving) == 2
    assert not placement.should_leave(placement.nodes["b"])
    placement.nodes["d"] = Node("d", "d", 1)
    assert placement.should_leave(placement.nodes["b"])
