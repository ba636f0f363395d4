"""Routes in one pass: each depot's customers are taken strip by strip, and fill one vehicle after another."""

import math

import numpy as np

from skerry.problems.base import Array
from skerry.problems.routing.data import RoutingData
from skerry.problems.routing.encoding import Route


def swept_routes(problem: RoutingData) -> list[Route]:
    """Customers are left out once their nearest depot has no vehicle or throughput for them."""
    customers, fleets = _in_strips(problem), np.flatnonzero(problem.fleet_counts > 0)
    depots, routes = np.unique(problem.fleet_depots[fleets]), []
    nearest = depots[problem.network.distance(depots[:, None], customers).argmin(axis=0)]
    for depot in depots.tolist():
        own = customers[nearest == depot]
        own = own[np.cumsum(problem.demands[own]) <= problem.throughputs[depot]]
        based_here = fleets[problem.fleet_depots[fleets] == depot]
        for fleet in sorted(based_here, key=problem.fleet_capacities.item)[::-1]:
            filled = _fill(problem, int(fleet), own)
            own = own[~np.isin(own, [stop for route in filled for stop in route.stops])]
            routes += filled
    return routes


def _in_strips(problem: RoutingData) -> Array:
    """Up one strip of the map and down the next. Without a map, in the order given."""
    customers = np.flatnonzero(problem.is_customer)
    if problem.network.coordinates is None:
        return customers
    across, along = problem.network.coordinates[customers].T
    strips = across.argsort().argsort() // math.ceil(math.sqrt(3 * len(customers)))
    return customers[np.lexsort((np.where(strips % 2, -along, along), strips))]


def _fill(problem: RoutingData, fleet: int, customers: Array) -> list[Route]:
    """Vehicles leave when the depot opens, which can only overstate a route's duration."""
    depot, time = problem.fleet_depots[fleet], problem.network.time
    capacity, count = problem.fleet_capacities.item(fleet), problem.fleet_counts.item(fleet)
    opening, closing = problem.windows[depot].tolist()
    loaded = opening + problem.service_times.item(depot)
    back_by = min(closing, opening + problem.fleet_durations.item(fleet))
    (opens, closes), services = problem.windows[customers].T, problem.service_times[customers]
    latest = np.minimum(closes, back_by - time(customers, depot) - services)
    first = np.maximum(loaded + time(depot, customers), opens)
    alone = (first <= latest) & (problem.demands[customers] <= capacity)
    customers = customers[alone]
    columns = customers, problem.demands[customers], time(np.roll(customers, 1), customers)
    times = (column[alone] for column in (first, opens, latest, services))

    routes: list[list[int]] = []
    load = now = math.inf
    for customer, demand, leg, at_first, earliest, at_latest, service in zip(
        *(column.tolist() for column in (*columns, *times)), strict=True
    ):
        load, now = load + demand, max(now + leg, earliest)
        if load > capacity or now > at_latest or not routes:
            if len(routes) == count:
                break
            routes.append([])
            load, now = demand, at_first
        routes[-1].append(customer)
        now += service
    return [Route(fleet, tuple(stops)) for stops in routes]
