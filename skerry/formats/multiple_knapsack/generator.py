"""A random instance as a file."""

from skerry.problems.multiple_knapsack.generator import pisinger


def generate(
    items: int = 100,
    knapsacks: int = 20,
    correlation: str = "uncorrelated",
    similar: bool = True,
    seed: int = 1,
) -> str:
    """A multiple knapsack by Pisinger's recipe.

    Weights are uniform from 10 to 1000. Profits are uncorrelated (1 to 1000), weak (the weight, give or take
    100), strong (the weight plus 10) or subset-sum (the weight). The capacities add up to half the weight.
    Similar ones lie within a fifth of their mean; the others each take a random part of what is left.
    """
    problem = pisinger(items, knapsacks, correlation, similar, seed)
    pairs = zip(problem.weights, problem.profits, strict=True)
    lines = [knapsacks, items, *map(int, problem.capacities), *(f"{w:.0f} {p:.0f}" for w, p in pairs)]
    return "".join(f"{line}\n" for line in lines)
