"""One beam search: a core of undecided items, an energy over it, and a starting point."""

import numpy as np

from skerry.algorithms.kernels.lanes import padded
from skerry.algorithms.kernels.randomness import random_words
from skerry.algorithms.mkp.beam_kernel import PACKED, STATUS, Findings, Landscape, Layers, search
from skerry.algorithms.mkp.guide import Guide
from skerry.algorithms.mkp.instance import Instance, Knapsack
from skerry.algorithms.mkp.style import Style
from skerry.problems.base import Array

_MEMORY = 2**19  # solutions remembered; a megabyte, which stays in the processor's cache
_CAUTION = 0.62  # the share of a move's second-order term that the screen counts; less lets more through
_ROUNDING = 1e-3  # of a tension: more than float32 gathers in an episode


class Episode:
    def __init__(
        self,
        instance: Instance,
        guide: Guide,
        items: Array,
        start: Array,
        style: Style,
        width: int,
        rng: np.random.Generator,
    ) -> None:
        """Searches over `items`. All others stay as in `start`, and must fit together."""
        self.items, self.outside = items, start.copy()
        self.outside[items] = 0
        self.outside_value = instance.value(self.outside)
        self.core, rows = instance.part(items, start)

        reference = guide.value - self.outside_value
        self.landscape, unloaded = _landscape(self.core, guide.prices[rows], style, reference, rng)
        if guide.packed is not None:  # no move may use the blank
            self.landscape.curvature[len(items)] = self.landscape.curvature[:, len(items)] = PACKED
        self.layers = _first_layer(self.landscape, unloaded, np.flatnonzero(start[items]), width | 1)
        no_items = np.zeros(len(items), np.uint8)
        self.findings = Findings(
            np.zeros(_MEMORY, np.uint16), no_items, no_items.copy(), self.core.capacities.copy()
        )
        self.style, self.expansions = style, 0
        self.discovery: float | None = None  # the value of its best packing that the beam did not know

    def advance(self, expansions: int, to_beat: float) -> int:
        used = search(
            self.core, self.landscape, self.layers, self.findings, expansions, to_beat - self.outside_value
        )
        self.expansions += used
        return used

    @property
    def exhausted(self) -> bool:
        return bool(self.layers.status["size"][0] == 0)

    @property
    def value(self) -> float:
        return self.outside_value + float(self.layers.status["record"][0])

    def best(self) -> Array:
        chosen = self.outside.copy()
        chosen[self.items] = self.findings.best
        return chosen


def _landscape(
    core: Knapsack, prices: Array, style: Style, reference: float, rng: np.random.Generator
) -> tuple[Landscape, Array]:
    """The landscape, and the tensions of an empty core."""
    typical = np.maximum(core.weights.std(axis=0), 0.1 * core.weights.mean(axis=0))
    worth = prices * typical
    mean_worth = worth[worth > 0].mean() if worth.any() else core.profits.mean()
    rate = style.stiffness * mean_worth
    # tension = (load - capacity) / typical + margin + worth / rate, and energy = tension² - 2 profit / rate
    limits = style.margin + worth / rate
    strains = np.vstack([core.weights / typical, np.zeros(len(typical))])
    profits = np.append(core.profits, 0.0)

    priced = strains[:, worth > 0]
    lengths = (priced**2).sum(axis=1)
    curvature = _CAUTION * (lengths[:, None] + lengths - 2 * priced @ priced.T)
    np.fill_diagonal(curvature, PACKED)
    landscape = Landscape(
        strains=_table(strains),
        strains_by_constraint=_table(strains.T),
        limits=_table(limits + _ROUNDING),
        losses=_table(-2 * profits / rate),
        curvature=_table(curvature, PACKED),
        profits=profits,
        energy_per_profit=2 / rate,
        reference=reference,
        keys=np.append(random_words(rng, len(core.profits)), np.uint64(0)),
    )
    return landscape, limits - core.capacities / typical


def _first_layer(landscape: Landscape, unloaded: Array, packed: Array, width: int) -> Layers:
    items, constraints = landscape.losses.shape[1], landscape.limits.shape[1]
    layers = Layers(
        packed=np.zeros((2 * width, items), np.float32),
        tensions=np.zeros((2 * width, constraints), np.float32),
        values=np.zeros(2 * width),
        hashes=np.full(2 * width, 2**64 - 1, np.uint64),
        energies=np.full(width, PACKED / 2, np.float32),
        moves=np.full(width, -1),
        slopes=np.zeros((2, items), np.float32),
        status=np.zeros(1, STATUS),
    )
    layers.packed[0, packed] = PACKED
    layers.tensions[0] = _table(unloaded)[0] + landscape.strains[packed].sum(axis=0, dtype=float)
    layers.values[0] = landscape.profits[packed].sum()
    layers.status["size"] = 1
    return layers


def _table(numbers: Array, padding: float = 0.0) -> Array:
    rows = np.atleast_2d(numbers)
    table = np.full((len(rows), padded(rows.shape[1])), padding, np.float32)
    table[:, : rows.shape[1]] = rows
    return table
