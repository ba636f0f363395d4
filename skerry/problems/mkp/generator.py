"""Random instances by Chu and Beasley's recipe."""

import numpy as np

from skerry.errors import InputError
from skerry.options import Count, Natural, Probability, convert
from skerry.problems.mkp.problem import MultidimensionalKnapsack

MOST_WEIGHTS = 50_000_000


def chu_beasley(items: int, constraints: int, tightness: float, seed: int) -> MultidimensionalKnapsack:
    items, constraints = convert("items", items, Count), convert("constraints", constraints, Count)
    if items * constraints > MOST_WEIGHTS:
        raise InputError(f"items times constraints must not exceed {MOST_WEIGHTS:,}")
    rng = np.random.default_rng(convert("seed", seed, Natural))
    weights = rng.integers(0, 1000, (constraints, items), endpoint=True)
    profits = weights.mean(axis=0) + 500 * rng.random(items)
    capacities = convert("tightness", tightness, Probability) * weights.sum(axis=1)
    return MultidimensionalKnapsack(np.rint(profits), weights, np.rint(capacities))
