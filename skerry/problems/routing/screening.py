"""What makes every plan infeasible, and can be named before the search."""

import numpy as np

from skerry.errors import InputError
from skerry.problems.base import Array
from skerry.problems.numbers import clock_text
from skerry.problems.routing.data import RoutingData
from skerry.problems.routing.rules import over

_NAMED = 10


def screen(problem: RoutingData) -> None:
    depots, demands = problem.fleet_depots, problem.demands
    fleets = np.flatnonzero(problem.fleet_counts > 0)
    if not len(fleets):
        raise InputError("there are no vehicles")
    largest = np.minimum(problem.fleet_capacities, problem.throughputs[depots])
    for customer, others in _first(problem, over(demands, largest[fleets].max())):
        raise InputError(
            f"customer {problem.ids[customer]!r} has a demand of {demands[customer]:.12g}, "
            f"and no vehicle can take more than {largest[fleets].max():.12g}{others}"
        )
    carried = np.bincount(depots, problem.fleet_capacities * problem.fleet_counts, len(demands))
    if over(demands.sum(), most := np.minimum(carried, problem.throughputs).sum()):
        limit = (
            "the fleet can carry" if most == carried.sum() else "the fleet and the depots' throughputs allow"
        )
        raise InputError(f"the demands total {demands.sum():.12g}, and {limit} only {most:.12g}")

    stranded = problem.is_customer.copy()
    for detours in False, True:
        for fleet in fleets.tolist():
            if stranded.any():
                stranded &= over(demands, largest[fleet]) | _out_of_reach(problem, fleet, detours)
    for customer, others in _first(problem, stranded):
        opens, closes = (
            clock_text(end) if problem.clock and end < np.inf else f"{end:g}"
            for end in problem.windows[customer]
        )
        raise InputError(
            f"no vehicle that can carry customer {problem.ids[customer]!r} can serve it in its window, "
            f"{opens} to {closes}, and return within the depot's hours and the longest duration{others}"
        )


def _out_of_reach(problem: RoutingData, fleet: int, detours: bool) -> Array:
    network, service, depot = problem.network, problem.service_times, problem.fleet_depots[fleet]
    if detours:
        out, back = (network.least_times(depot, service, outward) for outward in (True, False))
    else:
        out, back = network.time(depot, np.arange(network.size)), network.time(np.arange(network.size), depot)
    opens, closes = problem.windows.T
    start = np.maximum(opens, opens[depot] + service[depot] + out)
    excesses = [
        start - closes,
        start + service + back - closes[depot],
        service[depot] + out + service + back - problem.fleet_durations[fleet],
    ]
    beyond: Array = np.max(excesses, axis=0) > problem.time_slack
    return beyond


def _first(problem: RoutingData, chosen: Array) -> list[tuple[int, str]]:
    """The first of the chosen customers, if any, and a clause that names the others."""
    customers = np.flatnonzero(chosen).tolist()
    names = ", ".join(repr(problem.ids[customer]) for customer in customers[1:_NAMED])
    more = f" and {len(customers) - _NAMED} more" if len(customers) > _NAMED else ""
    return [(customer, names and f"; the same holds for {names}{more}") for customer in customers[:1]]
