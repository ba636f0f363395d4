"""Algorithms for vehicle routing."""

from skerry.algorithms.catalogue import Catalogue
from skerry.algorithms.routing.dynamic_programming import DynamicProgramming
from skerry.algorithms.routing.golden_ball import GoldenBall
from skerry.algorithms.routing.ruin_recreate import RuinRecreate
from skerry.problems.routing.problem import Routing


def _default_portfolio(problem: Routing, workers: int) -> list[str]:
    if DynamicProgramming.fits(problem):
        return [DynamicProgramming.name, *[RuinRecreate.name] * max(1, workers - 1)]
    return [RuinRecreate.name] * workers


CATALOGUE = Catalogue((RuinRecreate, DynamicProgramming, GoldenBall), _default_portfolio)
