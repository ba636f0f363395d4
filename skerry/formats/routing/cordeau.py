"""Cordeau's files: `type vehicles customers depots`, a line for each depot's vehicles, customers, depots."""

from functools import partial

import numpy as np

from skerry.formats.family import Loader
from skerry.formats.source import Source
from skerry.problems.routing.fleet import Fleet
from skerry.problems.routing.problem import Routing

_MDVRP, _MDVRPTW = 2, 6
_TYPES = "VRP", "PVRP", "MDVRP", "SDVRP", "VRPTW", "PVRPTW", "MDVRPTW", "SDVRPTW"
_FREQUENCY, _COMBINATIONS = 5, 6  # columns


def resembles(source: Source) -> bool:
    return source.line_lengths[:2] == [4, 2]


def parse(source: Source) -> Loader:
    numbers = source.numbers
    if source.line_lengths[0] != 4:
        raise source.error("a Cordeau file begins with its type, vehicles, customers and depots", 0)
    if (kind := numbers[0]) not in (_MDVRP, _MDVRPTW):
        name = f" ({_TYPES[int(kind)]})" if kind in range(len(_TYPES)) else ""
        raise source.error(f"Cordeau type {kind:g}{name} is not supported, only 2 (MDVRP) and 6 (MDVRPTW)", 0)
    vehicles, customers, depots = (
        source.count(position, f"the number of {things}")
        for position, things in enumerate(["vehicles", "customers", "depots"], 1)
    )
    starts = np.cumsum(source.line_lengths)
    if len(starts) != (needed := 1 + 2 * depots + customers):
        cause = f"{customers} customers and {depots} depots take {needed} lines, and there are {len(starts)}"
        raise source.error(cause, starts[min(needed, len(starts)) - 1])
    rows = np.split(numbers, starts[:-1])[1:]
    for line, (row, start) in enumerate(zip(rows, starts, strict=False)):
        listed = row[_COMBINATIONS] if len(row) > _COMBINATIONS else 0
        width = 2 if line < depots else 7 + listed + 2 * (kind == _MDVRPTW)
        if len(row) != width and not (line >= depots and kind == _MDVRP and len(row) == 5):
            raise source.error(f"expected {width:g} numbers on this line, and there are {len(row)}", start)
        if line >= depots and row[0] != int(row[0]):
            raise source.error(f"the id {row[0]:g} is not a whole number", start)
        if line < depots and row.min() < 0:
            raise source.error("a duration or a capacity cannot be negative", start)
        if (
            depots <= line < depots + customers
            and len(row) > 5
            and (row[_FREQUENCY] > 1 or 0 < listed < depots)
        ):
            raise source.error("repeated visits, and customers tied to some depots, are not supported", start)
    table = np.array([row[:5] for row in rows[depots:]])
    return partial(
        Routing,
        table[:, 4],
        [
            Fleet(customers + depot, row[1], vehicles, row[0] or None)
            for depot, row in enumerate(rows[:depots])
        ],
        coordinates=table[:, 1:3],
        service_times=table[:, 3],
        windows=[row[-2:] for row in rows[depots:]] if kind == _MDVRPTW else None,
        ids=[*map(int, table[:, 0])],
    )
