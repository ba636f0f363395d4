import time

import numpy as np
import pytest

import skerry
from skerry.problems.continuous.benchmarks import rastrigin, sphere

BOX = [(-5, 5)] * 5


def slow_sphere(x):
    time.sleep(0.002)
    return sphere(x)


def test_slow_ade_islands_act_as_one_population():
    options = {"islands": "ade:count=4,population=20", "workers": 4, "evaluations": 2000, "seed": 1}
    together = skerry.minimize(slow_sphere, BOX, **options)
    apart = skerry.minimize(sphere, BOX, topology="none", **options)
    assert together.fun < apart.fun / 100
    assert set(together.turns["island"].to_pylist()) == {0, 1, 2, 3}


@pytest.mark.parametrize("islands", [None, "ade:count=2"])
def test_nobody_waits_for_a_call_that_hangs(islands):
    def hangs_at_first(x):
        time.sleep(600 if x[0] == 5 and x[1] == 5 else 0.002)
        return sphere(x)

    result = skerry.minimize(
        hangs_at_first, BOX, x0=[5] * 5, islands=islands, workers=2, target=1, seconds=120
    )
    assert result.stop == "target"


def test_with_a_quick_function_and_a_small_budget_one_island_inherits_the_search():
    result = skerry.minimize(rastrigin, BOX, evaluations=10_000, workers=3, seed=1)
    work = np.bincount(result.turns["island"].to_numpy(), result.turns["work"].to_numpy())
    assert (work.sum(), work.max() > 8000) == (10_000, True)
    last = dict(result.turns["metrics"][-1].as_py())
    assert sum(last.values()) - last["runs"] > work.max()  # it has learnt from the others' batches too


def test_with_a_quick_function_and_no_budget_every_island_searches():
    result = skerry.minimize(
        rastrigin,
        BOX,
        workers=2,
        seconds=120,
        callback=lambda p: min(i.evaluations for i in p.islands) > 5000,
    )
    assert result.stop == "callback"


def test_a_team_takes_migrants_from_outside():
    islands = ["quasi-newton", "ade:count=2"]
    result = skerry.minimize(
        sphere, BOX, islands=islands, evaluations=300, deterministic=True, backend="inline"
    )
    assert {"source": 0, "target": 1, "accepted": True} in result.migrations.select([2, 3, 5]).to_pylist()
    assert min(turn["best"] for turn in result.turns.to_pylist() if turn["island"] == 2) < 1e-9
