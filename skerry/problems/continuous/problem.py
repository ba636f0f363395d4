"""A user's function within bounds."""

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from skerry.errors import InputError, unknown
from skerry.options import Positive, convert
from skerry.problems import journal
from skerry.problems.base import Array, BlackBox, Candidate, FalseClaimError, Problem
from skerry.problems.continuous.benchmarks import BENCHMARKS
from skerry.problems.continuous.box import box_of
from skerry.problems.continuous.command import Command
from skerry.problems.continuous.constraints import Constraint, constraints_of
from skerry.problems.continuous.objective import Objective
from skerry.problems.numbers import frozen_array

_ON_ERROR = "raise", "skip"


class Continuous(Problem):
    """Find the best `x` for `function(x, *args)` within `bounds`. docs/functions.md describes the options."""

    name = "continuous"
    _presenter_class = "skerry.formats.continuous.presenter:PointPresenter"

    def __init__(
        self,
        function: Callable[..., Any],
        bounds: Any,
        *,
        args: Any = (),
        x0: ArrayLike | None = None,
        maximize: bool = False,
        integers: Any = (),
        constraints: Any = (),
        vectorized: bool = False,
        on_error: str = "raise",
        evaluation_timeout: float | None = None,
        log_evaluations: bool = False,
    ) -> None:
        if not callable(function):
            raise InputError(f"the objective cannot be {function!r:.60}: expected a function or a Command")
        if on_error not in _ON_ERROR:
            raise unknown("on_error", on_error, _ON_ERROR)
        self.maximize = convert("maximize", maximize, bool)
        self.evaluation_timeout = convert("evaluation_timeout", evaluation_timeout, Positive | None)
        self.log_evaluations = convert("log_evaluations", log_evaluations, bool)
        self.objective = Objective(
            function,
            args if isinstance(args, tuple) else (args,),
            constraints_of(constraints),
            convert("vectorized", vectorized, bool),
            skip_errors=on_error == "skip",
        )
        self.x0 = None if x0 is None else np.atleast_1d(frozen_array("x0", x0, signed=True))
        self.box = box_of(bounds, integers, dimension=1 if self.x0 is None else max(1, self.x0.size))
        self.lower, self.upper = self.box.lower, self.box.upper
        if self.x0 is not None:
            self._inside("x0", self.x0)

    def __repr__(self) -> str:
        return f"<continuous: {len(self.lower)} variables>"

    def as_black_box(self) -> BlackBox:
        return self

    def arguments(self) -> dict[str, Any]:
        """None of Skerry's own objects is among them, so that any release can unpickle the rest."""
        objective, function = self.objective, self.objective.function
        named: dict[int, Any] = {
            id(benchmark): {"benchmark": name} for name, (benchmark, _) in BENCHMARKS.items()
        }
        if isinstance(function, Command):
            named[id(function)] = {"command": function.words, "folder": str(function.folder)}
        return {
            "function": named.get(id(function), function),
            "bounds": np.column_stack([self.lower, self.upper]),
            "integers": self.box.integers,
            "args": [*objective.args],
            "constraints": [vars(constraint) for constraint in objective.constraints],
            "vectorized": objective.vectorized,
            "on_error": "skip" if objective.skip_errors else "raise",
            **{
                name: getattr(self, name)
                for name in ("x0", "maximize", "evaluation_timeout", "log_evaluations")
            },
        }

    def evaluate(self, point: ArrayLike) -> Candidate:
        """One call of the function, and of its constraints."""
        checked = np.asarray(point, dtype=np.float64)
        for fault in self.box.faults(checked)[:1]:
            raise ValueError(f"the objective is not called, because {fault}")
        return Candidate(checked, *self.objective.measure(checked, journal.current()))

    def evaluate_all(self, solutions: Array) -> Iterator[Candidate]:
        measurements = self.objective.measure_each(solutions, journal.current())
        return (Candidate(point, *measured) for point, measured in zip(solutions, measurements, strict=True))

    def value(self, solution: Array) -> float:
        return self.evaluate(solution).value

    def violations(self, solution: Array) -> list[str]:
        return self.box.faults(solution) or [
            f"constraints[{place}] is exceeded by {excess}"
            for place, constraint in enumerate(self.objective.constraints)
            if (excess := constraint.excess(solution))
        ]

    def verify(self, candidate: Candidate) -> Candidate:
        """Checks the point alone. Another call would cost an evaluation, and might not agree or return."""
        for fault in self.box.faults(candidate.solution)[:1]:
            raise FalseClaimError(f"a solution was offered in which {fault}")
        return candidate

    def starting_at(self, solution: Array) -> "Continuous":
        restarted = copy.copy(self)
        restarted.x0 = self._inside("start", frozen_array("start", solution, signed=True))
        return restarted

    def describe(self, solution: Array) -> dict[str, Any]:
        pairs = zip(solution.tolist(), self.box.integers, strict=True)
        return {"x": [int(number) if whole else number for number, whole in pairs]}

    def encode(self, description: Mapping[str, Any]) -> Array:
        return frozen_array("x", super().encode(description), signed=True)

    def distance(self, first: Array, second: Array) -> float:
        """The mean difference, as a share of each variable's range."""
        spans = self.upper - self.lower
        return float(np.mean(abs(first - second) / np.where(spans > 0, spans, 1)))

    def _inside(self, name: str, point: Array) -> Array:
        for fault in self.box.faults(point)[:1]:
            raise InputError(f"{name}: {fault}")
        return point


def _unloaded(*_: object) -> float:
    raise InputError("the run's function was not loaded")


def from_arguments(
    function: Any = _unloaded,
    args: Sequence[Any] = (),
    constraints: Sequence[dict[str, Any]] = (),
    **others: Any,
) -> Continuous:
    """Without its code a problem can still be shown."""
    if isinstance(function, dict) and "command" in function:
        function = Command(function["command"], folder=Path(function["folder"]))
    elif isinstance(function, dict):
        function = BENCHMARKS[function["benchmark"]][0]
    return Continuous(
        function, args=tuple(args), constraints=[Constraint(**one) for one in constraints], **others
    )
