"""A random instance as a file."""

from skerry.problems.mkp.generator import chu_beasley


def generate(items: int = 100, constraints: int = 5, tightness: float = 0.25, seed: int = 0) -> str:
    """A multidimensional knapsack by Chu and Beasley's recipe.

    Weights are uniform from 0 to 1000. A profit is the item's mean weight plus up to 500.
    A capacity is its row's total weight times the tightness.
    """
    problem = chu_beasley(items, constraints, tightness, seed)
    rows = [problem.profits, *problem.weights, problem.capacities]
    lines = [f"{items} {constraints} 0", *(" ".join(map(str, row.astype(int))) for row in rows)]
    return "\n".join(lines) + "\n"
