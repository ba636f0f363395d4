"""For each customer its nearest few among some sites, and for each site the customers who list it."""

from collections import OrderedDict
from hashlib import blake2b
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from skerry.algorithms.kernels.compiling import kernel, unsigned
from skerry.algorithms.p_median.instance import Instance, cost, instance_of
from skerry.problems.base import Array
from skerry.problems.p_median.problem import PMedian


class Lists(NamedTuple):
    listed: Array  # the sites that take part
    sites: Array  # a row for each customer, the nearest first
    costs: Array
    starts: Array  # by site, into the next two
    customers: Array
    customer_costs: Array


_KEPT = 6  # sets of lists in each process

_built: WeakKeyDictionary[PMedian, OrderedDict[tuple[bytes, int], Lists]] = WeakKeyDictionary()


class Shortlist:
    """The lists are too large to travel with an island. Each process keeps those that it has used last."""

    def __init__(self, problem: PMedian, listed: Array, length: int) -> None:
        self.problem, self.listed, self.length = problem, listed, min(length, len(listed))
        self._key = blake2b(listed.tobytes()).digest(), self.length

    @property
    def lists(self) -> Lists:
        kept = _built.setdefault(self.problem, OrderedDict())
        if self._key not in kept:
            kept[self._key] = self._build()
            if len(kept) > _KEPT:
                kept.popitem(last=False)
        kept.move_to_end(self._key)
        return kept[self._key]

    def _build(self) -> Lists:
        optional = self.problem.optional
        renumbered = np.zeros(len(self.problem.site_ids), np.uint32)
        renumbered[optional] = np.arange(len(optional))
        sites = np.ascontiguousarray(
            renumbered[self.problem.metric.nearest(optional[self.listed], self.length)]
        )
        ends = np.append(np.bincount(sites.ravel(), minlength=len(optional)), 0).cumsum()
        reverse = np.empty(sites.size, np.uint32), np.empty(sites.size)
        lists = Lists(self.listed.astype(np.uint32), sites, np.empty(sites.shape), ends, *reverse)
        _fill(instance_of(self.problem), lists)
        return lists


@kernel
def _fill(instance: Instance, lists: Lists) -> None:
    """`starts` holds the ends at first, and is counted down."""
    for customer in range(len(lists.sites) - 1, -1, -1):
        for rank in range(lists.sites.shape[1]):
            site = lists.sites[customer, rank]
            lists.starts[site] -= 1
            entry = unsigned(lists.starts[site])
            lists.costs[customer, rank] = lists.customer_costs[entry] = cost(instance, customer, site)
            lists.customers[entry] = customer
