import numpy as np
import pytest
from hypothesis import given

import skerry
from tests.problems.p_median.samples import optimum, scattered, small_problems


@given(small_problems())
def test_the_value_and_the_first_bound_agree_with_plain_arithmetic(sample):
    problem, costs = sample
    solution = problem.fallback()
    paid = costs[:, solution].min(axis=1)
    assert problem.value(solution) == pytest.approx(paid[np.isfinite(paid)].sum())
    assert len(problem.violations(solution)) == np.isinf(paid).sum()
    assert (problem.bound() or 0) <= optimum(problem, costs) * (1 + 1e-12)


def test_the_answer_gives_each_customers_facility_and_distance():
    problem = skerry.PMedian([[1, 9], [7, 2.5], [3, 4]], 2, ids=["a", "b", "c"], site_ids=["north", "south"])
    assert skerry.solve(problem, backend="inline").solution == {
        "facilities": ["north", "south"],
        "assignments": [
            {"customer": "a", "facility": "north", "distance": 1},
            {"customer": "b", "facility": "south", "distance": 2.5},
            {"customer": "c", "facility": "north", "distance": 3},
        ],
    }


def test_a_graph_gives_shortest_paths_to_the_chosen_nodes():
    problem = skerry.PMedian(
        edges=[(0, 1, 5), (1, 2, 0), (2, 3, 1), (0, 3, 9), (1, 0, 7)], p=1, sites=[3, 1], ids=list("abcd")
    )
    assert (problem.site_ids, problem.metric.by_site.tolist()) == (("d", "b"), [[6, 1, 1, 0], [5, 0, 0, 1]])


def test_great_circles_are_in_km_and_cross_the_date_line():
    problem = skerry.PMedian(coordinates=[(0, 179.5), (0, -179.5)], p=1, geographic=True)
    assert problem.value(np.array([0])) == pytest.approx(111.195, abs=1e-3)


def test_repeated_points_still_give_p_distinct_sites():
    result = skerry.solve(skerry.PMedian(coordinates=[(0, 0)] * 5 + [(1, 1)] * 5, p=4), backend="inline")
    assert (result.status, result.value, len(set(result.solution["facilities"]))) == ("optimal", 0, 4)


def test_too_few_sites_to_reach_everyone_is_infeasible():
    result = skerry.solve(skerry.PMedian([[1, np.inf], [np.inf, 2]], 1), evaluations=500, backend="inline")
    assert result.status == "infeasible"
    assert result.solution["assignments"][1] == {"customer": 1, "facility": None, "distance": None}


@pytest.mark.parametrize(
    ("solution", "cause"),
    [([1, 2], "site 0 must stay open"), ([0, 0], "1 distinct sites"), ([0, 3], "from 0 to 2")],
)
def test_a_wrong_solution_is_named(solution, cause):
    assert cause in skerry.PMedian(np.ones((2, 3)), 2, fixed=[0]).violations(np.array(solution))[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"distances": [[1, 2]], "p": 3}, "p cannot be 3: expected 1 to 2"),
        ({"distances": [[1, 2]], "p": 0}, "p cannot be 0"),
        ({"distances": [[1, 2]], "p": None}, "p is needed"),
        ({"distances": [[1, 2]], "fixed": [0, 1]}, "includes the 2 sites that must stay open"),
        ({"distances": [[1, 2]], "fixed": [2]}, r"fixed\[0\] must be a position from 0 to 1"),
        ({"distances": [[1, np.nan]]}, r"distances\[0, 1\] must be a finite number"),
        ({"distances": [[1, 2], [-3, 4]]}, r"distances\[1, 0\] must not be negative"),
        ({"distances": [[1], [np.inf]], "ids": ["a", "b"]}, "customer 'b' reaches no site"),
        ({"distances": [[1, 2]], "weights": [1, 2]}, "weights needs one number"),
        ({"edges": [(0, 1, 1), (1, 2, 1), (3, 4, 1)]}, "disconnected: no path joins node 3 to node 0"),
        (
            {"coordinates": [(0, 0), (91, 0)], "geographic": True},
            r"coordinates\[1\] has a latitude beyond 90",
        ),
        ({}, "needs one of distances, edges and coordinates"),
    ],
)
def test_bad_input_is_named(options, cause):
    with pytest.raises(skerry.InputError, match=cause):
        skerry.PMedian(**{"p": 1} | options)


@pytest.mark.parametrize("geographic", [False, True])
def test_few_points_have_the_neighbours_that_a_tree_finds(geographic, monkeypatch):
    metric, sites = scattered(40, 5, geographic=geographic).metric, np.arange(3, 40, 2)
    measured = [metric.nearest(sites, count).tolist() for count in (1, 4)]
    monkeypatch.setattr("skerry.problems.p_median.metrics._FEW_PAIRS", 0)
    assert measured == [metric.nearest(sites, count).tolist() for count in (1, 4)]
