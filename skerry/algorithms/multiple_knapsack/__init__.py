"""Algorithms for the multiple knapsack."""

from skerry.algorithms.catalogue import Catalogue, Standstill
from skerry.algorithms.multiple_knapsack.diving import Diving
from skerry.algorithms.multiple_knapsack.mthm import Mthm
from skerry.algorithms.multiple_knapsack.qiea import Gqiea, Qiea
from skerry.algorithms.multiple_knapsack.repack import Repack
from skerry.problems.multiple_knapsack.problem import MultipleKnapsack

_FEW_ITEMS = 4.5  # for each knapsack, packed or not


def _default_portfolio(problem: MultipleKnapsack, workers: int) -> list[str]:
    if len(problem.ranking) > _FEW_ITEMS * len(problem.capacities):
        return [Repack.name] * workers
    return [Diving.name if island % 3 else Repack.name for island in range(max(2, workers))]


def _converged(problem: MultipleKnapsack, standstill: Standstill) -> bool:
    return standstill.outlasts(2_000_000 + 10_000 * len(problem.ranking) * len(problem.capacities))


CATALOGUE = Catalogue((Repack, Diving, Mthm, Qiea, Gqiea), _default_portfolio, _converged)
