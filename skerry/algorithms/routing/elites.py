"""Whole plans outside the kernels."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from skerry.problems.base import Array, Candidate
from skerry.problems.routing.encoding import Route, join, links
from skerry.problems.routing.problem import Routing


class Elite:
    """Routes that keep every limit, though they may leave customers out."""

    def __init__(self, problem: Routing, routes: Iterable[Route]) -> None:
        self.routes = sorted(routes)
        solution = join(self.routes)
        starts, legs = np.flatnonzero(solution < 0), legs_of(problem, solution)
        self.lengths: dict[Route, float] = dict(
            zip(self.routes, np.add.reduceat(legs, starts).tolist(), strict=True)
        )
        absent = int(problem.is_customer.sum()) - len(solution) + len(starts)
        self.candidate = Candidate(solution, problem.total(legs), absent)
        self.rank, self._places = problem.rank(self.candidate), len(problem.ids)

    @cached_property
    def links(self) -> Array:
        return links(self.candidate.solution, self._places)

    def __lt__(self, other: "Elite") -> bool:
        return self.rank < other.rank


def legs_of(problem: Routing, solution: Array) -> Array:
    """The leg that leaves each entry, where a route's marker stands for its depot."""
    starts = np.flatnonzero(solution < 0)
    origins = solution.copy()
    origins[starts] = depots = problem.fleet_depots[-1 - solution[starts]]
    destinations = np.roll(origins, -1)
    destinations[np.roll(starts, -1) - 1] = depots
    return problem.network.distance(origins, destinations)
