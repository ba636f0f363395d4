"""A topology in which news takes one turn, however many islands there are."""

from collections.abc import Iterable

from numpy.random import Generator

from skerry.migration import topologies
from skerry.migration.router import Migrant, Router
from skerry.problems.base import Candidate, Problem


class Star(Router):
    """Each turn begins with the best emigrant so far. The others go to one island at random.

    So a gain that was made beside a greater one still reaches an island that can merge the two.
    """

    def __init__(self, problem: Problem, islands: int, rng: Generator) -> None:
        super().__init__(topologies.random, islands, rng)
        self._problem = problem
        self._leader: Migrant | None = None

    def send(self, source: int, emigrants: Iterable[Candidate]) -> None:
        super().send(source, emigrants := list(emigrants))
        for candidate in emigrants:
            if self._problem.beats(candidate, self._leader and self._leader.candidate):
                self._leader = Migrant(source, candidate)

    def collect(self, island: int) -> list[Migrant]:
        if self._leader:
            self._deliver(self._leader, [island])
        return super().collect(island)
