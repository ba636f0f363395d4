"""One dive: column generation over fillings of knapsacks, fixing the likeliest until none is left."""

import math
from collections.abc import Iterable

import numpy as np

from skerry.algorithms.columns import Columns, Relaxation
from skerry.algorithms.multiple_knapsack.improvement import Workspace
from skerry.algorithms.multiple_knapsack.pricing import Filling, best_fillings
from skerry.problems.base import Array

_ROUNDS_A_STEP = 8
_KEPT = 3  # fillings for each row, between steps
_SMOOTHING = 0.9
_SAMPLES, _SAMPLED = 4, 0.3  # further pricings, each on this share of the items
_CLOSE_ENOUGH = 1e-4
_NOISE = 0.4  # on the shares by which fillings are chosen
_WHOLE = 0.999
_ROUNDING = 1e-9


class Dive:
    """A filling's members are numbered as rows: the items first, and then the knapsacks."""

    def __init__(
        self,
        workspace: Workspace,
        free: Array,
        fillings: Iterable[Filling],
        prices: Array,
        rounds: int,
        rng: np.random.Generator,
    ) -> None:
        """`free` marks the rows to work on. `prices` is a guess, and `rounds` precede the first fixing."""
        self._bench, self._free, self._rounds, self._rng = workspace, free.copy(), rounds, rng
        self.fillings, self.prices = [*filter(self._is_open, dict.fromkeys(fillings))], prices
        self.fixed: list[Filling] = []
        self._profit = 0.0  # of the fixed fillings
        self._ceiling = math.inf  # for the free rows, at `prices`
        self.exact = True  # whether `bound` is one
        self.converged = False

    @property
    def done(self) -> bool:
        return not self._free[len(self.prices) :].any()

    @property
    def bound(self) -> float:
        return float(np.floor((self._profit + self._ceiling) * (1 + _ROUNDING)))

    def step(self, needed: float, fixing: bool = True) -> None:
        """A few rounds, on a model built afresh since it cannot be pickled. It gives up below `needed`."""
        self._rows, self._places = np.flatnonzero(self._free), (self._free.cumsum() - 1).tolist()
        model = Columns(np.full(len(self._rows), -np.inf), np.ones(len(self._rows)), growing=True)
        known, self.fillings = [*self.fillings, *self._price(self.prices)], []
        self._add(model, known)
        for _ in range(_ROUNDS_A_STEP):
            if (relaxation := model.relax()) is None:
                self._free[:], self.converged = False, True
                return
            self._rounds -= 1
            self.converged = not self._extend(model, relaxation) or self._rounds <= 0
            if self.converged and fixing and self.bound >= needed:
                self._fix(model, relaxation)
            if self.done or self.bound < needed or (self.converged and not fixing):
                break
        assert relaxation
        self._keep_promising(relaxation)

    def _is_open(self, filling: Filling) -> bool:
        return all(map(self._free.item, filling))

    def _extend(self, model: Columns, relaxation: Relaxation) -> bool:
        """Prices between the model's prices and the best so far, which damps their swings (Wentges)."""
        gains, count = np.zeros(len(self._free)), len(self.fillings)
        gains[self._rows] = relaxation.prices
        prices = np.maximum(-gains[: len(self.prices)], 0)
        gains[: len(prices)] += self._bench.shelf.profits
        for weight in _SMOOTHING, 0:
            found = self._price(weight * self.prices + (1 - weight) * prices)
            if self._profit + self._ceiling <= -relaxation.cost * (1 + _CLOSE_ENOUGH):
                return False
            self._add(
                model, [one for one in found if sum(map(gains.item, one)) > -relaxation.cost * _ROUNDING]
            )
            if len(self.fillings) > count:
                return True
        return False

    def _price(self, prices: Array) -> list[Filling]:
        """The best fillings all want the same few items.

        Those from samples of the items fit together better.
        """
        items, knapsacks = (
            np.flatnonzero(self._free[: len(prices)]),
            np.flatnonzero(self._free[len(prices) :]),
        )
        shelf, capacities = self._bench.shelf, self._bench.capacities[knapsacks]
        samples = (items[self._rng.random(len(items)) < _SAMPLED] for _ in range(_SAMPLES))
        best, *others = (
            best_fillings(
                (shelf.profits - prices)[some], shelf.weights[some], len(prices) + knapsacks, capacities, some
            )
            for some in (items, *samples)
        )
        if (ceiling := best.total + prices[items].sum()) < self._ceiling:
            self._ceiling, self.prices = ceiling, prices
        self.exact &= best.exact
        return [filling for priced in (best, *others) for filling in priced.fillings]

    def _add(self, model: Columns, fillings: list[Filling]) -> None:
        known = set(self.fillings)
        if new := [filling for filling in dict.fromkeys(fillings) if filling not in known]:
            model.add(
                -np.array([*map(self._profit_of, new)]), [[self._places[row] for row in one] for one in new]
            )
            self.fillings += new

    def _profit_of(self, filling: Filling) -> float:
        return float(sum(map(self._bench.shelf.profits.item, filling[1:])))

    def _fix(self, model: Columns, relaxation: Relaxation) -> None:
        """Fixes the fillings that are taken whole, and one of the others."""
        shares, taken = relaxation.shares, np.flatnonzero(relaxation.shares > 1e-6)
        scores = np.where(shares[taken] > _WHOLE, 2, shares[taken] + _NOISE * self._rng.random(len(taken)))
        self._ceiling = math.inf
        for column in taken[np.argsort(-scores)]:
            if self._is_open(filling := self.fillings[column]):
                model.require(column)
                self._free[list(filling)] = False
                self.fixed.append(filling)
                self._profit += self._profit_of(filling)
                if shares[column] <= _WHOLE:
                    return
        self._free[:] = False

    def _keep_promising(self, relaxation: Relaxation) -> None:
        costs = np.full(len(self.fillings), -np.inf)  # for those added since
        costs[: len(relaxation.shares)] = relaxation.reduced_costs - relaxation.shares
        cheapest = (self.fillings[column] for column in np.argsort(costs, kind="stable"))
        self.fillings = [*filter(self._is_open, cheapest)][: _KEPT * len(self._rows)]
