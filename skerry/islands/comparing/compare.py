"""The entry point: checks a comparison, runs what its folder lacks, and saves each run as it ends."""

import json
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext, suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

import numpy as np

from skerry.errors import InputError, RunError
from skerry.formats.text import FilePath, read_json
from skerry.islands.archipelago import choose_islands
from skerry.islands.comparing.entries import best_known_of, configurations_of, instances_of
from skerry.islands.comparing.pool import Pool
from skerry.islands.comparing.trial import Configuration, Trial
from skerry.islands.hosts import shipping
from skerry.islands.interrupts import catching_interrupts, passing_on_termination
from skerry.islands.settings import DEFAULT_SECONDS, gather
from skerry.options import Count, Natural, convert
from skerry.problems.base import Problem
from skerry.problems.families import is_built_in
from skerry.results.comparison import Comparison, Row, judged
from skerry.results.files import write_json
from skerry.results.folder import FORMAT, locked


def compare(
    instances: Any,
    configurations: Any,
    *,
    seeds: int | Iterable[int] = 5,
    seconds: float | None = None,
    evaluations: int | None = None,
    workers: int = 1,
    best_known: Any = None,
    tolerance: float = 1e-8,
    parallel: int | None = None,
    backend: str | None = None,
    address: str | None = None,
    out: FilePath | None = None,
    callback: Callable[[int, int], object] | None = None,
) -> Comparison:
    """Runs every configuration on every instance with every seed, with the same cores and budget.

    Ctrl-C returns the runs so far. Given the same `out` again, it runs only what is missing there.
    docs/comparing.md describes every argument.
    """
    place = gather(seconds=seconds, evaluations=evaluations, backend=backend, address=address)
    budget = {name: getattr(place, name) for name in ("seconds", "evaluations") if getattr(place, name)} or {
        "seconds": DEFAULT_SECONDS
    }
    problems, solvers = instances_of(instances), configurations_of(configurations)
    known, tolerance = best_known_of(best_known, problems), convert("tolerance", tolerance, float)
    workers, parallel = convert("workers", workers, Count), convert("parallel", parallel, Count | None)
    numbers = seeds if isinstance(seeds, Iterable) else range(1, 1 + convert("seeds", seeds, Count))
    packed = {name: _checked(name, problem, solvers, budget, workers) for name, problem in problems.items()}
    # Seeds vary slowest, so that a comparison cut short is still balanced.
    trials = {
        (name, instance, seed): Trial(
            name,
            instance,
            seed,
            solver,
            packed[instance],
            problem.maximize,
            budget,
            workers,
            known.get(instance),
            tolerance,
        )
        for seed in [convert("a seed", number, Natural) for number in numbers]
        for instance, problem in problems.items()
        for name, solver in solvers.items()
    }
    folder = None if out is None else Path(out).expanduser()
    with (
        passing_on_termination(),
        locked(folder) if folder else nullcontext(),
        catching_interrupts() as interrupted,
    ):
        stored = _open(folder, _identity(problems, solvers, budget | {"workers": workers})) if folder else []
        book = _Book(folder, list(trials), stored, known, tolerance, callback)
        try:
            if missing := [trial for key, trial in trials.items() if key not in book.rows]:
                with suppress(KeyboardInterrupt):
                    Pool(
                        missing,
                        place,
                        parallel,
                        lambda row: None if interrupted.is_set() else book.enter(row),
                    ).run(interrupted)
        finally:
            comparison = book.save(tables=True)
    return comparison


class _Book:
    def __init__(
        self,
        folder: Path | None,
        keys: list[Any],
        stored: list[Row],
        known: dict[str, float],
        tolerance: float,
        callback: Callable[[int, int], object] | None,
    ) -> None:
        self._folder, self._keys, self._known, self._tolerance, self._callback = (
            folder,
            keys,
            known,
            tolerance,
            callback,
        )
        self.rows = {_key(row): row for row in stored if not row["error"]}  # failures are tried again
        self._due, self._done = 0.0, sum(key in self.rows for key in keys)

    def enter(self, row: Row) -> None:
        self.rows[_key(row)], self._done = row, self._done + 1
        if self._folder and (started := time.monotonic()) >= self._due:
            self.save(tables=False)
            self._due = started + 20 * (time.monotonic() - started)
        if self._callback:
            self._callback(self._done, len(self._keys))

    def save(self, tables: bool) -> Comparison:
        """Stored runs that are no longer asked for are kept, after the others."""
        rows = [self.rows[key] for key in dict.fromkeys([*self._keys, *self.rows]) if key in self.rows]
        comparison = Comparison(
            judged(rows, self._known, self._tolerance), self._folder, len(self._keys) - self._done
        )
        if self._folder:
            try:
                comparison.save(self._folder, tables)
            except OSError as error:
                raise RunError(f"cannot write the comparison to {self._folder}: {error.strerror}") from None
        return comparison


def _key(row: Row) -> tuple[str, str, int]:
    return row["configuration"], row["instance"], row["seed"]


def _checked(
    instance: str,
    problem: Problem,
    solvers: Mapping[str, Configuration],
    budget: Mapping[str, Any],
    workers: int,
) -> bytes:
    try:
        packed, _ = shipping.pack(problem), shipping.pack(solvers)
    except Exception as error:
        raise InputError(f"{instance!r} and the configurations must pickle ({error})") from None
    for name, solver in solvers.items():
        try:
            if not callable(solver):
                choose_islands(problem, gather(**solver, **budget), workers)
        except InputError as error:
            raise InputError(f"the configuration {name!r}, on {instance!r}: {error}") from None
    return packed


def _identity(
    problems: Mapping[str, Problem], solvers: Mapping[str, Configuration], budget: Mapping[str, Any]
) -> dict[str, Any]:
    """What stored runs must have been made with. Code is known only by its name."""

    def text(thing: Any) -> str:
        return json.dumps(thing, default=_stand_in, sort_keys=True)

    data = {
        name: problem.arguments() if is_built_in(problem) else problem.name
        for name, problem in problems.items()
    }
    return {
        "budget": {"all runs": text(budget)},
        "configuration": {name: text(solver) for name, solver in solvers.items()},
        "instance": {
            name: sha256(text(arguments).encode()).hexdigest()[:16] for name, arguments in data.items()
        },
    }


def _stand_in(thing: Any) -> Any:
    if isinstance(thing, np.ndarray):
        return sha256(thing.tobytes()).hexdigest()
    if callable(thing):
        return getattr(thing, "__name__", type(thing).__name__)
    return getattr(thing, "__dict__", None) or str(thing)


def _open(folder: Path, identity: dict[str, Any]) -> list[Row]:
    file = folder / "compare.json"
    if not file.exists() and any(path.name != ".lock" for path in folder.iterdir()):
        raise InputError(f"{folder} is not empty, and holds no comparison; choose another folder")
    stored: dict[str, Any] = read_json(file) if file.exists() else {"format": FORMAT}
    if stored.get("format") != FORMAT:
        raise InputError(
            f"{folder} has format {stored.get('format')!r}, and this Skerry reads {FORMAT}; upgrade Skerry"
        )
    for kind, entries in identity.items():
        for name, entry in entries.items():
            if stored.setdefault(kind, {}).setdefault(name, entry) != entry:
                raise InputError(
                    f"{folder} holds runs with another {kind} for {name!r}; choose another folder"
                )
    write_json(file, stored)
    return Comparison.load(folder).rows if (folder / "runs.parquet").exists() else []
