"""Each customer's nearest and second-nearest facility, from which a swap is valued in one pass (Whitaker)."""

from typing import NamedTuple

import numpy as np

from skerry.algorithms.kernels.compiling import kernel, subroutine, unsigned
from skerry.algorithms.kernels.randomness import below
from skerry.algorithms.p_median.instance import Instance, cost
from skerry.problems.base import Array

NOISE = 1e-12  # relative; a smaller gain may be only rounding


class Assignment(NamedTuple):
    """Facilities go by their slot. The slot after the last stands for none, at the customer's ceiling."""

    sites: Array  # the open ones by slot, and then the closed ones
    slots: Array  # two rows: each customer's nearest and second nearest
    costs: Array  # likewise
    total: Array  # one number


def new_assignments(customers: int, choices: int, *shape: int) -> Assignment:
    """With a `shape`, every array has those axes in front, and `member` picks one."""
    return Assignment(
        np.tile(np.arange(choices, dtype=np.int32), (*shape, 1)),
        np.zeros((*shape, 2, customers), np.int32),
        np.zeros((*shape, 2, customers)),
        np.full((*shape, 1), np.inf),
    )


def load(instance: Instance, assignment: Assignment, sites: Array) -> None:
    closed = np.ones(len(assignment.sites), bool)
    closed[sites] = False
    assignment.sites[:] = np.append(sites, np.flatnonzero(closed))
    assign_all(instance, assignment, len(sites))


@subroutine
def member(bank: Assignment, row: int) -> Assignment:
    return Assignment(bank.sites[row], bank.slots[row], bank.costs[row], bank.total[row])


@subroutine
def copy(source: Assignment, target: Assignment) -> None:
    for place in range(len(source.sites)):
        target.sites[place] = source.sites[place]
    for rank in range(2):
        for customer in range(source.costs.shape[1]):
            target.slots[rank, customer] = source.slots[rank, customer]
            target.costs[rank, customer] = source.costs[rank, customer]
    target.total[0] = source.total[0]


@kernel
def assign_all(instance: Instance, assignment: Assignment, count: int) -> None:
    assignment.total[0] = 0
    for customer in range(len(instance.weights)):
        _assign(instance, assignment, count, customer)
        assignment.total[0] += assignment.costs[0, customer]


@kernel
def total_cost(instance: Instance, sites: Array, least: Array) -> float:
    """From nothing, for solutions that no few swaps lead to. `least` is scratch, by customer."""
    for customer in range(len(least)):
        least[customer] = instance.ceilings[customer]
    for site in sites:
        if len(instance.by_site):  # apart, so that it is vectorised
            row = instance.by_site[instance.originals[site]]
            for customer in range(len(least)):
                least[customer] = min(least[customer], row[customer] * instance.weights[customer])
        else:
            for customer in range(len(least)):
                least[customer] = min(least[customer], cost(instance, customer, site))
    total = 0.0
    for customer in range(len(least)):
        total += least[customer]
    return total


@subroutine
def random_swap(stream: Array, count: int, choices: int) -> tuple[int, int]:
    """A slot, and the place in `sites` of a closed site."""
    return below(stream, count), count + below(stream, choices - count)


@subroutine
def after_swap(instance: Instance, assignment: Assignment, slot: int, place: int) -> float:
    total, site = 0.0, assignment.sites[place]
    for customer in range(len(instance.weights)):
        rank = unsigned(assignment.slots[0, customer] == slot)
        total += min(assignment.costs[rank, customer], cost(instance, customer, site))
    return total


@subroutine
def swap(instance: Instance, assignment: Assignment, count: int, slot: int, place: int) -> None:
    sites, slots, _, total = assignment
    sites[slot], sites[place], total[0] = sites[place], sites[slot], 0
    for customer in range(len(instance.weights)):
        if slots[0, customer] == slot or slots[1, customer] == slot:
            _assign(instance, assignment, count, customer)
        else:
            _consider(assignment, customer, slot, cost(instance, customer, sites[slot]))
        total[0] += assignment.costs[0, customer]


@kernel
def interchange(instance: Instance, assignment: Assignment, losses: Array, first: int, trials: int) -> int:
    """Tries closed sites in turn, each in its best slot, and keeps what gains.

    Returns the last such trial, or -1. `losses` is scratch, with an entry for each slot and one more.
    """
    count, latest = len(losses) - 1, -1
    for trial in range(trials):
        place, gain = count + (first + trial) % (len(assignment.sites) - count), 0.0
        for slot in range(count):
            losses[slot] = 0
        for customer in range(len(instance.weights)):
            offered, paid = cost(instance, customer, assignment.sites[place]), assignment.costs[0, customer]
            gain += max(paid - offered, 0.0)
            losses[unsigned(assignment.slots[0, customer])] += max(
                min(offered, assignment.costs[1, customer]) - paid, 0.0
            )
        best = 0
        for slot in range(count):
            best = slot if losses[slot] < losses[best] else best
        if gain - losses[best] > NOISE * assignment.total[0]:
            swap(instance, assignment, count, best, place)
            latest = trial
    return latest


@subroutine
def _assign(instance: Instance, assignment: Assignment, count: int, customer: int) -> None:
    for rank in range(2):
        assignment.slots[rank, customer], assignment.costs[rank, customer] = (
            count,
            instance.ceilings[customer],
        )
    for slot in range(count):
        _consider(assignment, customer, slot, cost(instance, customer, assignment.sites[slot]))


@subroutine
def _consider(assignment: Assignment, customer: int, slot: int, offered: float) -> None:
    slots, costs = assignment.slots, assignment.costs
    if offered < costs[1, customer]:
        if offered < costs[0, customer]:
            slots[1, customer], costs[1, customer] = slots[0, customer], costs[0, customer]
            slots[0, customer], costs[0, customer] = slot, offered
        else:
            slots[1, customer], costs[1, customer] = slot, offered
