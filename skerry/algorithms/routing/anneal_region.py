"""A short stretch of annealing on one region of a shared plan."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skerry.algorithms.kernels.randomness import random_words
from skerry.algorithms.routing.episode import Episode, Penalties, Temperatures
from skerry.algorithms.routing.layout import Region, lay_out_region
from skerry.algorithms.routing.shared_plan import Routes
from skerry.algorithms.routing.tasks import RoutingTask
from skerry.problems.base import Array
from skerry.problems.routing.problem import Routing

_STAGES = 4


class Annealed(NamedTuple):
    routes: Routes
    absent: Array
    penalties: Penalties


@dataclass
class AnnealRegion(RoutingTask):
    """It returns the best routes of its last stage that had any within the limits, or else those it got."""

    evaluations: int
    region: Region
    temperatures: Temperatures
    penalties: Penalties
    seed: int
    _episode: Episode | None = None

    def advance(self, problem: Routing, iterations: int) -> int:
        episode = self._episode = self._episode or self._begin(problem)
        used = episode.advance(problem, iterations)
        if (routes := episode.take_best()) is not None:
            self._latest = routes
        if not episode.left:
            annealed = Routes.of(problem, self._latest, self._rng)
            self.finished, self.product = True, Annealed(annealed, self._absent(), episode.penalties)
        return used

    def _begin(self, problem: Routing) -> Episode:
        self._rng, self._latest = np.random.default_rng(self.seed), self.region.routes
        plan, part = lay_out_region(problem, self.region, stream := random_words(self._rng))
        return Episode(
            problem,
            plan,
            stream,
            self.temperatures,
            self.evaluations,
            stage=max(1, self.evaluations // _STAGES),
            part=part,
            penalties=self.penalties,
            # Heat alone lengthens a region by less. More comes from a forced repair of some broken limit.
            setback=math.sqrt(len(plan.customers)),
        )

    def _absent(self) -> Array:
        customers = np.append(self.region.routes[self.region.routes >= 0], self.region.absent)
        all_served = np.count_nonzero(self._latest >= 0) == len(customers)
        return customers[:0] if all_served else np.setdiff1d(customers, self._latest)
