"""The plain check of a plan, and why a customer is not in one."""

from collections.abc import Iterator

import numpy as np

from skerry.problems.base import Array
from skerry.problems.routing.data import SLACK, RoutingData
from skerry.problems.routing.timetable import Timetable


def over(amounts: Array | float, limits: Array | float) -> Array:
    return np.greater(amounts, np.multiply(limits, 1 + SLACK))


def faults(problem: RoutingData, solution: Array, table: Timetable) -> Iterator[str]:
    """All but the customers who are left out."""
    ids, visits = problem.ids, np.bincount(solution[solution >= 0], minlength=len(problem.ids))
    for place in np.flatnonzero(visits > problem.is_customer):
        yield (
            f"customer {ids[place]!r} is visited {visits[place]} times"
            if problem.is_customer[place]
            else f"depot {ids[place]!r} is listed as a stop"
        )

    used = np.bincount(table.fleets[table.sizes > 0], minlength=len(problem.fleets))
    for number in np.flatnonzero(used > problem.fleet_counts):
        fleet = problem.fleets[number]
        vehicles = f"{used[number]} vehicles of capacity {fleet.capacity:g}"
        yield f"depot {ids[fleet.depot]!r} sends {vehicles}, and has {fleet.count}"
    sent = np.bincount(table.depots, table.loads, len(ids))
    for depot in np.flatnonzero(over(sent, problem.throughputs)):
        limit = problem.throughputs[depot]
        yield f"depot {ids[depot]!r} sends {sent[depot]:.12g}, over its throughput of {limit:.12g}"

    def route(row: int) -> str:
        return f"the route from {ids[table.depots[row]]!r} that begins with {ids[table.places[row, 1]]!r}"

    capacities, longest = problem.fleet_capacities[table.fleets], problem.fleet_durations[table.fleets]
    for row in np.flatnonzero(over(table.loads, capacities)).tolist():
        yield f"{route(row)} carries {table.loads[row]:.12g}, over its capacity of {capacities[row]:.12g}"
    late = table.lateness > problem.time_slack
    for row in np.flatnonzero(late.any(axis=1)).tolist():
        first = row, late[row].argmax()
        yield f"{route(row)} reaches {ids[table.places[first]]!r} late by {table.lateness[first]:.6g}"
    for row in np.flatnonzero((table.durations > longest + problem.time_slack) & ~late.any(axis=1)).tolist():
        yield f"{route(row)} lasts {table.durations[row]:.12g}, over its limit of {longest[row]:.12g}"


def why_left_out(problem: RoutingData, table: Timetable, customer: int) -> str:
    demand = problem.demands[customer]
    sent = np.bincount(table.depots, table.loads, len(problem.ids))
    supplied = ~over(sent + demand, problem.throughputs)[problem.fleet_depots]
    spare = np.bincount(table.fleets, minlength=len(problem.fleets)) < problem.fleet_counts
    room = spare & ~over(demand, problem.fleet_capacities)
    room[table.fleets[~over(table.loads + demand, problem.fleet_capacities[table.fleets])]] = True
    if not room.any():
        return f"no vehicle has room left for its demand of {demand:g}"
    if not (room & supplied).any():
        return f"no depot with room in a vehicle has throughput left for its demand of {demand:g}"
    return "no vehicle with room was found that has the time, within the windows and the longest duration"
