"""Moves of long stretches, which removing and inserting single customers would hardly ever make."""

from skerry.algorithms.kernels.compiling import subroutine, unsigned
from skerry.algorithms.kernels.randomness import below, uniform
from skerry.algorithms.routing.instance import Instance, distance
from skerry.algorithms.routing.plan import WAITING, Plan, idle_vehicle, link, survey
from skerry.problems.base import Array

_NEAREST = 10
_CHANGE_OF_VEHICLE = 0.2


@subroutine
def rewire(instance: Instance, plan: Plan, stream: Array, customer: int, allowance: float) -> None:
    """Joins the customer to a neighbour whose route it then follows, or gives its route another vehicle."""
    nodes, fleets = plan.nodes, len(plan.fleet_starts) - 1
    neighbour = instance.neighbours[customer, below(stream, min(_NEAREST, instance.neighbours.shape[1]))]
    own, other = nodes[customer].vehicle, nodes[neighbour].vehicle
    if own >= WAITING or other >= WAITING:
        return
    cut, other_cut = unsigned(customer), nodes[neighbour].previous
    if fleets > 1 and uniform(stream) < _CHANGE_OF_VEHICLE:
        idle = idle_vehicle(plan, below(stream, fleets))
        other = unsigned(idle) if idle >= 0 else other
        if plan.routes[own].fleet == plan.routes[other].fleet:
            return
        cut, other_cut = plan.routes[own].anchor, plan.routes[other].anchor
    else:
        turning = not instance.windowed and (own == other or uniform(stream) < 0.5)
        other_cut = nodes[neighbour].next if turning else other_cut
        if (own == other and not turning) or _detour(instance, plan, cut, neighbour, other_cut) > allowance:
            return
        if turning:
            # The neighbour's whole route, or within one route the stretch up to the later of the two.
            first, last = plan.routes[other].anchor, nodes[plan.routes[other].anchor].previous
            if own == other:
                first, last = (cut, neighbour) if _precedes(plan, cut, neighbour) else (neighbour, cut)
            _reverse(instance, plan, first, last)
    if own != other:
        _exchange(instance, plan, cut, other_cut)
    for vehicle in own, other:
        survey(instance, plan, vehicle)


@subroutine
def _detour(instance: Instance, plan: Plan, customer: int, neighbour: int, beside: int) -> float:
    node, other = plan.nodes[customer], plan.nodes[beside].place
    joined = distance(instance, customer, neighbour) + distance(instance, other, plan.nodes[node.next].place)
    return float(joined - node.leg - distance(instance, other, neighbour))


@subroutine
def _precedes(plan: Plan, first: int, second: int) -> bool:
    anchor = plan.routes[plan.nodes[first].vehicle].anchor
    while first != second and first != anchor:
        first = plan.nodes[first].next
    return first == second


@subroutine
def _reverse(instance: Instance, plan: Plan, after: int, last: int) -> None:
    end, at = plan.nodes[last].next, plan.nodes[after].next
    follower = end
    while at != end:
        following = plan.nodes[at].next
        link(instance, plan, at, follower)
        follower, at = at, following
    link(instance, plan, after, follower)


@subroutine
def _exchange(instance: Instance, plan: Plan, cut: int, other_cut: int) -> None:
    """Swaps what follows two nodes of different routes. Each vehicle still returns to its own depot."""
    nodes = plan.nodes
    anchor = plan.routes[nodes[cut].vehicle].anchor
    other_anchor = plan.routes[nodes[other_cut].vehicle].anchor
    own_tail = nodes[cut].next, nodes[anchor].previous, anchor
    other_tail = nodes[other_cut].next, nodes[other_anchor].previous, other_anchor
    for stump, end, (first, last, old_end) in (cut, anchor, other_tail), (other_cut, other_anchor, own_tail):
        if first == old_end:
            link(instance, plan, stump, end)
        else:
            link(instance, plan, stump, first)
            link(instance, plan, last, end)
