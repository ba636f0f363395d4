"""For each family, instances that 10 s do not settle, and the algorithms that could rival its default."""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

import skerry
from benchmarks.common import best_known
from benchmarks.continuous import bbob
from benchmarks.mkp.data import Data as Knapsacks
from benchmarks.mkp.data import generated
from benchmarks.p_median.data import Data as Locations
from benchmarks.routing.data import Data as Routes
from skerry.problems.multiple_knapsack.generator import pisinger
from skerry.results.comparison import shortfall

CALL = 0.002  # seconds, for a slow function


class Case(NamedTuple):
    problem: skerry.Problem
    best_known: float | None = None


class Cases(NamedTuple):
    instances: dict[str, Case]
    singles: Sequence[str] = ()


def gaps(cases: dict[str, Case], found: np.ndarray) -> np.ndarray:
    """In percent of the best value that is published or that any run has found.

    `found` is by seed, instance and entrant. The result has a row for each instance and seed.
    """
    blocks = []
    for (problem, known), own in zip(cases.values(), found.swapaxes(0, 1), strict=True):
        best = (np.max if problem.maximize else np.min)(np.append(own, known or own))
        blocks.append(100 * shortfall(own, best, problem.maximize))
    return np.vstack(blocks)


def mkp(folder: Path) -> Cases:
    data = Knapsacks(folder / "mkp")
    cases = {name: Case(data.read(name), data.best_known[name]) for name in ("30.500-01", "30.500-03")}
    return Cases(cases | {"mixed sizes": Case(generated("mixed sizes", 1500, 40))}, ["beam"])


def multiple_knapsack(folder: Path) -> Cases:
    """Three items a knapsack. Nearly all public instances are settled, so larger ones are generated."""
    folder, name = folder / "multiple-knapsack", "random75_225_2_1000_1_1"
    optimum = next(float(entry["value"]) for entry in best_known(folder) if entry["instance"] == name)
    cases = {
        f"{correlation}, {items} items": Case(pisinger(items, items // 3, correlation, similar=True, seed=1))
        for correlation, items in [("uncorrelated", 450), ("weak", 900)]
    }
    return Cases({name: Case(skerry.read(folder / f"{name}.txt"), optimum), **cases}, ["repack", "diving"])


def p_median(folder: Path) -> Cases:
    cases = {
        f"usa13509, p = {p}": Locations(folder / "p-median").case("usa13509", p) for p in (300, 700, 2000)
    }
    return Cases(
        {name: Case(case.read(), case.best_known) for name, case in cases.items()},
        ["interchange", "lagrangian"],
    )


def routing(folder: Path) -> Cases:
    data, names = Routes(folder / "routing"), ["mdvrp/pr10", "mdvrptw/pr12a", "mdvrptw/pr19a"]
    return Cases({name: Case(data.read(name), data.best_known(name)) for name in names})


def slow_functions(_: Path) -> Cases:
    """BBOB's rotated ellipsoid, Rastrigin and Schaffer functions."""
    return Cases({f"f{function}": _bbob(_slowly, function, 20) for function in (10, 15, 18)}, ["cma-es"])


def quick_functions(_: Path) -> Cases:
    """BBOB's rotated Rastrigin and Lunacek functions."""
    return Cases({f"f{function}": _bbob(bbob.value, function, 40) for function in (15, 24)}, ["cma-es"])


def _bbob(objective: object, function: int, dimension: int) -> Case:
    return Case(skerry.Continuous(objective, [(-5, 5)] * dimension, args=(function, 1)), bbob.LEAST)


def _slowly(x: np.ndarray, function: int, instance: int) -> float:
    time.sleep(CALL)
    return bbob.value(x, function, instance)


FAMILIES = {
    family.__name__: family
    for family in (mkp, multiple_knapsack, p_median, routing, slow_functions, quick_functions)
}
