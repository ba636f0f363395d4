"""A routing problem as kernels see it."""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from skerry.algorithms.kernels.compiling import kernel, subroutine
from skerry.problems.base import Array
from skerry.problems.routing.data import SLACK
from skerry.problems.routing.problem import Routing

_NEIGHBOURS = 100
_MOST_TABLED = 1500  # places; beyond them, computing a distance is quicker than fetching it
_WAITING = 0.2  # what a minute's wait counts for in nearness, beside a minute's lateness

PLACE = np.dtype(
    [(name, np.float64) for name in ("x", "y", "demand", "service", "opens", "closes", "remoteness")]
)


class Instance(NamedTuple):
    places: Array
    distances: Array  # empty where they are computed
    inbound: Array  # their transpose, so that all of one customer's legs lie in two rows
    times: Array  # empty where they are the distances
    scale: float
    offset: float
    neighbours: Array  # for each place, nearest first
    throughputs: Array
    windowed: bool
    limited: bool  # by some throughput
    longest_leg: float
    pace: float  # distance in a unit of time


@subroutine
def distance(instance: Instance, origin: int, destination: int) -> float:
    if len(instance.distances):
        return float(instance.distances[origin, destination])
    return _computed(instance, origin, destination)


@subroutine
def distance_into(instance: Instance, destination: int, origin: int) -> float:
    if len(instance.distances):
        return float(instance.inbound[destination, origin])
    return _computed(instance, origin, destination)


@subroutine
def travel_time(instance: Instance, origin: int, destination: int, length: float) -> float:
    return float(instance.times[origin, destination]) if len(instance.times) else length


@subroutine
def _computed(instance: Instance, origin: int, destination: int) -> float:
    start, end = instance.places[origin], instance.places[destination]
    length = math.sqrt((start.x - end.x) * (start.x - end.x) + (start.y - end.y) * (start.y - end.y))
    return (
        float(np.floor(length * instance.scale + instance.offset) / instance.scale)
        if instance.scale
        else length
    )


_built: WeakKeyDictionary[Routing, Instance] = WeakKeyDictionary()


def instance_of(problem: Routing) -> Instance:
    """Built once in each process, and never pickled with an island."""
    if problem not in _built:
        _built[problem] = _build(problem)
    return _built[problem]


def _build(problem: Routing) -> Instance:
    network, everywhere = problem.network, np.arange(len(problem.ids))
    depots = np.flatnonzero(~problem.is_customer)
    places = np.zeros(len(everywhere), PLACE)
    if network.coordinates is not None:
        places["x"], places["y"] = network.coordinates.T
    places["demand"], places["service"] = problem.demands, problem.service_times
    # Kernels use a part of the check's slack, which leaves the rest for their different order of sums.
    places["opens"], places["closes"] = problem.windows[:, 0], problem.windows[:, 1] + problem.time_slack / 4
    places["remoteness"] = network.distance(depots[:, None], everywhere).min(axis=0)

    tabled = network.distances is not None or len(everywhere) <= _MOST_TABLED
    distances = network.distance(everywhere[:, None], everywhere) if tabled else np.zeros((0, 0))
    times = np.zeros((0, 0)) if network.travel_times is None else network.travel_times.copy()
    np.fill_diagonal(times, 0)
    lengths, durations = (
        np.median(measure(depots[0], everywhere)) for measure in (network.distance, network.time)
    )
    instance = Instance(
        places=places,
        distances=distances,
        inbound=distances if np.array_equal(distances, distances.T) else distances.T.copy(),
        times=times,
        scale=network.rounding.scale,
        offset=network.rounding.offset,
        neighbours=np.zeros((len(everywhere), min(_NEIGHBOURS, len(everywhere) - 1)), np.uint32),
        throughputs=problem.throughputs * (1 + SLACK / 2),
        windowed=bool(np.ptp(places["opens"]) or np.isfinite(places["closes"]).any()),
        limited=bool(np.isfinite(problem.throughputs).any()),
        longest_leg=float(distances.max() if tabled else np.ptp(places["x"]) + np.ptp(places["y"])) or 1.0,
        pace=float(lengths / durations if lengths and durations else 1),
    )
    _find_neighbours(instance)
    return instance


def _find_neighbours(instance: Instance) -> None:
    size, count = instance.neighbours.shape
    for first in range(0, size, 64):
        gaps = np.empty((min(64, size - first), size))
        _measure_gaps(instance, first, gaps)
        nearest = np.argpartition(gaps, count - 1, axis=1)[:, :count]
        order = np.lexsort((nearest, np.take_along_axis(gaps, nearest, axis=1)))
        instance.neighbours[first : first + 64] = np.take_along_axis(nearest, order, axis=1)


@kernel
def _measure_gaps(instance: Instance, first: int, gaps: Array) -> None:
    """How badly two places suit being visited in turn, in the better order (after Vidal and others, 2013)."""
    for row in range(len(gaps)):
        place = first + row
        for other in range(gaps.shape[1]):
            there = _gap(instance, place, other, distance(instance, place, other))
            gaps[row, other] = min(there, _gap(instance, other, place, distance_into(instance, place, other)))
        gaps[row, place] = np.inf


@subroutine
def _gap(instance: Instance, origin: int, destination: int, length: float) -> float:
    start, end = instance.places[origin], instance.places[destination]
    time = start.service + travel_time(instance, origin, destination, length)
    waiting, lateness = max(end.opens - time - start.closes, 0.0), max(start.opens + time - end.closes, 0.0)
    return float(length + instance.pace * (_WAITING * waiting + lateness))
