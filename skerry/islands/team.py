"""Islands that act as one population.

While evaluations are slow, one search lives with the coordinator, and its islands evaluate batches for it.
So each result counts at once for all of them, and none waits for another. Once evaluations prove too quick to
be worth the messages, the team disbands: one island inherits the search, and the others begin their own.
"""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from time import monotonic
from typing import cast

import numpy as np

from skerry import pickling
from skerry.algorithms.teamwork import Cooperative, EvaluationBatch
from skerry.islands.island import LiveIsland
from skerry.islands.messages import Order, Report
from skerry.islands.spec import IslandSpec
from skerry.migration.schedule import MOST_REPORTS
from skerry.migration.settings import Migration
from skerry.problems.base import Problem

_QUICK = 0.0005  # seconds an evaluation
_BATCH = 0.03  # seconds
_TIMED_BATCHES = range(8, 32)  # the fewest and the most from which the cost is judged
_SUMMARY_EVERY = 0.1  # seconds
_SMALL_BUDGET = 0.1  # of the useful one; a deterministic run takes this as the sign of a slow function


class Team:
    def __init__(self, shared: LiveIsland, members: Sequence[int], places: int, deterministic: bool) -> None:
        """`places` is how many islands go on once the team has disbanded."""
        self._shared, self._members = shared, set(members)
        self._places, self._deterministic = places, deterministic
        self._out: dict[int, tuple[Order, EvaluationBatch]] = {}
        self._cancelled: list[EvaluationBatch] = []
        self._warm: set[int] = set()
        self._timings: deque[tuple[float, int]] = deque(maxlen=_TIMED_BATCHES.stop)
        self._summarised_at = -math.inf
        self._inherited = self.disbanded = False

    def assign(self, order: Order) -> Order | None:
        """What the island is to do in this turn, or None if it is to retire."""
        if order.island not in self._members:
            return order
        if self.disbanded:
            return self._release(order)
        batch = self._next_batch(order.evaluations)
        outsiders = [migrant for migrant in order.migrants if migrant.source not in self._members]
        self._out[order.island] = replace(order, migrants=outsiders), batch
        return replace(order, migrants=[], batch=batch.solutions, afresh=False)

    def add(self, island: int) -> None:
        self._members.add(island)
        self._places += 1

    def cancel(self, order: Order) -> None:
        """What the island was sent to do is to be done by the next."""
        if (island := order.island) in self._out:
            self._cancelled.append(self._out.pop(island)[1])
            self._warm.discard(island)
        elif order.team_search is not None:
            self._members.add(island)
            self._inherited = False

    def _next_batch(self, most: int) -> EvaluationBatch:
        if self._cancelled and len(self._cancelled[-1].solutions) <= most:
            return self._cancelled.pop()
        seconds = max(_BATCH, len(self._members) / MOST_REPORTS)
        wanted = max(1, int(seconds / self._cost())) if self._timings else 1
        return cast(Cooperative, self._shared.algorithm).assign(wanted, most, len(self._members))

    def absorb(self, report: Report) -> None:
        """Learns from a batch, and adds the state of the shared search to its report."""
        if report.island not in self._out or report.error:
            return
        order, batch = self._out.pop(report.island)
        cast(Cooperative, self._shared.algorithm).absorb(batch, report.evaluated)
        self._shared.admit(order.migrants, report)
        if self._deterministic or abs(monotonic() - self._summarised_at) >= _SUMMARY_EVERY:
            self._summarised_at = monotonic()
            self._shared.summarise(report)
        if report.island in self._warm and not self._deterministic:  # a first call may import or compile
            self._timings.append((report.searching, report.evaluations))
            self.disbanded |= len(self._timings) >= _TIMED_BATCHES.start and self._cost() < _QUICK
        self._warm.add(report.island)

    def _cost(self) -> float:
        seconds, evaluations = map(sum, zip(*self._timings, strict=True))
        return max(float(seconds / evaluations), 1e-9)

    def _release(self, order: Order) -> Order | None:
        self._members.remove(order.island)
        if not self._out and not self._inherited:
            self._inherited = True
            return replace(order, team_search=pickling.pack(self._shared.algorithm, self._shared.problem))
        self._places -= 1
        return order if self._places >= 1 else None


def form_teams(
    problem: Problem,
    specs: Sequence[IslandSpec],
    migration: Migration,
    seed: np.random.SeedSequence,
    *,
    budget: float,
    deterministic: bool,
    named: bool,
) -> dict[int, Team]:
    """The team of each island that has one. Equal islands form one."""
    groups: dict[IslandSpec, list[int]] = {}
    for island, spec in enumerate(specs):
        if issubclass(spec.algorithm, Cooperative) and spec.algorithm.cooperates:
            groups.setdefault(spec, []).append(island)
    teams: dict[int, Team] = {}
    for spec, members in groups.items():
        if len(members) > 1:
            useful = cast(type[Cooperative], spec.algorithm).useful_budget(problem)
            # Islands that the user has named all go on. A portfolio keeps those that the budget can feed.
            places = len(members) if named else int(min(len(members), max(1, budget / useful)))
            team = Team(
                LiveIsland(problem, spec, migration, seed.spawn(1)[0]), members, places, deterministic
            )
            team.disbanded = deterministic and budget > _SMALL_BUDGET * useful
            teams |= dict.fromkeys(members, team)
    return teams
