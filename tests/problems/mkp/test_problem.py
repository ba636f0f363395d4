import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skerry import InputError, MultidimensionalKnapsack
from skerry.problems.mkp.generator import chu_beasley
from tests.support import brute_force, small_knapsacks


@given(small_knapsacks(), st.sampled_from([1, 10, 1000]))
def test_the_optimum_lies_between_the_fallback_and_the_bound(data, divisor):
    problem = MultidimensionalKnapsack(*(array / divisor for array in data))
    assert not problem.violations(problem.fallback())
    assert problem.value(problem.fallback()) <= brute_force(*data) / divisor <= problem.bound()


def test_the_bound_is_the_relaxation_rounded_down():
    problem = MultidimensionalKnapsack([12, 12, 9, 8, 8], [11, 12, 10, 10, 10], 30)
    assert problem.relaxation.value == pytest.approx(30.3)
    assert problem.bound() == 30


def test_decimals_add_up_as_on_paper():
    problem = MultidimensionalKnapsack([0.1, 0.2], [0.1, 0.2], 0.3)
    assert not problem.violations(np.ones(2))
    assert problem.value(np.ones(2)) == problem.bound() == 0.3


def test_one_unit_too_many_is_seen_at_any_size():
    problem = MultidimensionalKnapsack([1, 1], [10**14, 1], 10**14)
    assert problem.violations(np.ones(2)) == [
        "constraint 1 of 1 carries 100000000000001, over its capacity of 100000000000000"
    ]


def test_answers_use_the_given_ids_or_count_from_zero():
    named = MultidimensionalKnapsack([1, 2, 3], [1, 1, 1], 2, ids=["a", "007", "c"])
    assert named.describe(named.encode({"items": ["c", "007"]})) == {"items": ["007", "c"]}
    assert MultidimensionalKnapsack([1, 2], [1, 1], 2).describe(np.array([1, 0])) == {"items": [0]}


@pytest.mark.parametrize(
    ("items", "cause"),
    [([5], "no item 5"), ([1, 1], "twice"), ([True], "no item"), ([[1]], "no item"), (3, "looks like")],
)
def test_a_bad_answer_is_named(items, cause):
    with pytest.raises(InputError, match=cause):
        MultidimensionalKnapsack([1, 2], [1, 1], 2).encode({"items": items})


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, np.nan], [1, 1], 1), r"profits\[1\] must be a finite number"),
        (([1, 2], [[1, 1], [1, -3]], [1, 1]), r"weights\[1, 1\] must not be negative"),
        (([1, 2], [1, 1], -1), "capacities must not be negative"),
        (([1, 2, 3], [[1, 1]] * 3, [1, 1]), "transpose"),
        (([1, 2], [[1, 1], [1]], [1, 1]), "rows of equal length"),
        (([], [], [1]), "at least one"),
    ],
)
def test_bad_arrays_are_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        MultidimensionalKnapsack(*arguments)


def test_the_generator_follows_chu_and_beasley():
    problem = chu_beasley(2000, 4, 0.75, seed=3)
    bonus = problem.profits - problem.weights.mean(axis=0)
    assert (problem.weights.min(), problem.weights.max()) == (0, 1000)
    assert (bonus.min(), bonus.mean(), bonus.max()) == pytest.approx((0, 250, 500), abs=10)
    assert problem.capacities == pytest.approx(0.75 * problem.weights.sum(axis=1), abs=0.5)


@pytest.mark.parametrize(
    ("weights", "capacity", "fit"),
    [([1 / 3] * 3, 1, True), ([0.333333333333334] * 3, 1, False), ([1e15, 1e15 + 3], 2e15, False)],
)
def test_only_a_floats_last_bits_are_forgiven(weights, capacity, fit):
    everything = np.ones(len(weights))
    assert (not MultidimensionalKnapsack(everything, weights, capacity).violations(everything)) == fit


def test_a_wide_relaxation_is_solved_to_a_vertex():
    problem = chu_beasley(5000, 3, 0.5, seed=0)
    shares = problem.relaxation.shares
    assert np.count_nonzero(shares % 1) <= 3
    assert problem.profits @ shares == pytest.approx(problem.relaxation.value, rel=1e-9)
