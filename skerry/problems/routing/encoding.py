"""A plan as one array: each route is a marker, -1 minus its fleet's position, and then its stops."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from skerry.problems.base import Array


class Route(NamedTuple):
    fleet: int
    stops: tuple[int, ...]


def join(routes: Iterable[Route]) -> Array:
    """Sorted, so that equal plans are equal arrays."""
    numbers = [number for fleet, stops in sorted(routes) if stops for number in (-1 - fleet, *stops)]
    return np.array(numbers, np.int32)


def split(solution: Array) -> list[Route]:
    numbers, starts = solution.tolist(), [*np.flatnonzero(solution < 0).tolist(), len(solution)]
    return [Route(-1 - numbers[start], tuple(numbers[start + 1 : end])) for start, end in pairwise(starts)]


def links(solution: Array, places: int) -> Array:
    """Two rows: the stop before each place and the one after, or -1."""
    rows, stops = np.full((2, places + 1), -1, np.int32), np.maximum(solution, -1)
    rows[0, stops[1:]], rows[1, stops[:-1]] = stops[:-1], stops[1:]
    return rows[:, :places]


def broken_pairs(first: Array, second: Array) -> int:
    """Of two plans' links: the places whose previous stop in the first is not next to them in the second."""
    return int(np.count_nonzero((first[0] != second[0]) & (first[0] != second[1])))
