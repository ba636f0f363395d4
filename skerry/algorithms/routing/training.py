"""Golden Ball's training (sections 9 and 10): random shifts and swaps, kept if feasible and shorter."""

from typing import Any, NamedTuple

from skerry.algorithms.kernels.compiling import kernel, subroutine
from skerry.algorithms.kernels.randomness import below, uniform
from skerry.algorithms.routing.instance import Instance
from skerry.algorithms.routing.plan import ABSENT, Plan, conclude, link, survey, take_out
from skerry.problems.base import Array

_DRAWS = 100  # a player who is not found in so many has next to no customers


class Drill(NamedTuple):
    depots: Array  # the players
    skills: int  # trials in a session, within a player's own cluster
    tactics: int  # and with another player


@kernel
def train(instance: Instance, plan: Plan, drill: Drill, stream: Array, made: int, trials: int) -> int:
    """Goes on from `made` trials, and returns early once the team has improved."""
    nodes, session = plan.nodes, drill.skills + drill.tactics
    for trial in range(made, made + trials):
        depot = drill.depots[trial // session % len(drill.depots)]
        own_cluster = trial % session < drill.skills or len(drill.depots) == 1
        customer = _draw(plan, stream, depot, True, False)
        shifting = uniform(stream) < 0.5 or nodes[customer].vehicle == ABSENT
        other = _draw(plan, stream, depot, own_cluster, shifting)
        if other == customer or nodes[other].vehicle == ABSENT:
            continue
        vehicles = nodes[customer].vehicle, nodes[other].vehicle
        before = nodes[customer].previous
        if vehicles[0] == ABSENT:
            take_out(plan, customer)
        if shifting or nodes[other].previous != customer:
            _move(instance, plan, customer, other)
        if not shifting and before != other:
            _move(instance, plan, other, before)
        for vehicle in vehicles:
            if vehicle != ABSENT:
                survey(instance, plan, vehicle)
        improved = _improves(plan)
        conclude(plan, improved)
        if improved:
            return trial + 1 - made
    return trials


@subroutine
def _draw(plan: Plan, stream: Array, depot: int, own_cluster: bool, anchors: bool) -> Any:
    """A customer in or outside the depot's cluster. An anchor stands for a route's first place."""
    node = plan.customers[0]
    for _ in range(_DRAWS * len(plan.fleet_starts)):
        number = below(stream, len(plan.customers) + anchors * min(len(plan.routes), len(plan.customers)))
        node = (
            plan.customers[number]
            if number < len(plan.customers)
            else plan.routes[below(stream, len(plan.routes))].anchor
        )
        vehicle = plan.nodes[node].vehicle
        if vehicle == ABSENT or (plan.routes[vehicle].depot == depot) == own_cluster:
            break
    return node


@subroutine
def _move(instance: Instance, plan: Plan, customer: int, after: int) -> None:
    node = plan.nodes[customer]
    if node.vehicle < len(plan.routes):
        link(instance, plan, node.previous, node.next)
    link(instance, plan, customer, plan.nodes[after].next)
    link(instance, plan, after, customer)


@subroutine
def _improves(plan: Plan) -> bool:
    status, change = plan.status[0], 0.0
    for number in range(status.touched):
        route = plan.routes[plan.touched[number]]
        if route.overload or route.overtime or plan.spare[route.depot] < 0:
            return False
        change += route.length - plan.kept_routes[plan.touched[number]].length
    return bool(status.waiting or change < -1e-11 * status.length)
