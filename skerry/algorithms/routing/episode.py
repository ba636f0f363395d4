"""One cooling of a plan, in stages."""

from collections.abc import Sequence

import numpy as np

from skerry.algorithms.routing.annealing import COURSE, Rules, Walk, anneal
from skerry.algorithms.routing.instance import instance_of
from skerry.algorithms.routing.plan import Plan
from skerry.problems.base import Array
from skerry.problems.routing.encoding import Route, split
from skerry.problems.routing.problem import Routing

_STAGE = 2000  # iterations
_COLD = 0.05  # the last temperature, in typical legs
_LONGEST_STRING = 10.0
_FIRST_WEIGHT = 3  # in each penalty's own unit
_TOLERATED = 0.05  # the share of routes that may break a limit at first, for each unit of heat
_TOLERANT_FOR = 0.85  # of the episode


class Episode:
    left: int

    def __init__(
        self,
        problem: Routing,
        plan: Plan,
        stream: Array,
        heat: float,
        iterations: int,
        frozen: Sequence[Route] = (),
        seeds: Sequence[int] = (),
        share: float = 0.9,
    ) -> None:
        """`heat` is the first temperature, in typical legs. It works around `seeds`, or else everywhere.

        It makes fewer than `iterations` if they would take more than `share` of the island's outlook.
        """
        self._plan, self._frozen = plan, frozen
        customers, instance = plan.customers, instance_of(problem)
        routes = max(1, int(np.count_nonzero(plan.routes["size"])))
        legs = problem.network.distance(customers[:, None], instance.neighbours[customers, :5])
        # Capped, as road data marks a missing link by a huge number.
        leg = float(np.minimum(legs, 10 * np.median(legs[legs > 0])).mean()) if legs.any() else 1e-9
        load_unit = leg / float(problem.demands[customers].mean() or 1)
        self._rules = Rules(min(_LONGEST_STRING, len(customers) / routes), leg, load_unit)
        plan.status["load_weight"] = _FIRST_WEIGHT * load_unit
        plan.status["time_weight"] = _FIRST_WEIGHT * instance.pace
        course = np.zeros(1, COURSE)
        course["temperature"], course["tolerated"] = heat * leg, _TOLERATED * heat * routes
        course["best_absent"] = len(customers)
        around = np.array(seeds, np.uint32) if len(seeds) else customers
        self._walk = Walk(
            course, np.zeros(2 * len(customers), np.int32), around, np.zeros(len(customers)), stream
        )
        self._made, self._most, self._share = 0, iterations, share
        self._end_after(iterations)

    def advance(self, problem: Routing, iterations: int, outlook: float) -> int:
        """Goes no further than the end of a stage. Each is planned anew, as a cooler plan changes faster."""
        affordable = self._share * (self._made + outlook) - self._made
        if self._made % _STAGE == 0 and min(affordable, self.left) > _STAGE:
            self._end_after(int(min(affordable, self._most - self._made)))
        used = min(iterations, self.left, _STAGE - self._made % _STAGE)
        anneal(instance_of(problem), self._plan, self._walk, self._rules, used)
        self._made, self.left = self._made + used, self.left - used
        return used

    def take_best(self) -> list[Route] | None:
        """At the end of a stage, its best plan that kept every limit, with the frozen routes."""
        course = self._walk.course
        if (self.left and self._made % _STAGE) or not (size := course["best_size"][0]):
            return None
        course["best_absent"], course["best_length"], course["best_size"] = len(self._plan.customers), 0, 0
        return [*self._frozen, *split(self._walk.best[:size])]

    def _end_after(self, iterations: int) -> None:
        course, self.left = self._walk.course, iterations
        course["cooling"] = (_COLD * self._rules.leg / course["temperature"]) ** (1 / iterations)
        tolerant = iterations - (1 - _TOLERANT_FOR) * (self._made + iterations)
        course["tightening"] = np.maximum(course["tolerated"], 0) / max(1, tolerant)
