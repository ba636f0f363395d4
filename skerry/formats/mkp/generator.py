"""Random instances."""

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


def generate(items: int = 100, constraints: int = 5, tightness: float = 0.25, seed: int = 0) -> str:
    """A multidimensional knapsack by Chu and Beasley's recipe.

    Weights are uniform from 0 to 1000. A profit is the item's mean weight plus up to 500.
    A capacity is its row's total weight times the tightness.
    """
    problem = chu_beasley(items, constraints, tightness, seed)
    rows = [problem.profits, *problem.weights, problem.capacities]
    lines = [f"{items} {constraints} 0", *(" ".join(map(str, row.astype(int))) for row in rows)]
    return "\n".join(lines) + "\n"
