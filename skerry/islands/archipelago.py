"""All that the coordinator knows about the islands. It pickles, so that a run can go on where it stopped."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from skerry.islands import plan
from skerry.islands.messages import Order
from skerry.islands.plan import Blueprint
from skerry.islands.roster import Roster
from skerry.islands.settings import Settings
from skerry.islands.team import Team, form_teams
from skerry.migration.bandit import Arm, Bandit
from skerry.migration.league import League
from skerry.migration.router import Router
from skerry.migration.schedule import FixedSchedule, Schedule
from skerry.migration.topologies import Graph
from skerry.problems.base import Problem

_DETERMINISTIC_WORKERS = 4  # what a portfolio is sized for when the answer must not depend on the machine


def choose_islands(problem: Problem, settings: Settings, workers: int) -> list[Blueprint]:
    sized_for = _DETERMINISTIC_WORKERS if settings.deterministic else workers
    islands = settings.islands or plan.portfolio(problem, settings.portfolio or "default", sized_for)
    blueprints = plan.blueprints(problem, islands)
    if isinstance(settings.migration.topology, Graph):
        settings.migration.topology.require_within(len(blueprints))
    return blueprints


@dataclass
class Archipelago:
    roster: Roster
    schedule: Schedule
    router: Router
    teams: dict[int, Team]
    orders: dict[int, Order] = field(default_factory=dict)  # handed out, and not yet counted

    @classmethod
    def found(cls, problem: Problem, settings: Settings, workers: int, spent: int = 0) -> "Archipelago":
        """`spent` is the evaluations of a run that goes on without its islands."""
        blueprints, migration = choose_islands(problem, settings, workers), settings.migration
        roster = Roster(problem, migration, [settings.seed, spent] if spent else settings.seed, blueprints)
        rng, league = np.random.default_rng(roster.seed(0)), migration.topology == "league"
        router = (
            League(problem, len(blueprints), rng) if league else Router(migration.route, len(blueprints), rng)
        )
        bandit = Bandit(_standings(problem, settings, blueprints), settings.adaptive and not league)
        budget = settings.evaluations and settings.evaluations - spent
        if settings.deterministic:
            sizes = [max(1, blueprint.algorithm.turn_size(problem)) for blueprint in blueprints]
            schedule: Schedule = FixedSchedule(bandit, sizes, budget)
        else:
            schedule = Schedule(bandit, workers, budget, short_turns=league)
        return cls(
            roster, schedule, router, form_teams(problem, blueprints, settings, workers, roster.seed(0, 0))
        )

    def grow(self, settings: Settings, workers: int) -> range:
        """Adds the islands that a portfolio lacks for this many workers, and returns their numbers."""
        self.schedule.resize(workers)
        blueprints, topology = self.roster.blueprints, settings.migration.topology
        first = len(blueprints)
        if not (
            settings.islands or settings.deterministic or topology == "league" or isinstance(topology, Graph)
        ):
            lacking = Counter(choose_islands(self.roster.problem, settings, workers)) - Counter(blueprints)
            blueprints += [*lacking.elements()][: max(0, workers - first)]
        teams = {blueprints[island]: team for island, team in self.teams.items() if not team.disbanded}
        for island in range(first, len(blueprints)):
            self.router.open(island)
            self.schedule.add(Arm(1.0, not blueprints[island].algorithm.renews_itself))
            if team := teams.get(blueprints[island]):
                self.teams[island] = team
                team.enlist(island)
        return range(first, len(blueprints))

    def cancel(self, island: int, forfeited: int = 0, finished: bool = False) -> None:
        """Takes back a turn that will never report."""
        order = self.orders.pop(island)
        if island in self.teams:
            self.teams[island].recall(island, order)
        self.router.give_back(island, order.migrants)
        self.complete(island, forfeited, finished)

    def reopen(self, island: int) -> None:
        self.router.open(island)
        self.schedule.queue(island)

    def complete(self, island: int, evaluations: int, finished: bool) -> None:
        if finished:
            self.router.close(island)
        self.schedule.complete(island, evaluations, finished)


def _standings(problem: Problem, settings: Settings, blueprints: Iterable[Blueprint]) -> list[Arm]:
    """The default portfolio has earned its trust. Other islands have yet to."""
    trusted = (
        set() if settings.islands else set(plan.blueprints(problem, plan.portfolio(problem, "default", 4)))
    )
    return [
        Arm(1.0 if trusted and blueprint in trusted else 0.015, not blueprint.algorithm.renews_itself)
        for blueprint in blueprints
    ]
