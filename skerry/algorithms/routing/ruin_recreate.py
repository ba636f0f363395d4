"""The default: episodes of annealed ruin and recreate, and a population that they feed.

Where the budget is large for the instance, a few independent coolings found a population. Later episodes
graft one elite's routes onto another and mend the seam, and now and then a set partition combines the routes
of all good plans. Where it is small, one long cooling takes most of it, and the rest reworks one region at a
time. Migrants join the elites and the pool, and their better regions are merged into the record.
"""

import math
from dataclasses import dataclass

import numpy as np

from skerry.algorithms.routing.base import RoutingAlgorithm
from skerry.algorithms.routing.crossover import merge, nearest_routes, transplant, within_fleets
from skerry.algorithms.routing.elites import Elite
from skerry.algorithms.routing.episode import Episode
from skerry.algorithms.routing.layout import lay_out, routes_of
from skerry.algorithms.routing.pool import Pool
from skerry.options import PopulationSize
from skerry.problems.base import Array, Candidate
from skerry.problems.routing.encoding import Route, join, split
from skerry.problems.routing.problem import Routing

_USUAL_BUDGET = 2_000_000  # iterations, where the run has no limit to go by
_FOUNDERS = 8
_HOT = 2.5  # in typical legs
_REGION = 100  # customers
_ALIKE = 0.1  # of two elites this close, one goes
_PARTITION_EVERY = 200_000  # iterations, at least


@dataclass(frozen=True)
class RuinRecreateParameters:
    population: PopulationSize = 12


class RuinRecreate(RoutingAlgorithm):
    """String removals under annealing, with crossover and set partitioning over the routes of good plans."""

    name = "ruin-recreate"
    renews_itself = True
    default_migrants = RuinRecreateParameters.population
    Parameters = RuinRecreateParameters

    def __init__(
        self, problem: Routing, parameters: RuinRecreateParameters, rng: np.random.Generator
    ) -> None:
        super().__init__(problem, parameters, rng)
        self.customers = np.flatnonzero(problem.is_customer)
        self.elites: list[Elite] = []  # best first
        self.pool = Pool()
        self.episode: Episode | None = None
        self.episode_best: Elite | None = None
        self.episodes = self.spent = 0
        self.breeding = False
        self.partition_at = _PARTITION_EVERY

    def advance(self, evaluations: int) -> int:
        if not self.elites:
            self.record = Elite(
                self.problem, routes_of(lay_out(self.problem, [], self._absent([]), self.stream))
            )
            self.elites = [self.record]
            return 1
        if self.episode is None and self.breeding and self.spent >= self.partition_at:
            self._partition()
            return 1
        episode = self.episode = self.episode or self._next_episode()
        used = episode.advance(self.problem, evaluations, self._prospect)
        self.spent += used
        if routes := episode.take_best():
            found = Elite(self.problem, routes)
            self.pool.add(found)
            self.episode_best, self.record = min(self.episode_best or found, found), min(self.record, found)
        if not episode.left:
            self._keep(self.episode_best or self.record)
            self.episode, self.episode_best, self.episodes = None, None, self.episodes + 1
        return used

    def population(self) -> list[Candidate]:
        return [elite.candidate for elite in self.elites]

    def best(self) -> Candidate | None:
        return self.record.candidate if self.elites else None

    def accept(self, migrant: Candidate, slot: int) -> bool:
        self._keep(Elite(self.problem, split(migrant.solution)))
        return True

    def metrics(self) -> dict[str, float]:
        return {"episodes": float(self.episodes), "pooled_routes": float(len(self.pool))}

    @classmethod
    def turn_size(cls, problem: Routing) -> int:
        return 25_000

    @property
    def _prospect(self) -> float:
        return self.outlook if math.isfinite(self.outlook) else _USUAL_BUDGET

    def _keep(self, elite: Elite) -> None:
        self.pool.add(elite)
        self.record = min(self.record, elite, merge(self.problem, *sorted([self.record, elite])))
        for new in dict.fromkeys([self.record, elite]):
            solution = new.candidate.solution
            rivals = [
                old for old in self.elites if self.problem.distance(old.candidate.solution, solution) < _ALIKE
            ]
            if all(new < rival for rival in rivals):
                others = [old for old in self.elites if old not in rivals]
                self.elites = sorted([*others, new])[: self.parameters.population]

    def _partition(self) -> None:
        self.partition_at = self.spent + max(_PARTITION_EVERY, self.spent // 10)
        if not self.record.candidate.violation:
            routes = self.pool.partition(self.problem, self.record)
            served = sorted(stop for route in routes for stop in route.stops)
            if served == self.customers.tolist() and within_fleets(self.problem, set(routes)):
                self._keep(Elite(self.problem, routes))

    def _next_episode(self) -> Episode:
        count, chance = len(self.customers), self.rng.random()
        budget = self.spent + self._prospect
        if self.episodes == 0:  # for an early answer, and so that the speed is known
            return self._afresh(min(30 * count, 20_000))
        if self.episodes == 1:
            self.breeding = budget >= _breeding_budget(count)
            if not self.breeding:
                return self._afresh(5000 * count, share=0.65)
        if self.breeding and (self.episodes <= _FOUNDERS or chance < 0.03):
            return self._afresh(np.clip(0.2 * budget / _FOUNDERS, 100 * count, 1000 * count))
        effort = 100 * (1 + self.spent / (4000 * count)) ** 0.3  # iterations a customer
        if len(self.elites) > 1 and chance < (0.85 if self.breeding else 0.3):
            return self._crossover(0.4 * effort)
        return self._region(effort)

    def _afresh(self, iterations: float, share: float = 0.9) -> Episode:
        plan = lay_out(self.problem, [], self._absent([]), self.stream)
        return Episode(self.problem, plan, self.stream, _HOT, math.ceil(iterations), share=share)

    def _crossover(self, effort: float) -> Episode:
        problem, rng, parent = self.problem, self.rng, self._parent()
        others = [elite for elite in self.elites if elite is not parent]
        donor, size = others[rng.integers(len(others))], rng.uniform(0.1, 0.5) * min(len(self.customers), 400)
        routes = transplant(problem, parent.routes, self._near_somewhere(donor, size))
        absent = self._absent(routes)
        cut = [route for route in routes if route not in parent.lengths and route not in donor.lengths]
        seam = [*absent, *(stop for route in cut for stop in route.stops)]
        plan = lay_out(problem, routes, absent, self.stream)
        return Episode(problem, plan, self.stream, 0.2, int(effort * max(20, len(seam))), seeds=seam)

    def _region(self, effort: float) -> Episode:
        parent = self._parent()
        free = self._near_somewhere(parent, _REGION * 2 ** self.rng.uniform(-0.5, 0.5))
        frozen, heat = sorted(set(parent.routes) - set(free)), 0.2 * 4 ** self.rng.random()
        plan = lay_out(self.problem, free, self._absent(parent.routes), self.stream, frozen)
        return Episode(self.problem, plan, self.stream, heat, int(effort * len(plan.customers)), frozen)

    def _parent(self) -> Elite:
        return self.elites[min(self.rng.integers(len(self.elites), size=2))] if self.breeding else self.record

    def _near_somewhere(self, elite: Elite, customers: float) -> list[Route]:
        return nearest_routes(
            self.problem, elite.routes, int(self.rng.choice(self.customers)), math.ceil(customers)
        )

    def _absent(self, routes: list[Route]) -> Array:
        return self.rng.permutation(self.problem.left_out(join(routes)))


def _breeding_budget(customers: int) -> float:
    """About where a population was measured to overtake one long cooling."""
    return customers**2 * max(7, customers / 50)
