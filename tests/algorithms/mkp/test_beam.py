import numpy as np
import pytest
from hypothesis import assume, given

import skerry
from skerry.algorithms.mkp.beam import Beam
from skerry.algorithms.mkp.branch_and_bound import BranchAndBound
from skerry.algorithms.mkp.portfolio import default_portfolio
from skerry.problems.mkp.generator import chu_beasley
from tests.support import brute_force, create, hard_knapsack, small_knapsacks, spend


@given(small_knapsacks())
def test_it_finds_the_optimum_of_tiny_knapsacks(data):
    problem = skerry.MultidimensionalKnapsack(*data)
    assume(problem.violations(problem.useful))
    assert spend(create(Beam, problem), 3000).best().value == brute_force(*data)


@pytest.mark.parametrize("constraints", [1, 3, 6, 20])
def test_it_finds_what_the_exact_search_proves(constraints):
    problem = chu_beasley(50, constraints, 0.4, seed=constraints)
    assert (
        spend(create(Beam, problem), 40_000).best().value
        == spend(create(BranchAndBound, problem), 10**7).bound()
    )


def test_members_keep_their_true_values_and_loads_and_differ():
    episode = spend(create(Beam, hard_knapsack()), 1500).episode
    first, size = episode.layers.status[["first", "size"]][0]
    packed = episode.layers.packed[first : first + size, : len(episode.items)] > 0
    assert len(np.unique(packed, axis=0)) == size > 1
    assert episode.layers.values[first : first + size].tolist() == (packed @ episode.core.profits).tolist()
    unloaded = episode.layers.tensions[first : first + size] - packed @ episode.landscape.strains[:-1]
    assert np.ptp(unloaded, axis=0).max() < 1e-3


def test_the_portfolio_holds_an_exact_search_only_where_it_can_finish():
    assert default_portfolio(chu_beasley(100, 5, 0.5, 0), 3) == ["beam", "beam", "branch-and-bound"]
    assert default_portfolio(chu_beasley(500, 30, 0.5, 0), 3) == ["beam"] * 3
