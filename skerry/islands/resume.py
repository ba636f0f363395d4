"""Goes on with a stored run."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from skerry.errors import InputError
from skerry.formats.text import FilePath
from skerry.islands import launch
from skerry.islands.archipelago import Archipelago
from skerry.islands.checkpoints import Snapshot, read_snapshot
from skerry.islands.clock import Clock
from skerry.islands.hosts.choice import choose_host
from skerry.islands.ledger import Ledger, Tally
from skerry.islands.progress import Callback
from skerry.islands.session import Session, see_through
from skerry.islands.settings import DEFAULT_SECONDS, Settings
from skerry.islands.storing import StoredCode
from skerry.options import build
from skerry.problems.base import Candidate, FalseClaimError, Problem
from skerry.results.folder import RunFolder, load, read_description
from skerry.results.result import Result


def resume(
    path: FilePath,
    *,
    seconds: float | None = None,
    evaluations: int | None = None,
    target: float | None = None,
    stall: float | None = None,
    workers: int | None = None,
    backend: str | None = None,
    address: str | None = None,
    problem: Problem | None = None,
    callback: Callback | None = None,
) -> Result:
    """Goes on with a stored run, for `seconds` or `evaluations` more, or else for the rest of its budget.

    Unlike `load`, this trusts the folder: it unpickles what is there. docs/resuming.md has the details.
    """
    options = {name: value for name, value in locals().items() if name not in ("path", "problem", "callback")}
    return see_through(reopen(path, problem, options, Clock()), callback)


@contextmanager
def reopen(
    path: FilePath, problem: Problem | None, options: dict[str, Any], clock: Clock
) -> Iterator[Session]:
    given = {name: value for name, value in options.items() if value is not None}
    asked = build(Settings, given, "option")
    description = read_description(path)
    with RunFolder.reopen(Path(path).expanduser(), description) as folder:
        stored, code = load(path), StoredCode(folder.path)
        problem = problem or code.problem()
        if not isinstance(problem, Problem) or problem.name != stored.problem:
            raise InputError(f"{path} is a run of {stored.problem!r}, and the problem given is not")
        settings = _settings(code.options(description["settings"]), stored, asked, given)
        host = choose_host(problem, settings)
        named = launch.check_islands(problem, settings, host)

        clock.advance(stored.seconds)
        ledger = Ledger(problem, folder, clock, stored.seed)
        ledger.inherit(stored, _stored_best(problem, stored))
        snapshot = read_snapshot(ledger)
        if snapshot and settings.deterministic and _is_exact(snapshot):
            ledger.rewind(snapshot.tally, snapshot.rows)
        elif settings.deterministic and not (folder.path / "elites.parquet").exists():
            ledger.rewind(
                _beginning(ledger, stored),
                dict.fromkeys(folder.tables, 0) | {"improvements": _starts(stored)},
            )
        folder.describe({"settings": description["settings"] | _budget(settings)})
        how = (
            "from its checkpoint"
            if snapshot
            else "from its elites, as there is no checkpoint, or none that this release can use"
        )
        ledger.note("resumed", how if snapshot or ledger.evaluations else "from its beginning")
        found = (
            partial(_continued, snapshot, ledger, settings)
            if snapshot
            else partial(_refounded, ledger, settings)
        )
        yield Session(host, ledger, settings, named, found)


def _settings(options: dict[str, Any], stored: Result, asked: Settings, given: dict[str, Any]) -> Settings:
    """Limits are totals over the whole run. Those that are used up fall away."""
    settings = build(Settings, options | {"out": stored.run}, "option")
    seconds = settings.seconds if (settings.seconds or 0) > stored.seconds and not asked.evaluations else None
    evaluations = settings.evaluations if (settings.evaluations or 0) > stored.evaluations else None
    if stored.stop in ("seconds", "evaluations"):
        seconds = None
    seconds = stored.seconds + asked.seconds if asked.seconds else seconds
    evaluations = stored.evaluations + asked.evaluations if asked.evaluations else evaluations
    stall = asked.stall or (
        None if stored.stop == "stall" and (asked.seconds or asked.evaluations) else settings.stall
    )
    if not (seconds or evaluations or stall):
        seconds = stored.seconds + DEFAULT_SECONDS
    target = given.get("target", None if stored.stop == "target" else settings.target)
    settings = replace(settings, seconds=seconds, evaluations=evaluations, stall=stall, target=target)
    if asked.address and asked.backend not in (None, "ray"):
        raise InputError(f"address needs the ray backend, not {asked.backend}")
    if asked.backend or asked.address:
        return replace(settings, backend=asked.backend, address=asked.address, workers=asked.workers)
    return replace(settings, workers=asked.workers or settings.workers)


def _budget(settings: Settings) -> dict[str, Any]:
    names = "seconds", "evaluations", "stall", "target", "backend", "address", "workers"
    return {name: getattr(settings, name) for name in names}


def _stored_best(problem: Problem, stored: Result) -> Candidate | None:
    """solution.json is written before the tables, and may be ahead of them."""
    candidates = [
        Candidate(row["solution"], row["value"], row["violation"])
        for row in stored.improvements[-1:].to_pylist()
    ]
    tabled = any(known.value == stored.value and not known.violation for known in candidates)
    if (
        stored.solution is not None
        and stored.value is not None
        and stored.status != "infeasible"
        and not tabled
    ):
        candidates.append(Candidate(problem.encode(stored.solution), stored.value))
    try:
        return min(map(problem.verify, candidates), key=problem.rank, default=None)
    except FalseClaimError as error:
        raise InputError(f"{stored.run}: the stored answer does not fit the problem: {error}") from None


def _is_exact(snapshot: Snapshot) -> bool:
    """Whether every island that has searched has left its state."""
    islands = snapshot.islands
    return all(
        not progress.turns or number in islands.roster.checkpoints or number in islands.teams
        for number, progress in enumerate(snapshot.tally.islands)
    )


def _starts(stored: Result) -> int:
    return int(stored.improvements["algorithm"][:1].to_pylist() == ["start"])


def _beginning(ledger: Ledger, stored: Result) -> Tally:
    starts = (
        Candidate(row["solution"], row["value"]) for row in stored.improvements[: _starts(stored)].to_pylist()
    )
    return replace(
        ledger.tally(), best=next(starts, None), bound=None, evaluations=0, failures={}, islands=[]
    )


def _continued(snapshot: Snapshot, ledger: Ledger, settings: Settings, workers: int) -> Archipelago:
    islands = snapshot.islands
    left = settings.evaluations and settings.evaluations - ledger.evaluations
    reserved = sum(order.evaluations for order in islands.orders.values())
    if not settings.deterministic or reserved > (left or reserved):
        for island in list(islands.orders):
            islands.cancel(island)
    islands.schedule.resume(left)
    for island in islands.roster.pardon():  # what killed it may have been the old machine
        islands.reopen(island)
    if not ledger.islands:
        ledger.islands = [replace(progress, finished=False) for progress in snapshot.tally.islands]
    islands.grow(settings, workers)
    if not settings.deterministic:  # checkpoints may be older than the elites
        shared = [ledger.best] if ledger.best and settings.migration.topology != "none" else []
        for island in range(len(islands.roster.blueprints)):
            islands.router.remind(island, [*islands.roster.elites.get(island, []), *shared])
    return islands


def _refounded(ledger: Ledger, settings: Settings, workers: int) -> Archipelago:
    islands = Archipelago.found(ledger.problem, settings, workers, ledger.evaluations)
    if ledger.evaluations:
        for island, elites in ledger.folder.read_elites().items():
            try:
                islands.router.remind(
                    island % len(islands.roster.blueprints), map(ledger.problem.verify, elites)
                )
            except FalseClaimError as error:
                raise InputError(
                    f"{ledger.folder.path}: a stored elite does not fit the problem: {error}"
                ) from None
    if ledger.best is not None:
        islands.router.broadcast(ledger.best)
    return islands
