"""A packing for people."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from skerry.formats.exports import csv_text
from skerry.formats.pictures import Bars
from skerry.formats.presenter import Presenter, listing
from skerry.problems.base import Array
from skerry.problems.multiple_knapsack.problem import MultipleKnapsack


class PackingPresenter(Presenter[MultipleKnapsack]):
    def summarise(self, description: Mapping[str, Any]) -> dict[str, list[str]]:
        loads = self.picture(self.problem.encode(description)).notes
        rows = zip(loads, description["knapsacks"], strict=True)
        return {"knapsacks": [f"{load}: {listing(names)}" for load, names in rows]}

    def exports(self, solution: Array) -> dict[str, str]:
        problem, knapsacks = self.problem, (knapsack or None for knapsack in solution.tolist())
        rows = zip(problem.ids, knapsacks, problem.profits.tolist(), problem.weights.tolist(), strict=True)
        return {"solution.csv": csv_text(["item", "knapsack", "profit", "weight"], rows)}

    def picture(self, solution: Array) -> Bars:
        capacities = self.problem.capacities
        loads = np.bincount(solution, self.problem.weights, len(capacities) + 1)[1:]
        names = [f"knapsack {number}" for number in range(1, len(loads) + 1)]
        return Bars.of_use("How full each knapsack is", names, loads, capacities)
