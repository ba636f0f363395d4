import numpy as np
import pytest

import skerry
from skerry.algorithms.mkp.chu_beasley import ChuBeasley
from skerry.algorithms.mkp.rwcea import Rwcea
from skerry.algorithms.mkp.wcea import Wcea
from skerry.problems.mkp.generator import chu_beasley
from tests.support import create, spend

PROBLEM = chu_beasley(70, 4, 0.5, seed=0)


def plain_first_fit(knapsack, order, chosen):
    for item in order:
        if not chosen[item]:
            chosen[item] = 1
            chosen[item] = (chosen @ knapsack.weights <= knapsack.capacities).all()
    return chosen.tolist()


@pytest.mark.parametrize(("algorithm", "parameters"), [(Wcea, {}), (Wcea, {"mutation": 0.05}), (Rwcea, {})])
def test_each_member_is_first_fit_over_its_sorted_keys(algorithm, parameters):
    search = spend(create(algorithm, PROBLEM, population=20, **parameters), 2000)
    for keys, chosen in zip(search.genes.keys, search.pool.chosen, strict=False):
        order = np.argsort(-keys, kind="stable")
        assert chosen.tolist() == plain_first_fit(search.instance.knapsack, order, np.zeros(70, int))


@pytest.mark.parametrize("algorithm", [ChuBeasley, Wcea, Rwcea])
def test_duplicates_are_discarded_and_not_counted_as_children(algorithm):
    search = create(algorithm, PROBLEM, population=20, children=1000)
    first = {member.identity for member in spend(search, 20).population()}
    later = [member.identity for member in spend(search, 10**7).population() if member.identity not in first]
    assert len(set(later)) == len(later) > 15
    assert search.metrics()["children"] == 1000
    assert search.metrics()["duplicates"] > 0


def test_repair_leaves_no_room_for_another_item():
    search = spend(create(ChuBeasley, PROBLEM, population=20), 3000)
    for chosen in search.pool.chosen:
        assert chosen.tolist() == plain_first_fit(search.instance.knapsack, range(70), chosen.astype(int))


def test_wcea_weights_are_log_normal():
    search = spend(create(Wcea, PROBLEM), 100)
    exponents = np.log(search.genes.keys[:-1] / search.instance.utilities) / np.log(1.05)
    assert (exponents.mean(), exponents.std()) == pytest.approx((0, 1), abs=0.04)


def test_rwcea_starts_from_hyperplanes_as_in_the_papers_example():
    search = create(Rwcea, skerry.MultidimensionalKnapsack([12, 12, 9, 8, 8], [11, 12, 10, 10, 10], 30))
    assert search.count_range() == pytest.approx((2 + 1 / 9, 3))  # the greedy z is 24
    spend(search, 100)
    assert (search.genes.keys[:-1] / search.instance.knapsack.profits).sum(axis=1) == pytest.approx(
        search.counts
    )
    assert search.best().value == 25


def test_a_search_that_counts_children_ends_when_all_are_duplicates():
    search = create(ChuBeasley, skerry.MultidimensionalKnapsack([3, 4], [2, 2], 3), children=1000)
    assert spend(search, 10**6).advance(1) == 0
    assert search.metrics()["children"] < 1000
