"""`solve` for a function and its bounds, in the shape that SciPy's users know."""

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from skerry.errors import InputError
from skerry.islands.clock import Clock
from skerry.islands.progress import Callback
from skerry.problems.continuous.problem import Continuous
from skerry.results.result import Result
from skerry.runs.interrupts import passing_on_termination
from skerry.runs.new_run import NewRun
from skerry.runs.run import run
from skerry.runs.settings import gather


def minimize(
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
    callback: Callback | None = None,
    **options: Any,
) -> Result:
    """Finds the least value of `function(x, *args)` within `bounds`, a (low, high) pair for each variable.

    `options` are those of `solve`, such as `evaluations` and `seconds`. The result has `x`, `fun` and `nfev`.
    docs/functions.md describes every argument.
    """
    described = {name: value for name, value in locals().items() if name not in ("callback", "options")}
    for name in options.keys() & {"maxiter", "maxfev", "maxfun"}:
        raise InputError(f"unknown option {name!r}; give evaluations or seconds as the budget")
    clock = Clock()
    with passing_on_termination():
        return run(NewRun(Continuous(**described), gather(**options)), clock, callback)
