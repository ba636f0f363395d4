"""A knapsack's answer for people."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from skerry.formats.exports import csv_text
from skerry.formats.pictures import Bars
from skerry.formats.presenter import Presenter, listing
from skerry.problems.base import Array
from skerry.problems.mkp.problem import MultidimensionalKnapsack


class KnapsackPresenter(Presenter[MultidimensionalKnapsack]):
    def summarise(self, description: Mapping[str, Any]) -> dict[str, list[str]]:
        bars = self.picture(self.problem.encode(description))
        uses = [f"{name} {note}" for name, note in zip(bars.names, bars.notes, strict=True)]
        return {"items": [listing(description["items"])], "uses": uses if self.problem.resources else []}

    def exports(self, solution: Array) -> dict[str, str]:
        amounts = np.vstack([self.problem.profits, self.problem.weights]).T.tolist()
        rows = (
            [name, "yes" if chosen else "no", *own]
            for name, chosen, own in zip(self.problem.ids, solution, amounts, strict=True)
        )
        return {"solution.csv": csv_text(["item", "chosen", "profit", *self._resources("weight")], rows)}

    def picture(self, solution: Array) -> Bars:
        used, limits = self.problem.weights @ solution, self.problem.capacities
        return Bars.of_use("How much of each capacity is used", self._resources("constraint"), used, limits)

    def _resources(self, word: str) -> list[str]:
        numbered = (f"{word} {row + 1}" for row in range(len(self.problem.capacities)))
        return [*map(str, self.problem.resources or numbered)]
