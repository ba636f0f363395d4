"""Routes from many good plans, and the best plan that can be put together from them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skerry.algorithms.columns import Columns
from skerry.algorithms.routing.crossover import within_fleets
from skerry.algorithms.routing.elites import Elite
from skerry.algorithms.routing.tasks import RoutingTask
from skerry.problems.base import Array
from skerry.problems.routing.encoding import Route
from skerry.problems.routing.problem import Routing

_MOST_ROUTES = 4000
_MOST_COLUMNS = 600  # that the integer programme is given
_NODES = 20
_INCUMBENT = 1e4  # costs are scaled so that it has this one


class _Entry(NamedTuple):
    length: float
    route: Route
    rank: tuple[float, float]  # of the best plan that has served these stops together


class Pool:
    def __init__(self) -> None:
        self._entries: dict[tuple[int, ...], _Entry] = {}

    def __len__(self) -> int:
        return len(self._entries)

    def add(self, elite: Elite) -> None:
        self._enter(
            (_key(route), _Entry(length, route, elite.rank)) for route, length in elite.lengths.items()
        )

    def update(self, other: "Pool") -> None:
        self._enter(other._entries.items())

    def copy(self) -> "Pool":
        copied = Pool()
        copied._entries = self._entries.copy()
        return copied

    def _enter(self, entries: Iterable[tuple[tuple[int, ...], _Entry]]) -> None:
        for key, new in entries:
            known = self._entries.setdefault(key, new)
            if new.length < known.length or new.rank < known.rank:
                self._entries[key] = _Entry(*min(new[:2], known[:2]), min(new.rank, known.rank))
        if len(self._entries) > 1.2 * _MOST_ROUTES:
            self._entries = dict(sorted(self._entries.items(), key=lambda item: item[1].rank)[:_MOST_ROUTES])

    def partition(self, problem: Routing, best: Elite) -> list[Route]:
        """A set partition over the routes that the linear relaxation finds most promising. Unchecked."""
        self.add(best)
        lengths, routes, _ = zip(*self._entries.values(), strict=True)
        costs, own = np.array(lengths) * _INCUMBENT / (best.candidate.value or 1), set(map(_key, best.routes))
        chosen = np.array([key in own for key in self._entries])
        relaxation = _model(problem, routes, costs).relax()
        if relaxation is None or (slack := _INCUMBENT - relaxation.cost) < 1e-4:
            return best.routes
        reduced = np.where(chosen, -np.inf, relaxation.reduced_costs)
        count = min(len(own) + _MOST_COLUMNS, int((reduced < slack).sum()))
        columns = np.argsort(reduced, kind="stable")[:count]
        model = _model(problem, [routes[column] for column in columns], costs[columns])
        return [routes[column] for column in columns[model.choose(chosen[columns], _NODES)]]


@dataclass
class Partition(RoutingTask):
    """Its product is a plan, if the routes that HiGHS has chosen make one."""

    pool: Pool
    best: Elite
    evaluations: int = 1

    def advance(self, problem: Routing, iterations: int) -> int:
        routes, self.finished = self.pool.copy().partition(problem, self.best), True
        served = sorted(stop for route in routes for stop in route.stops)
        if served == np.flatnonzero(problem.is_customer).tolist() and within_fleets(problem, set(routes)):
            self.product = Elite(problem, routes)
        return 1


def _key(route: Route) -> tuple[int, ...]:
    return route.fleet, *sorted(route.stops)


def _model(problem: Routing, routes: Sequence[Route], costs: Array) -> Columns:
    """A row for each customer, each depot's share of its throughput, and each fleet."""
    lower = np.concatenate([problem.is_customer, np.zeros(len(problem.fleets))])
    model = Columns(lower, np.concatenate([np.ones(len(problem.ids)), problem.fleet_counts]))
    columns = [(problem.fleet_depots[fleet], len(problem.ids) + fleet, *stops) for fleet, stops in routes]
    demands = problem.demands.tolist()
    loads = np.array([sum(demands[stop] for stop in route.stops) for route in routes])
    limits = problem.throughputs[[column[0] for column in columns]]
    model.add(costs, columns, leading=loads / np.maximum(limits, 1e-300))
    return model
