"""The most valuable filling of every knapsack at once, from one dynamic programme over the capacity."""

from typing import NamedTuple

import numpy as np

from skerry.algorithms.kernels.compiling import kernel, unsigned
from skerry.problems.base import Array

_MOST_UNITS = 4000  # in the largest capacity

Filling = tuple[int, ...]
"""A knapsack, and then its items in rising order."""


class Priced(NamedTuple):
    fillings: list[Filling]
    total: float
    """No fillings are worth more in all, if `exact`."""
    exact: bool


def best_fillings(values: Array, weights: Array, knapsacks: Array, capacities: Array, items: Array) -> Priced:
    """`values` and `weights` are those of `items`. Large capacities are counted in coarser units."""
    unit = 1 + int(capacities.max()) // _MOST_UNITS
    useful = np.flatnonzero(values > 0)
    sizes, limits = -(-weights[useful] // unit), capacities // unit
    table, taken = np.zeros((len(useful) + 1, limits.max() + 1)), np.zeros((len(limits), len(useful)), bool)
    _fill(table, values[useful], sizes, limits, taken)
    rows, columns = taken.nonzero()
    chosen, ends = items[useful[columns]].tolist(), rows.searchsorted(np.arange(len(limits) + 1)).tolist()
    fillings = [
        (knapsack, *chosen[ends[row] : ends[row + 1]]) for row, knapsack in enumerate(knapsacks.tolist())
    ]
    return Priced(fillings, float(table[-1, limits].sum()), unit == 1)


@kernel
def _fill(table: Array, values: Array, sizes: Array, limits: Array, taken: Array) -> None:
    width = table.shape[1]
    for item in range(len(values)):
        before, after, size, value = table[item], table[item + 1], min(sizes[item], width), values[item]
        for room in range(size):
            after[unsigned(room)] = before[unsigned(room)]
        for room in range(width - size):
            after[np.uint64(room + size)] = max(
                before[np.uint64(room + size)], before[np.uint64(room)] + value
            )
    for knapsack in range(len(limits)):
        room = limits[knapsack]
        for item in range(len(values) - 1, -1, -1):
            if table[item + 1, room] > table[item, room]:
                taken[knapsack, item] = True
                room -= sizes[item]
