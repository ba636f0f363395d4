"""Algorithms for users' own functions."""

from skerry.algorithms.catalogue import Catalogue, Standstill
from skerry.algorithms.continuous.de import Ade, AdeM, De, DeM
from skerry.algorithms.continuous.gsa import Gsa
from skerry.algorithms.continuous.hybrid import Hybrid
from skerry.algorithms.continuous.pso import Pso
from skerry.algorithms.continuous.restarted import CmaEs, LShade, QuasiNewton
from skerry.algorithms.continuous.sem import Sem

_REPEATS, _LEAST_EVALUATIONS = 8, 20_000


def _converged(problem: object, standstill: Standstill) -> bool:
    """Most runs from independent starts end at the record. Gains in the last digits would never cease."""
    repeats, runs = standstill.total("repeats"), standstill.total("independent_runs")
    enough = standstill.before + standstill.since >= _LEAST_EVALUATIONS
    return standstill.feasible and enough and repeats >= max(_REPEATS, runs / 2)


CATALOGUE = Catalogue(
    (Hybrid, CmaEs, LShade, QuasiNewton, De, DeM, Ade, AdeM, Sem, Gsa, Pso),
    lambda problem, workers: [Hybrid.name] * workers,
    _converged,
)
