"""A random walk whose step lists every way to share some items between two knapsacks, and takes a good one.

Knapsack 0 holds the items left out. The others may be overloaded, at a price.
"""

import math
from typing import NamedTuple

import numpy as np

from skerry.algorithms.kernels.compiling import kernel, subroutine, unsigned
from skerry.algorithms.kernels.randomness import below, draw_next, uniform
from skerry.problems.base import Array

_MOST_IN_HAND = 24
_MOST_SUBSETS = 128
_OWN_ITEMS = 4  # that the first knapsack puts in
_FOCUS = 4  # draws in search of an overloaded knapsack

_STATUS = np.dtype(
    [
        *(
            (name, np.float64)
            for name in ("profit", "best_profit", "temperature", "cooling", "price", "trading")
        ),
        ("overload", np.int64),
    ]
)


class Queues(NamedTuple):
    """Each knapsack's items, as a linked list."""

    first: Array
    last: Array
    following: Array  # by item; -1 at the end


class Subsets(NamedTuple):
    """Of the items in hand."""

    hand: Array
    masks: Array
    weights: Array
    profits: Array


class Walk(NamedTuple):
    weights: Array
    profits: Array
    packing: Array
    room: Array
    queues: Queues
    subsets: Subsets
    status: Array
    best: Array  # the most profitable packing without an overload
    stream: Array


def new_walk(
    weights: Array, profits: Array, packing: Array, room: Array, items: Array, stream: Array
) -> Walk:
    """Only `items` move."""
    status = np.zeros(1, _STATUS)
    status["profit"], status["overload"] = profits @ (packing > 0), np.maximum(-room[1:], 0).sum()
    queues = Queues(np.full(len(room), -1), np.full(len(room), -1), np.full(len(packing), -1))
    masks, loads = np.zeros((2, _MOST_SUBSETS), np.int64)
    subsets = Subsets(np.zeros(_MOST_IN_HAND, np.int64), masks, loads, np.zeros(_MOST_SUBSETS))
    walk = Walk(weights, profits, packing, room, queues, subsets, status, packing.copy(), stream)
    _enqueue(walk, items)
    return walk


@kernel
def _enqueue(walk: Walk, items: Array) -> None:
    for item in items:
        _push(walk.queues, walk.packing[item], item)


@kernel
def wander(walk: Walk, steps: int) -> None:
    status, knapsacks = walk.status[0], len(walk.room) - 1
    for _ in range(steps):
        status.temperature *= status.cooling
        one = 1 + below(walk.stream, knapsacks)
        for _ in range(_FOCUS if status.overload else 0):
            if walk.room[one] >= 0:
                one = 1 + below(walk.stream, knapsacks)
        other = 1 + below(walk.stream, knapsacks)
        if other == one or uniform(walk.stream) < status.trading:
            other = 0
        if other or status.trading:
            _repack(walk, one, other, -status.temperature * math.log(1 - uniform(walk.stream)))
        if not status.overload and status.profit > status.best_profit:
            status.best_profit = status.profit
            for item in range(len(walk.packing)):
                walk.best[item] = walk.packing[item]


@subroutine
def _repack(walk: Walk, one: int, other: int, allowance: float) -> None:
    """Takes at random one of the other ways that cost at most `allowance` more."""
    status, subsets, room = walk.status[0], walk.subsets, walk.room
    overload = max(0, -room[one]) + (max(0, -room[other]) if other else 0)
    own, weight, profit = 0, 0, 0.0
    while own < _OWN_ITEMS and walk.queues.first[one] >= 0:
        item = _pop(walk.queues, one)
        subsets.hand[own] = item
        own, weight, profit = own + 1, weight + walk.weights[item], profit + walk.profits[item]
    space = room[one] + weight
    tolerated = overload + int(min(allowance / status.price, 2.0**60))
    held, count = _list_subsets(walk, own, other, space + (1 if other else 3) * tolerated)

    present, chosen, choices = (1 << own) - 1, -1, 0
    for subset in range(count):
        load = subsets.weights[subset]
        excess = max(0, load - space) + (max(0, weight - load - room[other]) if other else 0)
        loss = 0.0 if other else profit - subsets.profits[subset]
        if loss + status.price * (excess - overload) <= allowance and subsets.masks[subset] != present:
            choices += 1
            if choices == 1 or below(walk.stream, choices) == 0:
                chosen = subset
    if chosen >= 0:
        room[one], room[other] = (
            space - subsets.weights[chosen],
            room[other] + subsets.weights[chosen] - weight,
        )
        status.overload += max(0, -room[one]) + (max(0, -room[other]) if other else 0) - overload
        status.profit += 0.0 if other else subsets.profits[chosen] - profit
        for place in range(held):
            walk.packing[subsets.hand[place]] = one if subsets.masks[chosen] >> place & 1 else other
    for place in range(held):
        item = draw_next(walk.stream, subsets.hand[:held], place)
        _push(walk.queues, walk.packing[item], item)


@subroutine
def _list_subsets(walk: Walk, own: int, other: int, limit: int) -> tuple[int, int]:
    """Those within `limit`, while drawing items from `other`. Returns the numbers of items and of subsets."""
    hand, masks, weights, profits = walk.subsets
    masks[0], weights[0], profits[0] = 0, 0, 0
    held, count = 0, 1
    while held < own or (
        held < _MOST_IN_HAND and 2 * count <= _MOST_SUBSETS and walk.queues.first[other] >= 0
    ):
        if held >= own:
            hand[held] = _pop(walk.queues, other)
        weight, profit = walk.weights[hand[held]], walk.profits[hand[held]]
        for subset in range(count):
            place = unsigned(count)
            masks[place], profits[place] = masks[subset] | 1 << held, profits[subset] + profit
            weights[place] = weights[subset] + weight
            count += weights[subset] + weight <= limit
        held += 1
    return held, count


@subroutine
def _pop(queues: Queues, knapsack: int) -> int:
    item: int = queues.first[knapsack]
    queues.first[knapsack] = queues.following[item]
    return item


@subroutine
def _push(queues: Queues, knapsack: int, item: int) -> None:
    if queues.first[knapsack] < 0:
        queues.first[knapsack] = item
    else:
        queues.following[queues.last[knapsack]] = item
    queues.last[knapsack], queues.following[item] = item, -1
