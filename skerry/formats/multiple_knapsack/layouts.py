"""Dell'Amico and others' layout: `m`, `n`, m capacities, and n lines of `weight profit`."""

from functools import partial

import numpy as np

from skerry.formats.family import Loader
from skerry.formats.source import Source
from skerry.problems.multiple_knapsack.problem import MultipleKnapsack


def resembles(source: Source) -> bool:
    lengths = source.line_lengths
    return lengths[:2] == [1, 1] or (lengths[0] == 2 and lengths[-2:] == [2, 2] and lengths[1] != 3)


def parse(source: Source) -> list[Loader]:
    knapsacks, items = source.count(0, "the number of knapsacks"), source.count(1, "the number of items")
    numbers, first_item = source.numbers, 2 + knapsacks
    lines = np.cumsum([0, *source.line_lengths])
    item_lines = lines[:-1] >= first_item
    if first_item not in lines and first_item < len(numbers):
        raise source.error(
            f"expected one of {knapsacks} capacities on this line; is one missing?", first_item
        )
    for start in lines[:-1][item_lines & (np.diff(lines) != 2)][:1]:
        raise source.error("an item's line needs two numbers, its weight and its profit", start)
    if (listed := int(item_lines.sum())) != items:
        cause = f"the header promises {items} items after {knapsacks} capacities, and there are {listed}"
        raise source.error(cause, first_item + 2 * items)
    for position in np.flatnonzero(numbers < 0)[:1]:
        meaning = "capacity" if position < first_item else ["weight", "profit"][(position - first_item) % 2]
        raise source.error(f"a {meaning} cannot be negative: {numbers[position]:g}", position)
    weights, profits = numbers[first_item:].reshape(-1, 2).T
    return [partial(MultipleKnapsack, profits, weights, numbers[2:first_item], ids=range(1, items + 1))]
