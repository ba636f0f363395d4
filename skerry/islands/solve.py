"""The entry point: checks the input and wires the parts of a new run together."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from skerry.algorithms.base import Algorithm
from skerry.errors import InputError
from skerry.formats.answers import encode_answer, read_answer
from skerry.formats.text import FilePath
from skerry.islands import launch, storing
from skerry.islands.archipelago import Archipelago
from skerry.islands.clock import Clock
from skerry.islands.hosts.choice import choose_host
from skerry.islands.ledger import Ledger
from skerry.islands.plan import Island
from skerry.islands.progress import Callback
from skerry.islands.session import Session, see_through
from skerry.islands.settings import Settings, gather
from skerry.migration.settings import Migration
from skerry.problems.base import Array, Candidate, Problem
from skerry.problems.black_box import BlackBox
from skerry.results.folder import RunFolder
from skerry.results.result import Result


def solve(
    problem: Problem,
    *,
    seconds: float | None = None,
    evaluations: int | None = None,
    target: float | None = None,
    stall: float | None = None,
    seed: int | None = None,
    deterministic: bool | None = None,
    adaptive: bool | None = None,
    islands: Iterable[str | Island | type[Algorithm]] | None = None,
    portfolio: str | None = None,
    topology: Any = None,
    migration: Migration | None = None,
    workers: int | None = None,
    backend: str | None = None,
    address: str | None = None,
    config: FilePath | None = None,
    out: FilePath | None = None,
    start: Any = None,
    callback: Callback | None = None,
) -> Result:
    """Searches until a stop rule holds, 10 seconds by default, and returns the checked best solution.

    Ctrl-C ends the search and returns normally. Bad input raises `InputError` before any worker starts.
    A failing island raises `RunError`, whose `result` holds the best answer until then.
    docs/python.md describes every argument.
    """
    options = {name: value for name, value in locals().items() if name not in ("problem", "callback")}
    clock = Clock()
    return see_through(prepare(problem, gather(**options), clock), callback)


@contextmanager
def prepare(problem: Problem, settings: Settings, clock: Clock) -> Iterator[Session]:
    if not isinstance(problem, Problem):
        raise InputError(
            f"solve needs a problem, such as skerry.read(path) gives, not {type(problem).__name__}"
        )
    problem, start = _with_start(problem, settings.start)
    settings = launch.with_topology(problem, settings)
    host = choose_host(problem, settings)
    named = launch.check_islands(problem, settings, host)
    with ExitStack() as stack:
        path = Path(settings.out or stack.enter_context(TemporaryDirectory(prefix="skerry-"))).expanduser()
        folder = stack.enter_context(
            RunFolder.create(path, problem.dtype, _optional_tables(problem, settings))
        )
        ledger = Ledger(problem, folder, clock, settings.seed)
        if start is not None:
            ledger.offer(start, "start", None, clock.now())
        described = settings.describe() | {"islands": storing.describe_islands(problem, settings)}
        store = partial(storing.store, path, problem, settings) if settings.out else lambda: None
        folder.begin(
            {"problem": problem.name, "seed": settings.seed, "settings": described},
            ledger.answer(None),
            store,
        )
        yield Session(host, ledger, settings, named, partial(_found, ledger, settings))


def _found(ledger: Ledger, settings: Settings, workers: int) -> Archipelago:
    islands = Archipelago.found(ledger.problem, settings, workers)
    if ledger.best is not None:
        islands.router.broadcast(ledger.best)
    return islands


def _optional_tables(problem: Problem, settings: Settings) -> list[str]:
    logged = isinstance(problem, BlackBox) and problem.log_evaluations
    return ["calls"] * logged + ["standings"] * (settings.migration.topology == "league")


def _with_start(problem: Problem, given: Any) -> tuple[Problem, Candidate | None]:
    if given is None:
        return problem, None
    solution = _encoded(problem, given)
    if isinstance(problem, BlackBox):
        return problem.starting_at(solution), None
    for violation in problem.violations(solution)[:1]:
        place = given if isinstance(given, str | PathLike) else "start"
        raise InputError(f"{place} is not feasible: {violation}")
    return problem, Candidate(solution, problem.value(solution))


def _encoded(problem: Problem, given: Any) -> Array:
    if isinstance(given, str | PathLike):
        return read_answer(problem, given)[0]
    if isinstance(given, Result | Mapping):
        return encode_answer(problem, given.to_dict() if isinstance(given, Result) else given)
    try:
        return Candidate(np.asarray(given), 0).solution
    except (TypeError, ValueError) as error:
        raise InputError(f"start: {error}") from None
