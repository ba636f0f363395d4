"""Algorithms for vehicle routing."""

from skerry.algorithms.catalogue import Catalogue, Standstill
from skerry.algorithms.routing.dynamic_programming import DynamicProgramming
from skerry.algorithms.routing.golden_ball import GoldenBall
from skerry.algorithms.routing.ruin_recreate import RuinRecreate
from skerry.problems.routing.problem import Routing


def _default_portfolio(problem: Routing, workers: int) -> list[str]:
    if DynamicProgramming.fits(problem):
        return [DynamicProgramming.name, *[RuinRecreate.name] * max(1, workers - 1)]
    return [RuinRecreate.name] * workers


def _converged(problem: Routing, standstill: Standstill) -> bool:
    if DynamicProgramming.fits(
        problem
    ):  # the run is not optimal, so once it has ended no plan serves everyone
        return bool(standstill.total("exhausted"))
    breeding = bool(standstill.total("breeding"))  # a plan that is still hot gains nothing for a while
    return breeding and standstill.outlasts(200_000 + 300 * int(problem.is_customer.sum()) ** 2)


CATALOGUE = Catalogue((RuinRecreate, DynamicProgramming, GoldenBall), _default_portfolio, _converged)
