import numpy as np
import pytest
from hypothesis import given, settings

import skerry
from skerry.problems.routing.encoding import split
from skerry.problems.routing.sweep import swept_routes
from tests.problems.routing.samples import any_roads, fleets_suffice, length_if_feasible, roads, town


def assert_keeps_every_limit(problem, routes):
    stops = [stop for route in routes for stop in route.stops]
    assert len(set(stops)) == len(stops) > 0
    assert all(length_if_feasible(problem, *route) is not None for route in routes)
    assert fleets_suffice(problem, routes)


@settings(max_examples=60)
@given(any_roads(40))
def test_insertion_and_the_sweep_keep_every_limit(problem):
    assert_keeps_every_limit(problem, split(problem.fallback()))
    assert_keeps_every_limit(problem, swept_routes(problem))


@pytest.mark.parametrize("problem", [roads(150, seed=1), roads(1600, seed=2), town(3000)], ids=repr)
def test_everyone_is_served_where_there_is_room(problem):
    assert problem.violations(problem.fallback()) == []


def test_a_customer_who_found_no_place_goes_first_in_the_next_attempt():
    """Farthest first, the two small loads share a vehicle, and the two large ones cannot."""
    points = [(0, 0), (100, 0), (100, 1), (1, 0), (1, 1)]
    problem = skerry.Routing([0, 4, 4, 6, 6], skerry.Fleet(0, 10, count=2), coordinates=points)
    assert problem.violations(problem.fallback()) == []


@pytest.mark.parametrize("customers", [300, 3000])
def test_it_is_within_half_of_a_first_search(customers):
    problem = town(customers, capacity=30)
    searched = skerry.solve(problem, evaluations=1, backend="inline").value
    assert problem.value(problem.fallback()) < 1.5 * searched


def test_decimal_loads_fill_a_vehicle_exactly():
    problem = skerry.Routing([0, 0.1, 0.2], skerry.Fleet(0, 0.3, count=1), coordinates=np.eye(3, 2))
    assert problem.violations(problem.fallback()) == []
