import itertools

import highspy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import skerry
from skerry.algorithms.mkp.branch_and_bound import BranchAndBound
from skerry.problems.mkp.generator import chu_beasley
from tests.support import brute_force, create, small_knapsacks, spend


def by_highs(problem):
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("mip_rel_gap", 0)
    chosen = solver.addBinaries(len(problem.profits))
    for weights, capacity in zip(problem.weights, problem.capacities, strict=True):
        solver.addConstr((chosen * weights).sum() <= capacity)
    solver.maximize((chosen * problem.profits).sum())
    return round(solver.getObjectiveValue())


@settings(max_examples=300)
@given(small_knapsacks(), st.sampled_from([1, 100, 7]))
def test_what_is_called_optimal_is_the_brute_force_optimum(data, divisor):
    problem = skerry.MultidimensionalKnapsack(*(array / divisor for array in data))
    result = skerry.solve(problem, islands=["branch-and-bound"], backend="inline")
    assert result.status == "optimal"
    assert result.value == pytest.approx(brute_force(*data) / divisor, rel=1e-13)


@pytest.mark.parametrize("seed", range(8))
def test_deep_trees_end_on_the_optimum_that_highs_finds(seed):
    problem = chu_beasley(32, 2 + seed, 0.2 + seed / 15, seed)
    search = spend(create(BranchAndBound, problem), 10**7)
    assert search.bound() == search.best().value == by_highs(problem)


@pytest.mark.parametrize("seed", range(4))
def test_the_proof_survives_a_damaged_inverse(seed):
    problem, rng = chu_beasley(18, 3, 0.5, seed), np.random.default_rng(seed)
    search = create(BranchAndBound, problem)
    while search.advance(3):
        inverse = search.search.lp.inverse
        inverse *= rng.normal(1, 0.05, inverse.shape)
    assert search.bound() == brute_force(problem.profits, problem.weights, problem.capacities)


@pytest.mark.parametrize("seed", range(8))
def test_a_split_tree_is_searched_whole_in_any_order_and_proves_nothing_sooner(seed):
    problem, rng = chu_beasley(32, 2 + seed, 0.2 + seed / 15, seed), np.random.default_rng(seed)
    search, out, most_out = create(BranchAndBound, problem), [], 0
    while search.bound() is None:
        out += [search.assign(1, int(rng.integers(1, 20)), 5) for _ in range(5 - len(out))]
        most_out = max(most_out, sum(assignment.ticket for assignment in out))
        assignment = out.pop(rng.integers(5))
        search.absorb(assignment, assignment.task.run(problem, lambda *_: None), 1)
    assert not any(assignment.ticket for assignment in out)
    assert (search.bound(), most_out) == (by_highs(problem), 5)


def test_a_team_shares_the_nodes_of_one_proof():
    problem, options = chu_beasley(60, 5, 0.5, 1), {"backend": "simulated", "seconds": 60}
    alone = skerry.solve(problem, islands="branch-and-bound", workers=1, **options)
    team = skerry.solve(problem, islands="branch-and-bound:count=4", workers=4, **options)
    assert (team.status, team.value) == ("optimal", alone.value)
    assert team.evaluations < 2.5 * alone.evaluations


def test_there_is_no_bound_until_the_tree_is_exhausted():
    assert spend(create(BranchAndBound, chu_beasley(100, 10, 0.5, 0)), 500).bound() is None


def test_an_infeasible_migrant_cannot_prune_the_tree():
    search = spend(create(BranchAndBound, chu_beasley(20, 2, 0.5, 0)), 1)
    assert not search.accept(skerry.Candidate(np.ones(20), 1e9), 0)


@pytest.mark.parametrize(
    ("weights", "capacity"),
    [([0.333333333333334] * 4, 1), ([1e15, 1e15 + 3, 1.5e15], 2e15), ([1 / 3] * 4, 1)],
)
def test_no_packing_that_passes_the_check_beats_the_proof(weights, capacity):
    problem = skerry.MultidimensionalKnapsack(np.arange(len(weights)) + 10, weights, capacity)
    packings = map(np.array, itertools.product([0, 1], repeat=len(weights)))
    best = max(problem.value(packing) for packing in packings if not problem.violations(packing))
    assert spend(create(BranchAndBound, problem), 1000).bound() == best


def test_ties_between_profits_that_are_no_decimals_are_pruned():
    problem = skerry.MultidimensionalKnapsack(np.r_[np.full(59, np.pi), np.e], np.ones(60), 30)
    assert spend(create(BranchAndBound, problem), 1000).bound() == pytest.approx(30 * np.pi)
