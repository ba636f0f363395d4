"""A plan in the user's own ids, and back."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from skerry.errors import InputError
from skerry.problems.base import Array
from skerry.problems.numbers import tidy, tidy_all
from skerry.problems.routing.data import RoutingData
from skerry.problems.routing.encoding import Route, join
from skerry.problems.routing.rules import over, why_left_out
from skerry.problems.routing.timetable import Timetable

_SHAPE = 'a routing solution looks like {"routes": [{"depot": id, "stops": [id, ...]}, ...]}'


def describe(problem: RoutingData, solution: Array) -> dict[str, Any]:
    table = Timetable(problem, solution)
    left_out = [
        {"id": problem.ids[customer], "reason": why_left_out(problem, table, customer)}
        for customer in problem.left_out(solution).tolist()
    ]
    return {"routes": [_route(problem, table, row) for row in range(len(table.fleets))], "unserved": left_out}


def _route(problem: RoutingData, table: Timetable, row: int) -> dict[str, Any]:
    visits = table.is_stop[row]
    stops = [problem.ids[place] for place in table.places[row, visits].tolist()]
    starts = table.starts[row, visits]
    times = map(tidy_all, (table.arrivals[row, visits], starts, starts + table.services[row, visits]))
    return {
        "depot": problem.ids[table.depots[row]],
        "stops": stops,
        "fleet": int(table.fleets[row]),
        "load": tidy(table.loads[row]),
        "length": tidy(table.legs[row].sum()),
        "start": tidy(table.starts[row, 0]),
        "end": tidy(table.starts[row, -1]),
        "timetable": [
            {"stop": stop, "arrival": arrival, "start": start, "departure": departure}
            for stop, arrival, start, departure in zip(stops, *times, strict=True)
        ],
    }


def encode(problem: RoutingData, description: Mapping[str, Any]) -> Array:
    given = description.get("routes")
    if not isinstance(given, list | tuple) or not all(map(_is_route, given)):
        raise InputError(_SHAPE)
    given = [route for route in given if len(route["stops"])]
    depots = problem.ids.positions([route["depot"] for route in given], "depot")
    places = iter(problem.ids.positions([stop for route in given for stop in route["stops"]], "customer"))
    routes, open_to = [], []
    for route, depot in zip(given, depots, strict=True):
        fleets = np.flatnonzero(problem.fleet_depots == depot).tolist()
        if not fleets:
            raise InputError(f"{route['depot']!r} is not a depot")
        if route.get("fleet", fleets[0]) not in fleets:
            raise InputError(f"depot {route['depot']!r} has no fleet {route['fleet']!r}, only {fleets}")
        open_to.append([int(route["fleet"])] if "fleet" in route else fleets)
        routes.append(Route(open_to[-1][0], tuple(next(places) for _ in route["stops"])))
    return join(
        _with_vehicles(problem, routes, open_to) if any(len(fleets) > 1 for fleets in open_to) else routes
    )


def _is_route(route: Any) -> bool:
    return (
        isinstance(route, Mapping)
        and "depot" in route
        and isinstance(route.get("stops"), list | tuple | np.ndarray)
    )


def _with_vehicles(problem: RoutingData, routes: list[Route], open_to: list[list[int]]) -> list[Route]:
    """For routes that name only their depot, finds vehicles that fit them all, if there are such."""
    from scipy.optimize import linear_sum_assignment

    vehicles = np.repeat(np.arange(len(problem.fleets)), np.minimum(problem.fleet_counts, len(routes)))
    misfits = np.zeros((len(routes), len(vehicles)))
    for row, (route, fleets) in enumerate(zip(routes, open_to, strict=True)):
        table = Timetable(problem, join([route]))
        too_long = table.durations > problem.fleet_durations + problem.time_slack
        misfit = over(table.loads, problem.fleet_capacities) | too_long
        misfits[row] = np.where(np.isin(vehicles, fleets), misfit[vehicles], len(routes) + 1)
    for row, column in zip(*linear_sum_assignment(misfits), strict=True):
        if vehicles[column] in open_to[row]:
            routes[row] = routes[row]._replace(fleet=int(vehicles[column]))
    return routes
