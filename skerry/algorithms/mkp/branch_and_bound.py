"""An exact search of the whole knapsack, which is what lets a run end as optimal.

Migrants raise the value to beat, and so prune the rest of the tree. A team splits the tree near its root.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from skerry.algorithms.mkp.base import KnapsackAlgorithm
from skerry.algorithms.mkp.exact_search import ExactSearch, Subtree
from skerry.algorithms.mkp.instance import instance_of
from skerry.algorithms.teamwork import Assignment, Cooperative, Count, Task
from skerry.problems.base import Candidate
from skerry.problems.mkp.generator import chu_beasley
from skerry.problems.mkp.problem import MultidimensionalKnapsack


@dataclass
class Explore(Task):
    """The product is the best packing that it knows, and what is left of the subtree."""

    evaluations: int
    subtree: Subtree | None  # None while other workers have all that is left
    best: Candidate | None

    def run(self, problem: MultidimensionalKnapsack, count: Count) -> tuple[Candidate, Subtree | None]:
        search, visited, left = _new_search(problem), 0, None
        if self.best:
            search.take(instance_of(problem).chosen(self.best))
        if self.subtree:
            search.enter(self.subtree)
            while visited < self.evaluations and not search.done:
                visited += search.explore(self.evaluations - visited)
            left = None if search.done else search.remainder()
        count(max(1, visited), None)
        return _best_of(problem, search), left


class BranchAndBound(KnapsackAlgorithm, Cooperative):
    """Exact search by LP bounds; it proves the optimum of small instances."""

    name = "branch-and-bound"
    renews_itself = True

    def __init__(self, problem: MultidimensionalKnapsack, parameters: Any, rng: np.random.Generator) -> None:
        super().__init__(problem, parameters, rng)
        self.search: ExactSearch | None = None  # of an island on its own
        self._best: Candidate | None = None
        self._subtrees, self._lent = [Subtree()], 0

    def advance(self, evaluations: int) -> int:
        """Without tasks, so that it can return at each improvement."""
        if self.search is None:
            self.search, used = _new_search(self.problem), 1
        else:
            used = self.search.explore(evaluations)
        self._best = _best_of(self.problem, self.search)
        if self.search.done:
            self._subtrees = []
        return used

    def assign(self, wanted: int, most: int, workers: int) -> Assignment:
        if not self._subtrees:
            return Assignment(False, Explore(1, None, self._best))
        self._split(2 * workers - self._lent)
        self._lent += 1
        nodes = min(max(wanted, 1 + self.turn_size(self.problem) // 10), most)
        return Assignment(True, Explore(nodes, self._subtrees.pop(0), self._best))

    def absorb(self, assignment: Assignment, product: Any, evaluations: int) -> None:
        best, left = product
        self._lent -= assignment.ticket
        self._subtrees += [left] if left else []
        self.accept(best, 0)

    def population(self) -> list[Candidate]:
        return [self._best] if self._best else []

    def accept(self, migrant: Candidate, slot: int) -> bool:
        if self.search and not self.search.take(self.instance.chosen(migrant)):
            return False
        if better := self.problem.beats(migrant, self._best):
            self._best = migrant
        return bool(better)

    def bound(self) -> float | None:
        exhausted = not self._subtrees and not self._lent
        return self.problem.value(self._best.solution) if exhausted and self._best else None

    def metrics(self) -> dict[str, float]:
        waiting = sum(len(subtree.pending) for subtree in self._subtrees)
        return {"open_branches": float(self.search.tree.status["pending"][0] if self.search else waiting)}

    @classmethod
    def turn_size(cls, problem: MultidimensionalKnapsack) -> int:
        return 1 + 6_000_000 // (5 + len(problem.capacities)) ** 2

    @classmethod
    def compile(cls) -> None:
        super().compile()
        _compile_subtrees()

    @classmethod
    def _compile_parts(cls) -> list[Callable[[], None]]:
        return [_compile_search, _compile_subtrees]

    def _split(self, wanted: int) -> None:
        """Until that many subtrees wait, always at the branch that has the most items undecided."""
        while len(self._subtrees) < wanted:
            place = min(range(len(self._subtrees)), key=lambda place: self._subtrees[place].first_fork)
            if not len(self._subtrees[place].pending):
                return
            self._subtrees += self._subtrees.pop(place).split()


def _new_search(problem: MultidimensionalKnapsack) -> ExactSearch:
    instance = instance_of(problem)
    search = ExactSearch(instance.knapsack, instance.least_gain)
    search.take(instance.greedy)
    return search


def _best_of(problem: MultidimensionalKnapsack, search: ExactSearch) -> Candidate:
    return instance_of(problem).candidate(search.tree.best, search.record)


def _compile_search() -> None:
    _new_search(chu_beasley(20, 2, 0.5, seed=0)).explore(1)


def _compile_subtrees() -> None:
    search = _new_search(chu_beasley(20, 2, 0.5, seed=0))
    search.enter(search.remainder())
