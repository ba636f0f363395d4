import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import skerry
from skerry.algorithms.multiple_knapsack.diving import Diving
from skerry.algorithms.multiple_knapsack.improvement import repair
from skerry.algorithms.multiple_knapsack.merging import merge
from skerry.algorithms.multiple_knapsack.repack import Repack
from skerry.problems.multiple_knapsack.generator import pisinger
from tests.problems.multiple_knapsack.samples import optimum, small_instances
from tests.support import create, spend


@given(small_instances())
def test_optimal_is_never_claimed_wrongly(instance):
    best = optimum(*instance)
    result = skerry.solve(
        skerry.MultipleKnapsack(*instance), evaluations=60, deterministic=True, backend="inline", seed=1
    )
    assert result.value <= best <= result.bound
    assert result.status == "feasible" or result.value == best


@settings(max_examples=200)
@given(small_instances())
def test_the_bound_from_fillings_is_never_below_the_optimum(instance):
    bound = spend(create(Diving, skerry.MultipleKnapsack(*instance)), 5).bound()
    assert bound is None or bound >= optimum(*instance)


@given(small_instances())
def test_repacking_finds_the_optimum_of_a_small_instance(instance):
    assert spend(create(Repack, skerry.MultipleKnapsack(*instance)), 150_000).best().value == optimum(
        *instance
    )


def test_the_walk_keeps_true_accounts():
    search = create(Repack, pisinger(60, 20, "weak", True, seed=3))
    for _ in range(40):
        walk = spend(search, 7777).walk
        room = search.workspace.capacities - np.bincount(walk.packing, walk.weights, 21)
        assert walk.room[1:].tolist() == room[1:].tolist()
        assert walk.status[["profit", "overload"]].item() == (
            walk.profits @ (walk.packing > 0),
            -room[1:].clip(max=0).sum(),
        )


@pytest.mark.parametrize("correlation", ["uncorrelated", "weak", "strong", "subset-sum"])
@pytest.mark.parametrize("similar", [True, False])
def test_many_items_a_knapsack_are_split_to_the_bound(correlation, similar):
    result = skerry.solve(
        pisinger(2000, 5, correlation, similar, seed=7), evaluations=10**6, backend="inline", seed=1
    )
    assert result.status == "optimal"


def test_few_items_a_knapsack_get_a_tighter_bound():
    problem = pisinger(45, 15, "uncorrelated", True, seed=2)
    result = skerry.solve(problem, islands="diving", evaluations=200, backend="inline", seed=1)
    assert result.value <= result.bound < problem.bound()


@pytest.mark.parametrize(("items", "priced"), [(60, True), (690, False)])
def test_a_poor_migrant_lends_its_fillings_unless_prices_rule_them_out(items, priced):
    problem = pisinger(items, items // 3, "weak", True, seed=3)
    search, migrant = spend(create(Diving, problem), 20), spend(create(Repack, problem), 1).best()
    record, packing = search.best(), migrant.solution[problem.ranking]
    assert migrant.value < record.value
    search.accept(migrant, 1)
    lent = {tuple(np.flatnonzero(packing == knapsack + 1).tolist()) for knapsack in range(items // 3)}
    assert bool(search.stock) == bool(lent - {filling[1:] for filling in search.borrowed}) == priced
    assert search.best().value >= record.value


def test_gains_made_side_by_side_add_up():
    problem = skerry.MultipleKnapsack([1, 2, 3, 4, 6], [5, 5, 7, 7, 9], [5, 7, 9])
    search = create(Repack, problem)
    for solution in [0, 1, 2, 0, 0], [1, 0, 0, 2, 0], [1, 0, 2, 0, 3]:
        search.accept(skerry.Candidate(np.array(solution), 0), 0)
    assert search.best().solution.tolist() == [0, 1, 0, 2, 3]


@given(st.integers(0, 10**6))
def test_a_merged_packing_fits_and_is_no_worse_than_either(seed):
    problem, rng = pisinger(24, 8, "weak", True, seed=1), np.random.default_rng(seed)
    search, packings = create(Repack, problem), []
    for _ in range(2):
        packing = rng.integers(9, size=len(problem.ranking), dtype=np.int32)
        repair(search.workspace, packing)
        packings.append(packing)
    merged = merge(problem.points[problem.ranking], *packings, knapsacks=8)
    *parents, child = (search.candidate(problem.ranking, one) for one in (*packings, merged))
    assert problem.verify(child).value >= max(parent.value for parent in parents)


def test_a_large_programme_waits_until_the_regions_have_widened():
    search = create(Diving, pisinger(390, 130, "uncorrelated", True, seed=1))
    while not search.stock and search.dives < 100:
        assert search.advance(1)
    assert 0 < search.dives < 100
