"""Where to draw the next region: around the neighbours that borders have kept apart for longest.

Each customer has *ties* to its nearest neighbours. A tie pulls harder the nearer they are, and the longer it
is since they were in one region. Choosing routes by distance alone cuts the same ties again and again.
"""

from typing import NamedTuple

import numpy as np

from skerry.algorithms.kernels.compiling import kernel, subroutine
from skerry.algorithms.routing.instance import Instance
from skerry.problems.base import Array

_TIES = 10  # of a customer
_FIRST_LOAN = 20  # its number, so that every tie pulls from the start
_NONE = -1


def ties_of(instance: Instance) -> Array:
    return instance.neighbours[:, :_TIES].copy()


class _Stops(NamedTuple):
    ties: Array
    together: Array  # for each tie, the last loan that held both its ends
    slots: Array  # of each stop's route
    following: Array  # the next stop in that
    firsts: Array  # by slot


class _Growth(NamedTuple):
    customers: float
    loan: int
    sizes: Array  # of each slot's route
    pulls: Array  # on each, by the region so far; negative for one that it cannot take
    frontier: Array  # those that have been pulled
    region: Array


class Borders:
    def __init__(self, ties: Array) -> None:
        self._stops = _Stops(ties, np.zeros(ties.shape, np.int32), *np.full((3, len(ties)), _NONE, np.int32))
        self._loan = _FIRST_LOAN

    def enter(self, encoded: Array, slots: Array, absent: Array) -> None:
        """Notes the slots in which routes are kept, and who is in no route."""
        _enter(self._stops, encoded.astype(np.int32, copy=False), slots)
        self._stops.slots[absent] = _NONE

    def draw(self, sizes: Array, free: Array, starts: Array, customers: float) -> Array:
        """The best region that grows from one of `starts`. It ends short where no free route is tied."""
        pulls, self._loan = np.full(len(sizes), -1.0), self._loan + 1
        pulls[free] = 0
        growth = _Growth(float(customers), self._loan, sizes, pulls, np.empty_like(free), np.empty_like(free))
        return growth.region[: _draw(self._stops, growth, starts)]


@kernel
def _enter(stops: _Stops, encoded: Array, slots: Array) -> None:
    route = -1
    for position, stop in enumerate(encoded):
        following = max(encoded[position + 1], _NONE) if position + 1 < len(encoded) else _NONE
        if stop < 0:
            route += 1
            stops.firsts[slots[route]] = following
        else:
            stops.slots[stop], stops.following[stop] = slots[route], following


@kernel
def _draw(stops: _Stops, growth: _Growth, starts: Array) -> int:
    """Returns the number of routes in the region, and notes the ties that it holds."""
    best, most = starts[0], 0.0
    for start in starts:
        _, worth = _grow(stops, growth, start)
        if worth > most:
            best, most = start, worth
    count, _ = _grow(stops, growth, best)
    for slot in growth.region[:count]:
        growth.pulls[slot] = np.inf
    for slot in growth.region[:count]:
        stop = stops.firsts[slot]
        while stop != _NONE:
            for rank, other in enumerate(stops.ties[stop]):
                if stops.slots[other] != _NONE and growth.pulls[stops.slots[other]] == np.inf:
                    stops.together[stop, rank] = growth.loan
            stop = stops.following[stop]
    return count


@subroutine
def _grow(stops: _Stops, growth: _Growth, slot: int) -> tuple[int, float]:
    """Adds routes one by one. Returns how many, and the pull between them for each customer."""
    count = size = reached = 0
    worth = 0.0
    while slot != _NONE and (not count or size + growth.sizes[slot] / 2 <= growth.customers):
        worth, growth.pulls[slot] = worth + growth.pulls[slot], -1
        growth.region[count], count, size = slot, count + 1, size + growth.sizes[slot]
        reached = _pull(stops, growth, stops.firsts[slot], reached)
        slot = _hardest_pulled(growth, reached)
    growth.pulls[growth.region[0]] = 0
    for slot in growth.frontier[:reached]:
        growth.pulls[slot] = 0
    return count, worth / max(size, growth.customers)


@subroutine
def _pull(stops: _Stops, growth: _Growth, stop: int, reached: int) -> int:
    """By the ties of a route, from its first stop on. Returns the new length of the frontier."""
    while stop != _NONE:
        for rank, other in enumerate(stops.ties[stop]):
            slot = stops.slots[other]
            if slot != _NONE and growth.pulls[slot] >= 0:
                if not growth.pulls[slot]:
                    growth.frontier[reached], reached = slot, reached + 1
                growth.pulls[slot] += (growth.loan - stops.together[stop, rank]) / (rank + _TIES / 2)
        stop = stops.following[stop]
    return reached


@subroutine
def _hardest_pulled(growth: _Growth, reached: int) -> int:
    """For its size."""
    best, most = _NONE, 0.0
    for slot in growth.frontier[:reached]:
        if growth.pulls[slot] > most * growth.sizes[slot]:
            best, most = slot, growth.pulls[slot] / growth.sizes[slot]
    return best
