import numpy as np

from skerry.algorithms.routing.borders import Borders

ROUTES = np.arange(8)


def street():
    """Eight routes of one stop each, which is tied to the one on either side, or to the depot."""
    stops = ROUTES + 1
    borders = Borders(np.array([(0, 0), *((stop - 1, (stop + 1) % 9) for stop in stops)], np.uint32))
    borders.enter(np.column_stack([np.full(8, -1), stops]).ravel(), ROUTES, absent=ROUTES[:0])
    return borders


def draw(borders, starts, customers, free=ROUTES):
    return sorted(borders.draw(np.ones(8, np.intp), np.array(free), np.array(starts), customers).tolist())


def test_a_region_grows_along_ties_until_it_is_full():
    assert draw(street(), [0], customers=4) == [0, 1, 2, 3]


def test_a_region_ends_at_lent_routes():
    assert draw(street(), [3], customers=6, free=[0, 2, 3, 4, 6, 7]) == [2, 3, 4]


def test_the_start_with_room_to_grow_is_preferred():
    assert draw(street(), [0, 6, 3, 7], customers=3, free=[0, 2, 3, 4, 6, 7]) == [2, 3, 4]


def test_every_pair_of_neighbours_meets_before_any_meets_again():
    borders = street()
    met = [draw(borders, ROUTES, customers=2) for _ in range(7)]
    assert sorted(met) == [[route, route + 1] for route in range(7)]


def test_a_customer_who_has_been_left_out_ties_no_routes():
    borders = street()
    borders.enter(np.array([-1, 8]), np.array([2]), absent=np.array([3]))
    assert draw(borders, [0], customers=4, free=ROUTES[:-1]) == [0, 1]
