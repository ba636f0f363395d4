"""Setting a plan up for the kernels."""

from collections.abc import Iterable, Sequence

import numpy as np

from skerry.algorithms.kernels.compiling import kernel, unsigned
from skerry.algorithms.routing.instance import Instance, instance_of
from skerry.algorithms.routing.plan import (
    ABSENT,
    NODE,
    OUTSIDE,
    ROUTE,
    STATUS,
    Plan,
    conclude,
    link,
    survey,
    take_out,
)
from skerry.algorithms.routing.recreate import recreate
from skerry.problems.base import Array
from skerry.problems.routing.data import SLACK
from skerry.problems.routing.encoding import Route, join
from skerry.problems.routing.problem import Routing

STRICT = 1e100  # as a weight: no limit is broken


def lay_out(
    problem: Routing,
    routes: Sequence[Route],
    absent: Iterable[int],
    stream: Array,
    frozen: Sequence[Route] = (),
) -> Plan:
    """A plan of the routes, with as many of the absent inserted, in their order, as break no limit.

    `frozen` routes are no part of it, but keep their vehicles and their share of the throughputs.
    """
    instance, others = instance_of(problem), np.fromiter(absent, np.uint32)
    solution = join(routes)
    customers = np.concatenate([others, solution[solution >= 0].astype(np.uint32)])
    counts, spare = problem.fleet_counts.copy(), instance.throughputs.copy()
    for route in frozen:
        counts[route.fleet] -= 1
        if instance.limited:
            spare[problem.fleet_depots[route.fleet]] -= problem.demands[list(route.stops)].sum()
    counts = np.minimum(counts, len(customers))
    vehicles = _vehicles(problem, np.repeat(np.arange(len(counts)), counts))
    nodes = _nodes(instance, vehicles)
    nodes["vehicle"][customers] = ABSENT
    status = np.zeros(1, STATUS)
    status["absent"], status["absence_price"] = len(customers), 20 * instance.longest_leg
    status["load_weight"] = status["time_weight"] = STRICT
    plan = Plan(
        nodes,
        vehicles,
        nodes.copy(),
        vehicles.copy(),
        status,
        customers,
        fleet_starts=np.unique([0, *counts.cumsum()]),
        spare=spare,
        touched=np.zeros(len(vehicles), np.uint32),
        waiting=np.zeros(len(customers), np.uint32),
    )
    _fill(instance, plan, solution, counts.cumsum() - counts, others, stream)
    return plan


def routes_of(plan: Plan) -> list[Route]:
    following, routes = plan.nodes["next"].tolist(), []
    for at, fleet, size in plan.routes[plan.routes["size"] > 0][["anchor", "fleet", "size"]].tolist():
        routes.append(Route(fleet, tuple(at := following[at] for _ in range(size))))
    return routes


def _vehicles(problem: Routing, fleets: Array) -> Array:
    vehicles = np.zeros(len(fleets), ROUTE)
    vehicles["anchor"] = len(problem.ids) + np.arange(len(fleets))
    vehicles["fleet"], vehicles["depot"] = fleets, problem.fleet_depots[fleets]
    vehicles["capacity"] = problem.fleet_capacities[fleets] * (1 + SLACK / 2)
    vehicles["longest"] = problem.fleet_durations[fleets] + problem.time_slack / 4
    vehicles["work"] = problem.service_times[vehicles["depot"]]
    return vehicles


def _nodes(instance: Instance, vehicles: Array) -> Array:
    size = len(instance.places)
    nodes = np.zeros(size + len(vehicles), NODE)
    nodes["next"] = nodes["previous"] = nodes["place"] = np.arange(len(nodes))
    nodes["vehicle"] = OUTSIDE
    anchors, depots = nodes[size:], instance.places[vehicles["depot"]]
    anchors["vehicle"], anchors["place"] = np.arange(len(vehicles)), vehicles["depot"]
    anchors["head_duration"] = depots["service"]
    anchors["head_earliest"] = anchors["tail_earliest"] = depots["opens"]
    anchors["head_latest"] = anchors["tail_latest"] = depots["closes"]
    return nodes


@kernel
def _fill(
    instance: Instance, plan: Plan, solution: Array, next_vehicles: Array, absent: Array, stream: Array
) -> None:
    anchor = last = unsigned(0)
    for position, number in enumerate(solution):
        if number < 0:
            anchor = last = plan.routes[next_vehicles[-1 - number]].anchor
            next_vehicles[-1 - number] += 1
            continue
        link(instance, plan, last, unsigned(number))
        last = unsigned(number)
        if position + 1 == len(solution) or solution[position + 1] < 0:
            link(instance, plan, last, anchor)
            survey(instance, plan, plan.nodes[anchor].vehicle)
    plan.status[0].absent = len(absent)
    for customer in absent:
        take_out(plan, customer)
    recreate(instance, plan, stream, np.inf)
    conclude(plan, True)
