"""Martello and Toth's heuristic, in the three phases that the GQIEA paper describes."""

import numpy as np

from skerry.algorithms.multiple_knapsack.base import PackingAlgorithm
from skerry.algorithms.multiple_knapsack.improvement import (
    Workspace,
    exchange_pairs,
    new_workspace,
    repair,
    replace_by_several,
)
from skerry.problems.base import Array, Candidate


def mthm(workspace: Workspace) -> Array:
    packing = np.zeros(len(workspace.shelf.weights), np.int32)
    repair(workspace, packing)  # first fit packs the same as filling one knapsack after another
    exchange_pairs(workspace, packing, True)
    replace_by_several(workspace, packing)
    return packing


class Mthm(PackingAlgorithm):
    """Greedy filling, exchanges that make room for one more item, and replacements. One evaluation."""

    name = "mthm"
    packed: Candidate | None = None

    def advance(self, evaluations: int) -> int:
        if self.packed:
            return 0
        self.packed = self.candidate(self.problem.ranking, mthm(new_workspace(self.problem)))
        return 1

    def population(self) -> list[Candidate]:
        return [self.packed] if self.packed else []

    def accept(self, migrant: Candidate, slot: int) -> bool:
        self.packed = migrant
        return True
