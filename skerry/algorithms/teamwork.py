"""What an algorithm offers so that several of its islands can evaluate for one shared search."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

from skerry.algorithms.base import Algorithm
from skerry.problems.base import Array, Candidate


class EvaluationBatch(NamedTuple):
    ticket: Any
    """Stays with the shared search, which knows the solutions by it."""
    solutions: Array


class Cooperative(Algorithm):
    cooperates: ClassVar[bool] = True

    @abstractmethod
    def assign(self, wanted: int, most: int, workers: int) -> EvaluationBatch:
        """Work for one of that many workers: at least one solution, however many are still out."""

    @abstractmethod
    def absorb(self, batch: EvaluationBatch, evaluated: Sequence[Candidate]) -> None:
        """Batches come back in any order."""

    @classmethod
    @abstractmethod
    def useful_budget(cls, problem: Any) -> int:
        """Evaluations that one search puts to better use than two that split them."""
