"""Skerry's own search for sparse knapsacks, such as set packing: annealed flips, with overload at a price.

A flip costs only as much as its item has weights, where a beam's move pays for every constraint.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from skerry.algorithms.kernels.compiling import kernel, subroutine, unsigned
from skerry.algorithms.kernels.randomness import uniform
from skerry.algorithms.mkp.elitist import Elitist
from skerry.algorithms.mkp.instance import Knapsack, SparseWeights
from skerry.algorithms.mkp.packing import copy, repair
from skerry.options import Count, Probability
from skerry.problems.base import Array
from skerry.problems.mkp.problem import MultidimensionalKnapsack

_FIRST_SWEEPS = 500
_HOTTEST, _REHEATED, _COLDEST = 0.22, 0.13, 0.05
_TOLERATED = 0.04  # the share of its time that a constraint should spend overloaded, as a cooling starts
_ADAPTATION = 40.0  # the natural logarithm of how far a fine could rise in one cooling
_HOPELESS = 10.0  # temperatures: a flip that loses more is refused without a draw
_STATUS = np.dtype([("value", float), ("record", float), ("overloads", np.int64), ("swept", np.int64)])


@dataclass(frozen=True)
class AnnealingParameters:
    sweeps: Count = 32_000
    """The longest cooling. The first ones are shorter, for the sake of short runs."""
    guided: Probability = 0.5
    """The share of coolings that reheat the best packing, and do not start from the relaxation."""


class Cooling(NamedTuple):
    core: Array  # the items that may flip
    rewards: Array  # for packing each item
    fines: Array  # for a unit of overload
    sweeps: int
    hottest: float
    coldest: float
    chosen: Array
    room: Array
    best: Array
    status: Array


class Annealing(Elitist):
    """Anneals flips of the items that the LP leaves in doubt. Each constraint's fine for overload adapts."""

    name = "annealing"
    default_migrants = 4
    Parameters = AnnealingParameters

    cooling: Cooling | None = None

    def advance(self, evaluations: int) -> int:
        instance = self.instance
        if not self.elites:
            self.keep(instance.greedy)
            return 1
        cooling = self.cooling = self.cooling or self._new_cooling()
        record, status = self.elites[0][0], cooling.status[0]
        sweeps = min(evaluations, cooling.sweeps - int(status["swept"]))
        used = _cool(instance.knapsack, instance.sparse_weights, cooling, self.stream, sweeps, record)
        if status["swept"] == cooling.sweeps:
            self.cooling, self.episodes = None, self.episodes + 1
        if not self.cooling or status["record"] > record:
            self.keep(cooling.best.copy())
        return used

    @classmethod
    def turn_size(cls, problem: MultidimensionalKnapsack) -> int:
        return 1 + 50_000_000 // (1000 + int(np.count_nonzero(problem.grid.weights)))

    def _new_cooling(self) -> Cooling:
        instance, rng = self.instance, self.rng
        profits, weights, capacities = instance.knapsack
        typical = np.maximum(weights.sum(axis=0) / np.maximum(np.count_nonzero(weights, axis=0), 1), 1)
        worth = float(instance.prices @ typical / instance.binding or profits.mean())  # of a typical weight
        # The more weights an item has, the more the fines for its flips scatter.
        heat = worth * np.sqrt(len(instance.sparse_weights.rows) / instance.size) * rng.lognormal(0, 0.2)
        doubt = abs(instance.reduced_costs) * rng.lognormal(0, 0.2, instance.size)
        sweeps = min(self.parameters.sweeps, _FIRST_SWEEPS << min(self.episodes // 2, 20))
        if self.episodes >= 4 and rng.random() < self.parameters.guided:
            chosen, hottest, sweeps = self.elites[0][1].copy(), _REHEATED, (sweeps + 1) // 2
            disputed = np.ptp([other for _, other in self.elites], axis=0) > 0
            doubt[disputed], size = -1, disputed.sum() + instance.binding
        else:
            chosen, hottest, size = instance.shares.astype(np.uint8), _HOTTEST, 50 + 2.5 * instance.binding
        room = capacities - chosen @ weights
        return Cooling(
            core=np.sort(np.argsort(doubt, kind="stable")[: int(size)]),
            # Room is credited with half its price, which lowers the barrier between two full packings.
            rewards=(profits + instance.reduced_costs) / 2,
            fines=instance.prices / 2 + worth / typical / 4,
            sweeps=sweeps,
            hottest=hottest * heat,
            coldest=_COLDEST * heat,
            chosen=chosen,
            room=room,
            best=np.zeros_like(chosen),
            status=np.array([(instance.value(chosen), 0, (room < 0).sum(), 0)], _STATUS),
        )


@kernel
def _cool(
    knapsack: Knapsack, weights: SparseWeights, cooling: Cooling, stream: Array, sweeps: int, to_beat: float
) -> int:
    """Sweeps the core until a feasible packing is above `to_beat`, and returns how often."""
    status = cooling.status[0]
    for made in range(sweeps):
        progress = status.swept / cooling.sweeps
        temperature = cooling.hottest * (cooling.coldest / cooling.hottest) ** progress
        for item in cooling.core:
            sign = 1.0 - 2.0 * cooling.chosen[item]
            gain = sign * cooling.rewards[item] - _change_in_fines(weights, cooling, item, sign)
            if gain > -_HOPELESS * temperature and uniform(stream) < np.exp(gain / temperature):
                _flip(knapsack, weights, cooling, item, sign)
                _note(cooling)
        # Tolerance runs out before the end, so that the last sweeps are feasible.
        _adapt_fines(cooling, _TOLERATED * max(0.0, 1 - 1.1 * progress))
        status.swept += 1
        if status.swept == cooling.sweeps:
            status.value += repair(knapsack, cooling.chosen, cooling.room)
            status.overloads = 0
            _note(cooling)
        if status.record > to_beat:
            return made + 1
    return sweeps


@subroutine
def _change_in_fines(weights: SparseWeights, cooling: Cooling, item: int, sign: float) -> float:
    change = 0.0
    for entry in range(unsigned(weights.starts[item]), unsigned(weights.starts[item + 1])):
        row = unsigned(weights.rows[entry])
        room = cooling.room[row]
        change += cooling.fines[row] * (min(room, 0.0) - min(room - sign * weights.amounts[entry], 0.0))
    return change


@subroutine
def _flip(knapsack: Knapsack, weights: SparseWeights, cooling: Cooling, item: int, sign: float) -> None:
    status = cooling.status[0]
    cooling.chosen[item] ^= 1
    status.value += sign * knapsack.profits[item]
    for entry in range(weights.starts[item], weights.starts[item + 1]):
        row = weights.rows[entry]
        status.overloads -= cooling.room[row] < 0
        cooling.room[row] -= sign * weights.amounts[entry]
        status.overloads += cooling.room[row] < 0


@subroutine
def _note(cooling: Cooling) -> None:
    status = cooling.status[0]
    if status.overloads == 0 and status.value > status.record:
        status.record = status.value
        copy(cooling.chosen, cooling.best)


@subroutine
def _adapt_fines(cooling: Cooling, tolerated: float) -> None:
    rate = _ADAPTATION / max(cooling.sweeps, _FIRST_SWEEPS)
    for row in range(len(cooling.room)):
        cooling.fines[row] *= 1 + rate * ((cooling.room[row] < 0) - tolerated)
