"""Runs with no budget. Each that converges is resumed for the rest of its 10 s, to see what it has lost."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import skerry
from benchmarks.common import best_known, heading, row
from benchmarks.continuous import bbob
from benchmarks.mkp.data import Data as Knapsacks
from benchmarks.p_median.data import Data as Locations
from benchmarks.routing.data import Data as Routes

Named = Iterator[tuple[str, skerry.Problem]]

_MOST_CUSTOMERS = 110  # beyond them a run has no time to converge
_MEASURABLE = 1e-10  # of the value; for BBOB that is its finest target


def stopping(folder: Path) -> None:
    columns = ["set", "runs", "optimal", "converged", "median time of those, s", "then improved or proved"]
    heading("Runs with no budget", columns)
    sets = {
        "routing": _routes(Routes(folder / "routing")),
        "multidimensional knapsack": _knapsacks(Knapsacks(folder / "mkp")),
        "multiple knapsack": _packings(folder / "multiple-knapsack"),
        "p-median": _locations(Locations(folder / "p-median")),
        "BBOB": _functions(),
    }
    for title, problems in sets.items():
        results, losses = [], []
        for name, problem in problems:
            with TemporaryDirectory() as out:
                results.append(early := skerry.solve(problem, seed=1, out=out))
                if early.stop == "converged" and (loss := _loss(early)):
                    losses.append(f"{name} {loss}")
        seconds = [result.seconds for result in results if result.stop == "converged"]
        proved, typical = (
            sum(result.stop == "optimal" for result in results),
            seconds and f"{median(seconds):.1f}",
        )
        row([title, len(results), proved, len(seconds), typical or "", ", ".join(losses) or "none"])


def _loss(early: skerry.Result) -> str:
    if early.problem == "continuous" and early.value <= bbob.SOLVED:
        return ""
    later = skerry.resume(early.run)
    if (gain := abs(later.value / early.value - 1)) > _MEASURABLE:
        return f"by {100 * gain:.2g}%"
    return "to a proof" * (later.status == "optimal")


def _routes(data: Routes) -> Named:
    for path in sorted(data.folder.glob("*/*.txt")):
        problem = data.read(name := f"{path.parent.name}/{path.stem}")
        if problem.is_customer.sum() <= _MOST_CUSTOMERS:
            yield name, problem


def _knapsacks(data: Knapsacks) -> Named:
    """Those that are small enough to converge, and too hard to prove."""
    for name in *(f"30.100-{index:02}" for index in range(0, 30, 4)), "gk01", "gk02":
        yield name, data.read(name)


def _packings(folder: Path) -> Named:
    for name in (entry["instance"] for entry in best_known(folder) if entry["instance"].startswith("random")):
        yield name, skerry.read(folder / f"{name}.txt")


def _locations(data: Locations) -> Named:
    for case in *data.or_library(), *(data.case("fl1400", p) for p in (50, 200, 400)):
        yield f"{case.path.stem}, p = {case.p}", case.read()


def _functions() -> Named:
    for dimension, function in product([2, 5], bbob.FUNCTIONS):
        box = [(-5, 5)] * dimension
        yield f"f{function} in {dimension} variables", skerry.Continuous(bbob.value, box, args=(function, 1))
