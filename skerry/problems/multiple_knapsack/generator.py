"""Pisinger's classes of instances, from his generator's own random numbers."""

from collections.abc import Callable

from skerry.errors import InputError, unknown
from skerry.options import Count, Natural, convert
from skerry.problems.multiple_knapsack.problem import MultipleKnapsack

_LIGHTEST, _RANGE = 10, 1000
_MOST = 10**7

_Draw = Callable[[int], int]
_PROFITS: dict[str, Callable[[int, _Draw], int]] = {
    "uncorrelated": lambda weight, draw: draw(_RANGE) + 1,
    "weak": lambda weight, draw: max(1, weight - _RANGE // 10 + draw(2 * (_RANGE // 10) + 1)),
    "strong": lambda weight, draw: weight + 10,
    "subset-sum": lambda weight, draw: weight,
}


def pisinger(items: int, knapsacks: int, correlation: str, similar: bool, seed: int) -> MultipleKnapsack:
    items, knapsacks = convert("items", items, Count), convert("knapsacks", knapsacks, Count)
    if max(items, knapsacks) > _MOST:
        raise InputError(f"items and knapsacks must not exceed {_MOST:,}")
    if correlation not in _PROFITS:
        raise unknown("correlation", correlation, _PROFITS)
    draw, weights, profits = _lrand48(convert("seed", seed, Natural)), [], []
    for _ in range(items):
        weights.append(draw(_RANGE - _LIGHTEST + 1) + _LIGHTEST)
        profits.append(_PROFITS[correlation](weights[-1], draw))
    total, capacities = sum(weights), []
    left = total // 2
    for _ in range(knapsacks - 1):
        drawn = 2 * total // (5 * knapsacks) + draw(total // (5 * knapsacks)) if similar else draw(left)
        capacities.append(min(drawn, left))
        left -= capacities[-1]
    return MultipleKnapsack(profits, weights, [*capacities, left])


def _lrand48(seed: int) -> _Draw:
    state = (seed << 16) + 0x330E

    def draw(limit: int) -> int:
        nonlocal state
        state = (0x5DEECE66D * state + 11) % 2**48
        return (state >> 17) % max(1, limit)

    return draw
