"""Random routing problems, and a slow check of routes that shares no code with the package."""

import math
from functools import cache
from itertools import combinations, pairwise, permutations, product

import numpy as np
from hypothesis import strategies as st

import skerry


def roads(customers, seed, asymmetric=True, windows=True, spare=2.5):
    """Two depots, at positions 0 and 1, with mixed fleets. Roads need not keep the triangle inequality."""
    rng, size = np.random.default_rng(seed), customers + 2
    points, demands = rng.uniform(0, 50, (size, 2)), [0, 0, *rng.integers(1, 10, customers)]
    options = {"coordinates": points}
    if asymmetric:
        distances = np.linalg.norm(points[:, None] - points, axis=2) * rng.uniform(1, 1.6, (size, size))
        options = {"distances": distances, "travel_times": distances * rng.uniform(0.4, 1, (size, size))}
    if windows:
        opens = rng.uniform(60, 300, customers)
        options["windows"] = [
            (0, 600),
            (20, 550),
            *zip(opens, opens + rng.uniform(60, 200, customers), strict=True),
        ]
    count = math.ceil(spare * sum(demands) / 90)
    fleets = [skerry.Fleet(0, 20, count, 260), skerry.Fleet(0, 40, count, 300), skerry.Fleet(1, 30, count)]
    services = rng.uniform(0, 8, size)
    return skerry.Routing(
        demands, fleets, service_times=services, throughputs={1: 0.4 * sum(demands)}, **options
    )


def any_roads(most_customers):
    sizes, seeds = st.integers(4, most_customers), st.integers(0, 10**6)
    return st.builds(roads, sizes, seeds, st.booleans(), st.booleans(), st.sampled_from([1.1, 2.5]))


def town(customers, capacity=10):
    """One depot, with as many vehicles as are needed."""
    rng = np.random.default_rng(0)
    demands, points = [0, *rng.integers(1, 3, customers)], rng.uniform(0, 100, (customers + 1, 2))
    return skerry.Routing(demands, skerry.Fleet(0, capacity), coordinates=np.vstack([(50, 50), points[1:]]))


def length_if_feasible(problem, fleet, stops):
    """Drives the route, once from the depot's opening and once from the latest departure that is on time."""
    vehicle, (opens, closes) = problem.fleets[fleet], problem.windows.T
    legs = list(pairwise([vehicle.depot, *stops, vehicle.depot]))
    steps = [problem.service_times[start] + float(problem.network.time(start, end)) for start, end in legs]
    latest = min(closes[vehicle.depot], 1e6)
    for (start, _), step in zip(legs[::-1], steps[::-1], strict=True):
        latest = min(closes[start], latest - step)
    for departure in opens[vehicle.depot], latest:
        clock = departure
        for (_, end), step in zip(legs, steps, strict=True):
            clock = max(clock + step, opens[end])
            if clock > closes[end] + 1e-9:
                return None
    too_long = clock - latest > (vehicle.max_duration or math.inf) + 1e-9
    if too_long or problem.demands[list(stops)].sum() > vehicle.capacity:
        return None
    return sum(float(problem.network.distance(*leg)) for leg in legs)


def fleets_suffice(problem, routes):
    counted = all(
        sum(fleet == number for fleet, _ in routes) <= count
        for number, count in enumerate(problem.fleet_counts)
    )
    sent = np.zeros(len(problem.ids))
    for fleet, stops in routes:
        sent[problem.fleets[fleet].depot] += problem.demands[list(stops)].sum()
    return counted and bool((sent <= problem.throughputs).all())


def shortest_plan(problem):
    """By brute force. Infinite if there is none."""

    @cache
    def shortest_route(fleet, stops):
        lengths = (length_if_feasible(problem, fleet, order) for order in permutations(stops))
        return min((length for length in lengths if length is not None), default=math.inf)

    plans = (
        list(zip(fleets, groups, strict=True))
        for groups in _partitions(np.flatnonzero(problem.is_customer).tolist())
        for fleets in product(range(len(problem.fleets)), repeat=len(groups))
    )
    lengths = (
        sum(shortest_route(*route) for route in plan) for plan in plans if fleets_suffice(problem, plan)
    )
    return min(lengths, default=math.inf)


def _partitions(things):
    if not things:
        yield []
    for size in range(len(things)):
        for company in combinations(things[1:], size):
            for rest in _partitions([thing for thing in things[1:] if thing not in company]):
                yield [(things[0], *company), *rest]
