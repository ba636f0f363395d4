"""Islands that act as one population.

While evaluations are slow, one search lives with the coordinator and its islands only run errands for it. So
each result counts at once for all of them, and none waits for another. Once evaluations prove too quick to be
worth the messages, the team disbands: one island inherits the search, and the others begin their own.
"""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from time import monotonic
from typing import cast

import numpy as np

from skerry.algorithms.teamwork import Cooperative, EvaluationBatch
from skerry.islands.hosts import shipping
from skerry.islands.island import LiveIsland
from skerry.islands.messages import Order, Report
from skerry.islands.plan import Blueprint
from skerry.islands.settings import Settings
from skerry.migration.schedule import MOST_REPORTS
from skerry.problems.base import Problem

_QUICK = 0.0005  # seconds an evaluation
_ERRAND = 0.03  # seconds
_TIMED_ERRANDS = range(8, 32)  # the fewest and the most from which the cost is judged
_STOCKTAKE_EVERY = 0.1  # seconds
_SMALL_BUDGET = 0.1  # of the useful_budget; a deterministic run takes this as the sign of a slow function


class Team:
    def __init__(self, shared: LiveIsland, members: Sequence[int], places: int, deterministic: bool) -> None:
        """`places` is how many islands go on once the team has disbanded."""
        self._shared, self._members = shared, set(members)
        self._places, self._deterministic = places, deterministic
        self._out: dict[int, tuple[Order, EvaluationBatch]] = {}
        self._recalled: list[EvaluationBatch] = []
        self._warm: set[int] = set()
        self._timings: deque[tuple[float, int]] = deque(maxlen=_TIMED_ERRANDS.stop)
        self._stocktake_at = -math.inf
        self._inherited = self.disbanded = False

    def brief(self, order: Order) -> Order | None:
        """What the island is to do in this turn, or None if it is to retire."""
        if order.island not in self._members:
            return order
        if self.disbanded:
            return self._release(order)
        errand = self._errand(order.evaluations)
        outsiders = [migrant for migrant in order.migrants if migrant.source not in self._members]
        self._out[order.island] = replace(order, migrants=outsiders), errand
        return replace(order, migrants=[], errand=errand.solutions, afresh=False)

    def enlist(self, island: int) -> None:
        self._members.add(island)
        self._places += 1

    def recall(self, island: int, order: Order) -> None:
        """What the island was sent to do is to be done by the next."""
        if island in self._out:
            self._recalled.append(self._out.pop(island)[1])
            self._warm.discard(island)
        elif order.inheritance is not None:
            self._members.add(island)
            self._inherited = False

    def _errand(self, most: int) -> EvaluationBatch:
        if self._recalled and len(self._recalled[-1].solutions) <= most:
            return self._recalled.pop()
        seconds = max(_ERRAND, len(self._members) / MOST_REPORTS)
        wanted = max(1, int(seconds / self._cost())) if self._timings else 1
        return cast(Cooperative, self._shared.algorithm).assign(wanted, most, len(self._members))

    def debrief(self, report: Report) -> None:
        """Learns from an errand, and adds the state of the shared search to its report."""
        if report.island not in self._out or report.error:
            return
        order, errand = self._out.pop(report.island)
        cast(Cooperative, self._shared.algorithm).absorb(errand, report.evaluated)
        self._shared.admit(order.migrants, report)
        if self._deterministic or abs(monotonic() - self._stocktake_at) >= _STOCKTAKE_EVERY:
            self._stocktake_at = monotonic()
            self._shared.take_stock(report)
        if report.island in self._warm and not self._deterministic:  # a first call may import or compile
            self._timings.append((report.searching, report.evaluations))
            self.disbanded |= len(self._timings) >= _TIMED_ERRANDS.start and self._cost() < _QUICK
        self._warm.add(report.island)

    def _cost(self) -> float:
        seconds, evaluations = map(sum, zip(*self._timings, strict=True))
        return max(float(seconds / evaluations), 1e-9)

    def _release(self, order: Order) -> Order | None:
        self._members.remove(order.island)
        if not self._out and not self._inherited:
            self._inherited = True
            return replace(order, inheritance=shipping.pack(self._shared.algorithm, self._shared.problem))
        self._places -= 1
        return order if self._places >= 1 else None


def form_teams(
    problem: Problem,
    blueprints: Sequence[Blueprint],
    settings: Settings,
    workers: int,
    seed: np.random.SeedSequence,
) -> dict[int, Team]:
    """The team of each island that has one. Equal islands form one, unless they are to be kept apart."""
    if settings.migration.topology == "none" or not (workers > 1 or settings.deterministic):
        return {}
    groups: dict[Blueprint, list[int]] = {}
    for island, blueprint in enumerate(blueprints):
        if issubclass(blueprint.algorithm, Cooperative) and blueprint.algorithm.cooperates:
            groups.setdefault(blueprint, []).append(island)
    teams: dict[int, Team] = {}
    for blueprint, members in groups.items():
        if len(members) > 1:
            useful_budget = cast(type[Cooperative], blueprint.algorithm).useful_budget(problem)
            budget = settings.evaluations or math.inf
            # Islands that the user has named all go on. A portfolio keeps those that the budget can feed.
            places = (
                len(members) if settings.islands else int(min(len(members), max(1, budget / useful_budget)))
            )
            shared = LiveIsland(problem, blueprint, settings.migration, seed.spawn(1)[0])
            team = Team(shared, members, places, settings.deterministic)
            team.disbanded = settings.deterministic and budget > _SMALL_BUDGET * useful_budget
            teams |= dict.fromkeys(members, team)
    return teams
