"""The frame shared by Chu and Beasley's GA, WCEA and RWCEA.

Parents win binary tournaments; a child that repeats a member is discarded, and parents are chosen anew; any
other child replaces the worst member.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skerry.algorithms.kernels.compiling import subroutine
from skerry.algorithms.kernels.randomness import below
from skerry.algorithms.mkp.base import KnapsackAlgorithm
from skerry.algorithms.mkp.packing import copy
from skerry.options import Count, PopulationSize
from skerry.problems.base import Array, Candidate
from skerry.problems.mkp.problem import MultidimensionalKnapsack

_HOPELESS = 100_000  # duplicates in a row, after which a search that counts its children gives up


@dataclass(frozen=True)
class SteadyStateParameters:
    population: PopulationSize = 100
    children: Count | None = None
    """Stop after this many children that were not duplicates; the papers stop at a million."""


class Pool(NamedTuple):
    chosen: Array
    values: Array
    child: Array
    counts: Array  # of children kept, of duplicates, and of duplicates since the last child kept


class SteadyState(KnapsackAlgorithm):
    def __init__(
        self, problem: MultidimensionalKnapsack, parameters: SteadyStateParameters, rng: np.random.Generator
    ) -> None:
        super().__init__(problem, parameters, rng)
        size, items = parameters.population, self.instance.size
        self.pool = Pool(
            np.zeros((size, items), np.uint8),
            np.zeros(size),
            np.zeros(items, np.uint8),
            np.zeros(3, np.int64),
        )
        self.members = 0

    @abstractmethod
    def create(self, slot: int) -> None:
        """Makes one member of the first population."""

    @abstractmethod
    def breed(self, evaluations: int, record: float) -> int:
        """Makes children until one beats `record`, and returns how many."""

    def advance(self, evaluations: int) -> int:
        if self.members < self.parameters.population:
            self.create(self.members)
            self.members += 1
            return 1
        if self.parameters.children:
            children, _, duplicates = self.pool.counts.tolist()
            evaluations = min(evaluations, self.parameters.children - children, _HOPELESS - duplicates)
        return self.breed(evaluations, self.pool.values.max())

    def population(self) -> list[Candidate]:
        return [self._member(slot) for slot in range(self.members)]

    def best(self) -> Candidate | None:
        return self._member(int(self.pool.values.argmax())) if self.members else None

    def metrics(self) -> dict[str, float]:
        return {"children": float(self.pool.counts[0]), "duplicates": float(self.pool.counts[1])}

    def _member(self, slot: int) -> Candidate:
        return self.instance.candidate(self.pool.chosen[slot], self.pool.values[slot])


@subroutine
def tournament(pool: Pool, stream: Array) -> int:
    first, second = below(stream, len(pool.values)), below(stream, len(pool.values))
    return first if pool.values[first] >= pool.values[second] else second


@subroutine
def place_child(pool: Pool, value: float) -> int:
    """Puts the child in the worst member's slot and returns that slot, or -1 for a duplicate."""
    worst, least = 0, pool.values[0]
    for slot in range(len(pool.values)):
        if pool.values[slot] == value and _same(pool.chosen[slot], pool.child):
            pool.counts[1] += 1
            pool.counts[2] += 1
            return -1
        if pool.values[slot] < least:
            worst, least = slot, pool.values[slot]
    copy(pool.child, pool.chosen[worst])
    pool.values[worst] = value
    pool.counts[0] += 1
    pool.counts[2] = 0
    return worst


@subroutine
def _same(first: Array, second: Array) -> bool:
    differences = np.uint8(0)
    for item in range(len(first)):
        differences |= first[item] ^ second[item]
    return bool(differences == 0)
