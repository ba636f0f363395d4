"""The steps that MTHM and the quantum-inspired algorithms share, each with the effect of its printed loops.

A packing gives each ranked item's knapsack, from 1, or 0.
"""

from typing import NamedTuple

import numpy as np

from skerry.algorithms.kernels.compiling import kernel, subroutine
from skerry.algorithms.multiple_knapsack.shelf import (
    Shelf,
    best_fitting,
    count_within,
    first_fitting,
    lightest,
    mark,
    new_shelf,
    stock,
)
from skerry.problems.base import Array
from skerry.problems.multiple_knapsack.problem import MultipleKnapsack


class Workspace(NamedTuple):
    shelf: Shelf
    capacities: Array  # by knapsack, from 1
    smallest_first: Array
    room: Array


def new_workspace(problem: MultipleKnapsack) -> Workspace:
    capacities = np.append(0, problem.grid.capacities)
    return Workspace(
        new_shelf(problem), capacities, 1 + np.argsort(problem.capacities, kind="stable"), capacities.copy()
    )


@kernel
def repair(workspace: Workspace, packing: Array) -> None:
    """Figure 4: drops the last items of overfull knapsacks, and adds the first that fit to the smallest."""
    weights, room = workspace.shelf.weights, workspace.room
    _measure(workspace, packing)
    for item in range(len(packing) - 1, -1, -1):
        if packing[item] and room[packing[item]] < 0:
            room[packing[item]] += weights[item]
            packing[item] = 0
    most = _most_room(room, 0)
    for item in range(len(packing)):
        if not packing[item] and weights[item] <= most:
            for knapsack in workspace.smallest_first:
                if weights[item] <= room[knapsack]:
                    packing[item] = knapsack
                    room[knapsack] -= weights[item]
                    break
            most = _most_room(room, 0)


@kernel
def exchange_pairs(workspace: Workspace, packing: Array, most_profitable: bool) -> None:
    """Figure 5: two items change knapsacks if a third then fits, the first such or the most profitable."""
    shelf, room = workspace.shelf, workspace.room
    _measure(workspace, packing)
    stock(shelf, packing)
    for item in range(len(packing)):
        other = _next_partner(workspace, packing, item, item) if packing[item] else len(packing)
        while other < len(packing):
            own, others, shift = packing[item], packing[other], shelf.weights[item] - shelf.weights[other]
            packing[item], packing[other] = others, own
            room[own] += shift
            room[others] -= shift
            most = max(room[own], room[others])
            added = best_fitting(shelf, most) if most_profitable else first_fitting(shelf, most, 0)
            _move(workspace, packing, added, own if shelf.weights[added] <= room[own] else others)
            other = _next_partner(workspace, packing, item, other)


@subroutine
def _next_partner(workspace: Workspace, packing: Array, item: int, after: int) -> int:
    """Only two narrow ranges of weights can be exchanged for the item's and leave room for the lightest."""
    shelf, own, first = workspace.shelf, packing[item], len(packing)
    weight, room, most, needed = (
        shelf.weights[item],
        workspace.room[own],
        _most_room(workspace.room, own),
        lightest(shelf),
    )
    if room + most < needed:
        return first
    for low, high in (weight - most, weight + room - needed), (weight + needed - most, weight + room):
        for place in range(count_within(shelf, low - 1), count_within(shelf, high)):
            other = shelf.by_weight[place]
            if after < other < first and packing[other] != 0 and packing[other] != own:
                left = room + weight - shelf.weights[other]
                others_left = workspace.room[packing[other]] - weight + shelf.weights[other]
                if min(left, others_left) >= 0 and max(left, others_left) >= needed:
                    first = other
    return first


@kernel
def replace_by_one(workspace: Workspace, packing: Array) -> None:
    """Figure 6: from the last, each item gives way to the most profitable that fits, if that earns more."""
    shelf = workspace.shelf
    _measure(workspace, packing)
    stock(shelf, packing)
    for item in range(len(packing) - 1, -1, -1):
        knapsack = packing[item]
        if knapsack:
            other = best_fitting(shelf, workspace.room[knapsack] + shelf.weights[item])
            if other >= 0 and shelf.profits[other] > shelf.profits[item]:
                _move(workspace, packing, item, 0)
                _move(workspace, packing, other, knapsack)


@kernel
def replace_by_several(workspace: Workspace, packing: Array) -> None:
    """MTHM's last phase: from the last, each item gives way to a greedy filling, if that earns more."""
    shelf = workspace.shelf
    _measure(workspace, packing)
    stock(shelf, packing)
    for item in range(len(packing) - 1, -1, -1):
        knapsack = packing[item]
        if knapsack:
            room = workspace.room[knapsack] + shelf.weights[item]
            if _fill(workspace, packing, room, 0) > shelf.profits[item]:
                _fill(workspace, packing, room, knapsack)
                _move(workspace, packing, item, 0)


@subroutine
def _fill(workspace: Workspace, packing: Array, room: int, knapsack: int) -> float:
    """The profit of a greedy filling, which goes into the knapsack unless that is 0."""
    profit, item = 0.0, first_fitting(workspace.shelf, room, 0)
    while item >= 0:
        room, profit = room - workspace.shelf.weights[item], profit + workspace.shelf.profits[item]
        if knapsack:
            _move(workspace, packing, item, knapsack)
        item = first_fitting(workspace.shelf, room, item + 1)
    return profit


@subroutine
def _move(workspace: Workspace, packing: Array, item: int, knapsack: int) -> None:
    workspace.room[packing[item]] += workspace.shelf.weights[item]
    workspace.room[knapsack] -= workspace.shelf.weights[item]
    packing[item] = knapsack
    mark(workspace.shelf, item, knapsack == 0)


@subroutine
def _measure(workspace: Workspace, packing: Array) -> None:
    for knapsack in range(len(workspace.room)):
        workspace.room[knapsack] = workspace.capacities[knapsack]
    for item in range(len(packing)):
        workspace.room[packing[item]] -= workspace.shelf.weights[item]


@subroutine
def _most_room(room: Array, besides: int) -> int:
    most = -1
    for knapsack in range(1, len(room)):
        if knapsack != besides:
            most = max(most, room[knapsack])
    return most
