"""The problem as kernels see it: costs, which are weighted distances, to the sites that are not fixed.

The fixed sites only put a ceiling on each customer's cost. A customer out of reach costs more than any total.
"""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from skerry.algorithms.kernels.compiling import subroutine, unsigned
from skerry.problems.base import Array
from skerry.problems.distances import EARTH_RADIUS
from skerry.problems.p_median.metrics import Matrix
from skerry.problems.p_median.problem import PMedian


class Instance(NamedTuple):
    weights: Array
    ceilings: Array
    originals: Array  # each site's position in the problem
    by_site: Array  # empty if there are points
    customers: Array  # a row for each axis
    sites: Array
    scale: float
    offset: float


_INSTANCES: WeakKeyDictionary[PMedian, Instance] = WeakKeyDictionary()


def instance_of(problem: PMedian) -> Instance:
    if problem not in _INSTANCES:
        _INSTANCES[problem] = _build(problem)
    return _INSTANCES[problem]


def _build(problem: PMedian) -> Instance:
    metric, nothing = problem.metric, np.zeros((0, 0))
    weights = np.maximum(problem.weights, 1e-300)  # so that an infinite distance stays infinite
    ceilings = problem.worst
    if isinstance(metric, Matrix):
        arrays, rounding = (metric.by_site, nothing, nothing), (0.0, 0.0)
        ceilings = np.where(np.isinf(metric.by_site.max(axis=0)), out_of_reach(problem), ceilings)
    else:
        arrays, rounding = (nothing, metric.customers.T, metric.sites[problem.optional].T), metric.rounding
    if len(problem.fixed):
        ceilings = np.minimum(ceilings, weights * problem.serve(problem.fixed)[1])
    by_site, customers, sites = map(_read_only, arrays)
    return Instance(
        weights, _read_only(ceilings), _read_only(problem.optional), by_site, customers, sites, *rounding
    )


def out_of_reach(problem: PMedian) -> float:
    return float(2 * problem.worst.sum() + 1)


def _read_only(array: Array) -> Array:
    """Numba compiles anew for each mix of flags."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


@subroutine
def cost(instance: Instance, customer: int, site: int) -> float:
    here, there = unsigned(customer), unsigned(site)
    if len(instance.by_site):
        distance: float = instance.by_site[unsigned(instance.originals[there]), here]
    else:
        across = instance.customers[0, here] - instance.sites[0, there]
        up = instance.customers[1, here] - instance.sites[1, there]
        if len(instance.sites) == 2:
            distance = math.sqrt(across * across + up * up)
        else:
            deep = instance.customers[2, here] - instance.sites[2, there]
            distance = (
                2 * EARTH_RADIUS * math.asin(min(math.sqrt(across * across + up * up + deep * deep) / 2, 1.0))
            )
        if instance.scale:
            distance = np.floor(distance * instance.scale + instance.offset) / instance.scale
    capped: float = min(distance * instance.weights[here], instance.ceilings[here])
    return capped
