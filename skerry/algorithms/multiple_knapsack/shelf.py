"""The items that are left out, in trees that find the first or the best that fits in logarithmic time."""

from typing import NamedTuple

import numpy as np

from skerry.algorithms.kernels.compiling import subroutine
from skerry.problems.base import Array
from skerry.problems.multiple_knapsack.problem import MultipleKnapsack

NOTHING = 2**62


class Shelf(NamedTuple):
    """Items go by their rank. In a tree, each node holds the least of its two children."""

    weights: Array
    profits: Array
    by_weight: Array
    weight_places: Array  # the inverse of `by_weight`
    by_profit: Array
    profit_places: Array
    weight_tree: Array  # weights, with leaves by rank
    profit_tree: Array  # places by profit, with leaves by weight


def new_shelf(problem: MultipleKnapsack) -> Shelf:
    weights, profits = problem.grid.weights[problem.ranking], problem.points[problem.ranking]
    orders = (np.argsort(keys, kind="stable") for keys in (weights, -profits))
    trees = np.full((2, 2 << len(weights).bit_length()), NOTHING)
    return Shelf(weights, profits, *(array for order in orders for array in (order, order.argsort())), *trees)


@subroutine
def stock(shelf: Shelf, packing: Array) -> None:
    leaves = len(shelf.weight_tree) // 2
    for item in range(len(packing)):
        shelf.weight_tree[leaves + item] = NOTHING if packing[item] else shelf.weights[item]
        shelf.profit_tree[leaves + shelf.weight_places[item]] = (
            NOTHING if packing[item] else shelf.profit_places[item]
        )
    for tree in shelf.weight_tree, shelf.profit_tree:
        for node in range(leaves - 1, 0, -1):
            tree[node] = min(tree[2 * node], tree[2 * node + 1])


@subroutine
def mark(shelf: Shelf, item: int, present: bool) -> None:
    _set_leaf(shelf.weight_tree, item, shelf.weights[item] if present else NOTHING)
    _set_leaf(shelf.profit_tree, shelf.weight_places[item], shelf.profit_places[item] if present else NOTHING)


@subroutine
def _set_leaf(tree: Array, leaf: int, key: int) -> None:
    node = len(tree) // 2 + leaf
    tree[node] = key
    while node > 1:
        node //= 2
        tree[node] = min(tree[2 * node], tree[2 * node + 1])


@subroutine
def lightest(shelf: Shelf) -> int:
    return int(shelf.weight_tree[1])


@subroutine
def first_fitting(shelf: Shelf, room: int, start: int) -> int:
    """From rank `start` on, or -1."""
    tree = shelf.weight_tree
    node = len(tree) // 2 + start
    while tree[node] > room:
        while node & 1:
            node //= 2
        if not node:
            return -1
        node += 1
    while node < len(tree) // 2:
        node = 2 * node + int(tree[2 * node] > room)
    return node - len(tree) // 2


@subroutine
def best_fitting(shelf: Shelf, room: int) -> int:
    """The most profitable, or -1."""
    tree, place = shelf.profit_tree, NOTHING
    node = len(tree) // 2 + count_within(shelf, room)
    while node > 1:
        if node & 1:
            place = min(place, tree[node - 1])
        node //= 2
    return -1 if place == NOTHING else int(shelf.by_profit[place])


@subroutine
def count_within(shelf: Shelf, weight: int) -> int:
    """How many items, left out or not, are no heavier."""
    low, high = 0, len(shelf.by_weight)
    while low < high:
        middle = (low + high) // 2
        if shelf.weights[shelf.by_weight[middle]] <= weight:
            low = middle + 1
        else:
            high = middle
    return low
