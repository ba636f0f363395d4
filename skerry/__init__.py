"""Skerry runs many search algorithms side by side, as islands that trade their best solutions."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from skerry.algorithms.base import Algorithm
    from skerry.errors import InputError, RunError
    from skerry.formats.reading import read
    from skerry.islands.comparing.compare import compare
    from skerry.islands.minimize import minimize
    from skerry.islands.plan import Island
    from skerry.islands.progress import Progress
    from skerry.islands.resume import resume
    from skerry.islands.solve import solve
    from skerry.migration.settings import Migration
    from skerry.problems.base import Candidate, Problem
    from skerry.problems.continuous.command import Command
    from skerry.problems.continuous.problem import Continuous
    from skerry.problems.mkp.problem import MultidimensionalKnapsack
    from skerry.problems.multiple_knapsack.problem import MultipleKnapsack
    from skerry.problems.p_median.problem import PMedian
    from skerry.problems.routing.fleet import Fleet
    from skerry.problems.routing.problem import Routing
    from skerry.results.comparison import Comparison
    from skerry.results.folder import load
    from skerry.results.report import report
    from skerry.results.result import Result

__version__ = "0.1.0"

__all__ = [
    "Algorithm",
    "Candidate",
    "Command",
    "Comparison",
    "Continuous",
    "Fleet",
    "InputError",
    "Island",
    "Migration",
    "MultidimensionalKnapsack",
    "MultipleKnapsack",
    "PMedian",
    "Problem",
    "Progress",
    "Result",
    "Routing",
    "RunError",
    "compare",
    "load",
    "minimize",
    "read",
    "report",
    "resume",
    "solve",
]

# Imported on first use, so that `skerry --help` and starting workers load only what they need.
_HOMES = {
    "Algorithm": "algorithms.base",
    "Candidate": "problems.base",
    "Command": "problems.continuous.command",
    "Comparison": "results.comparison",
    "Continuous": "problems.continuous.problem",
    "Fleet": "problems.routing.fleet",
    "InputError": "errors",
    "Island": "islands.plan",
    "Migration": "migration.settings",
    "MultidimensionalKnapsack": "problems.mkp.problem",
    "MultipleKnapsack": "problems.multiple_knapsack.problem",
    "PMedian": "problems.p_median.problem",
    "Problem": "problems.base",
    "Progress": "islands.progress",
    "Result": "results.result",
    "Routing": "problems.routing.problem",
    "RunError": "errors",
    "compare": "islands.comparing.compare",
    "load": "results.folder",
    "minimize": "islands.minimize",
    "read": "formats.reading",
    "report": "results.report",
    "resume": "islands.resume",
    "solve": "islands.solve",
}

if not TYPE_CHECKING:  # a type checker that saw this would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'skerry' has no attribute {name!r}")
        return getattr(import_module(f"skerry.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
