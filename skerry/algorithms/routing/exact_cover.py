"""The cheapest choice of routes that serves each customer once, by depth-first search.

It branches on the customer whom the fewest routes can still serve, and drops routes whose reduced cost would
use up the gap to the relaxation. Routes of good plans overlap so much that this is far quicker than cuts.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from skerry.algorithms.kernels.compiling import kernel, subroutine, unsigned
from skerry.algorithms.kernels.lanes import bit_count, lowest_bit
from skerry.problems.base import Array
from skerry.problems.routing.data import SLACK
from skerry.problems.routing.encoding import Route
from skerry.problems.routing.problem import Routing

_NODES = 100_000
_WORD = 64  # bits
_NOISE = 1e-9  # relative

_COLUMN = np.dtype(
    [
        *((name, np.float64) for name in ("cost", "load", "throughput")),
        *((name, np.int64) for name in ("fleet", "vehicles", "depot")),
    ]
)
# The route that is being tried at some depth, and the totals of those before it.
_LEVEL = np.dtype([("route", np.int64), ("unserved", np.int64), ("cost", np.float64), ("excess", np.float64)])


class _Search(NamedTuple):
    """A set of routes is a row of bits."""

    columns: Array
    reduced_costs: Array  # rising
    visitors: Array  # a set for each customer
    customers: Array  # the unserved first
    levels: Array
    possible: Array  # a set for each level
    untried: Array  # likewise
    best: Array


def cheapest_cover(
    problem: Routing,
    routes: Sequence[Route],
    costs: Array,
    reduced_costs: Array,
    floor: float,
    ceiling: float,
) -> list[Route]:
    """Empty if it finds no choice that costs less than `ceiling`. `floor` is the relaxation's cost."""
    columns, fleets = np.zeros(len(routes), _COLUMN), [route.fleet for route in routes]
    visits = np.zeros((len(problem.ids), _WORD * (1 + len(routes) // _WORD)), bool)
    stops = [stop for route in routes for stop in route.stops]
    owners = np.repeat(np.arange(len(routes)), [len(route.stops) for route in routes])
    visits[stops, owners] = True
    columns["cost"], columns["load"] = costs, np.bincount(owners, problem.demands[stops])
    columns["fleet"], columns["vehicles"] = fleets, problem.fleet_counts[fleets]
    columns["depot"] = problem.fleet_depots[fleets]
    columns["throughput"] = problem.throughputs[columns["depot"]] * (1 + SLACK / 2)
    visitors = np.packbits(visits, axis=1, bitorder="little").view(np.int64)
    customers = np.flatnonzero(problem.is_customer)
    levels = np.zeros(1 + min(len(routes), len(customers)), _LEVEL)
    possible, untried = np.zeros((2, len(levels), visitors.shape[1]), np.int64)
    levels["unserved"][0], possible[0], best = len(customers), -1, np.zeros(len(levels), np.int64)
    search = _Search(columns, reduced_costs, visitors, customers, levels, possible, untried, best)
    return [routes[route] for route in best[: _explore(search, floor, ceiling, _NODES)]]


@kernel
def _explore(search: _Search, floor: float, ceiling: float, nodes: int) -> int:
    """Returns the number of routes in the best choice."""
    depth = size = 0
    _branch(search, 0, ceiling - floor)
    while depth >= 0 and nodes:
        search.levels[depth].route = _take_first(search.untried[depth])
        if search.levels[depth].route < 0:
            depth -= 1
        elif _has_a_vehicle(search, depth):
            _descend(search, depth)
            below, nodes = search.levels[depth + 1], nodes - 1
            if below.unserved:
                depth += 1
                _branch(search, depth, ceiling - floor - below.excess)
            elif below.cost < ceiling * (1 - _NOISE):
                ceiling, size = below.cost, depth + 1
                for level in range(size):
                    search.best[level] = search.levels[level].route
    return size


@subroutine
def _branch(search: _Search, depth: int, slack: float) -> None:
    possible, affordable = search.possible[depth], _count_below(search.reduced_costs, slack)
    words = affordable // _WORD + 1
    possible[words - 1] &= (1 << affordable % _WORD) - 1
    for word in range(words, len(possible)):
        possible[word] = 0
    fewest, neediest = len(search.columns) + 1, 0
    for customer in search.customers[: search.levels[depth].unserved]:
        count, visitors = 0, search.visitors[customer]
        for word in range(words):
            count += bit_count(possible[unsigned(word)] & visitors[unsigned(word)])
        if count < fewest:
            fewest, neediest = count, customer
            if not count:
                break
    for word in range(len(possible)):
        search.untried[depth, word] = possible[word] & search.visitors[neediest, word]


@subroutine
def _count_below(rising: Array, limit: float) -> int:
    """NumPy's own bisection would have each worker import Numba's linear algebra."""
    low, high = 0, len(rising)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if rising[middle] < limit else (low, middle)
    return low


@subroutine
def _take_first(routes: Array) -> int:
    """Or -1, if there is none."""
    for word in range(len(routes)):
        bits = routes[word]
        if bits:
            routes[word] = bits & (bits - 1)
            return int(word * _WORD + lowest_bit(bits))
    return -1


@subroutine
def _has_a_vehicle(search: _Search, depth: int) -> bool:
    """And throughput at its depot, beside the routes before it."""
    new, vehicles, load = search.columns[search.levels[depth].route], 0, 0.0
    for level in range(depth + 1):
        column = search.columns[search.levels[level].route]
        vehicles += column.fleet == new.fleet
        load += column.load * (column.depot == new.depot)
    return bool(vehicles <= new.vehicles and load <= new.throughput)


@subroutine
def _descend(search: _Search, depth: int) -> None:
    level, below, customers = search.levels[depth], search.levels[depth + 1], search.customers
    route, possible, unserved = level.route, search.possible[depth + 1], level.unserved
    for word in range(len(possible)):
        possible[word] = search.possible[depth, word]
    for place in range(unserved - 1, -1, -1):
        visitors = search.visitors[customers[place]]
        if visitors[route // _WORD] >> route % _WORD & 1:
            unserved -= 1
            customers[place], customers[unserved] = customers[unserved], customers[place]
            for word in range(len(possible)):
                possible[word] &= ~visitors[word]
    below.unserved, below.cost = unserved, level.cost + search.columns[route].cost
    below.excess = level.excess + search.reduced_costs[route]
