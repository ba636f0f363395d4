"""The default: annealed repacking of pairs of knapsacks, in episodes of two kinds.

One takes the best items for a single knapsack of the total capacity, less some waste, and only tries to split
them among the knapsacks. The other reheats the best packing, and trades items with those left out too.
"""

import heapq
import math

import numpy as np

from skerry.algorithms.kernels.randomness import random_words
from skerry.algorithms.multiple_knapsack.base import Incumbent
from skerry.algorithms.multiple_knapsack.walk import new_walk, wander
from skerry.problems.base import Array
from skerry.problems.multiple_knapsack.problem import MultipleKnapsack
from skerry.problems.multiple_knapsack.single import solve_single

_STAGE = 2000  # steps
_GRAINS = 500  # in the mean weight; temperatures are in grains of overload
_TRADING = 0.08  # the share of steps that involve the items left out
_TOLERATED = 0.4  # the share of knapsacks that may be overloaded at first
_STRICT_FOR = 0.15  # the last part of an episode
_ADAPTATION = 1.2  # of the price of overload, after each stage
_TARGET_EFFORT = 200_000


class Repack(Incumbent):
    """Splits the best items among the knapsacks by subset sums, and anneals by repacking two at a time."""

    name = "repack"
    renews_itself = True

    def __init__(self, problem: MultipleKnapsack, parameters: None, rng: np.random.Generator) -> None:
        super().__init__(problem, parameters, rng)
        self.weights, self.profits = self.workspace.shelf.weights, self.workspace.shelf.profits
        self.capacity = sum(problem.grid.usable.tolist())
        self.stream = random_words(rng)
        self.episodes = self.left = self.length = 0

    def advance(self, evaluations: int) -> int:
        if self.record is None:
            self.settle(self._spread(self.problem.pooled.chosen, np.zeros(len(self.weights), np.int32)))
            return 1
        if self.profit >= self.problem.pooled.bound:
            return 0
        if not self.left:
            self.episodes += 1
            self._split() if self.episodes == 1 or self.rng.random() < 0.5 else self._reheat()
        used = min(evaluations, self.left % _STAGE or _STAGE)
        wander(self.walk, used)
        self.left -= used
        if self.left % _STAGE == 0:
            self._end_stage()
        return used

    def metrics(self) -> dict[str, float]:
        return {"episodes": float(self.episodes)}

    @classmethod
    def turn_size(cls, problem: MultipleKnapsack) -> int:
        return 200_000

    def _end_stage(self) -> None:
        status, rate = self.walk.status[0], self.problem.rate
        if status["best_profit"] > self.profit:
            self.offer(self.walk.best)
        if status["trading"]:
            tolerated = _TOLERATED * len(self.walk.room) * max(0, self.left / self.length - _STRICT_FOR)
            change = _ADAPTATION if np.count_nonzero(self.walk.room[1:] < 0) > tolerated else 1 / _ADAPTATION
            status["price"] = min(max(status["price"] * change, rate / 4), rate * 1e9)
        elif not status["overload"]:
            self.left = 0
        if not self.left:
            self.settle(self.walk.packing.copy())

    def _split(self) -> None:
        chosen = self._target()
        self._begin(self._spread(chosen, self.packing), chosen, heat=1.2, steps=2000)

    def _reheat(self) -> None:
        """An item stays out if its reduced cost alone would use up the gap to the linear relaxation."""
        losses = self.problem.rate * self.weights - self.profits
        relaxed = self.problem.rate * self.capacity - losses[losses < 0].sum()
        hopeful = (losses < relaxed - self.profit) | (self.packing > 0)
        self._begin(self.packing.copy(), hopeful, heat=6 * 2 ** self.rng.uniform(-1.5, 1), steps=5000)
        self.walk.status[["trading", "price"]] = _TRADING, 2 * self.problem.rate

    def _begin(self, packing: Array, moving: Array, heat: float, steps: int) -> None:
        """`steps` is for each knapsack, and grows with the episodes."""
        items = self.rng.permutation(np.flatnonzero(moving))
        self.walk = new_walk(self.weights, self.profits, packing, self.room(packing), items, self.stream)
        growth = self.episodes**0.5 * 2 ** self.rng.uniform(-1, 1)
        self.left = self.length = _STAGE * math.ceil(steps * len(self.problem.capacities) * growth / _STAGE)
        status, rate = self.walk.status, self.problem.rate
        status["temperature"] = heat * rate * max(1.0, self.weights.mean() / _GRAINS)
        status["cooling"], status["price"], status["best_profit"] = (
            (0.2 / heat) ** (1 / self.left),
            rate,
            self.profit,
        )

    def _target(self) -> Array:
        """Items that would beat the record, mostly with some room to spare."""
        pooled = self.problem.pooled
        spare = int((pooled.bound - self.profit) / self.problem.rate * self.rng.random())
        if not spare or self.episodes % 4 == 1:
            return pooled.chosen
        chosen = solve_single(
            self.profits, self.weights, max(0, self.capacity - spare), _TARGET_EFFORT
        ).chosen
        return chosen if self.profits @ chosen > self.profit else pooled.chosen

    def _spread(self, chosen: Array, packing: Array) -> Array:
        """Puts the chosen items that are not yet packed where there is most room, the heaviest first."""
        packing = packing * chosen
        excesses = [
            (-room, knapsack) for knapsack, room in enumerate(self.room(packing).tolist()) if knapsack
        ]
        heapq.heapify(excesses)
        heaviest_first, homes = self.workspace.shelf.by_weight[::-1], []
        items = heaviest_first[(chosen & (packing == 0))[heaviest_first]]
        for weight in self.weights[items].tolist():
            excess, knapsack = excesses[0]
            heapq.heapreplace(excesses, (excess + weight, knapsack))
            homes.append(knapsack)
        packing[items] = homes
        return packing
