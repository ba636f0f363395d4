"""Which host a run gets."""

import sys

from skerry.hosts.head_start import HeadStartHost
from skerry.hosts.inline import InlineHost
from skerry.hosts.local.host import ProcessHost
from skerry.hosts.ray.relay import RelayHost
from skerry.hosts.remote import RemoteHost
from skerry.hosts.simulated import SimulatedHost
from skerry.hosts.workers.child import cores
from skerry.islands.clock import Clock
from skerry.islands.host import Host
from skerry.problems.base import Problem

_LARGE = 20_000  # places or items; beyond them a first turn takes seconds, and nothing could end it


def choose_host(
    problem: Problem,
    backend: str | None,
    address: str | None,
    workers: int | None,
    clock: Clock,
    built_in: bool = False,
) -> Host:
    """With `built_in`, which says that the run holds no code of the user's, it gets a head start."""
    if backend == "inline":
        return InlineHost(problem)
    if backend == "simulated":
        return SimulatedHost(problem, workers or cores(), clock)
    remote = _remote_host(problem, backend, address, workers, built_in)
    return HeadStartHost(remote) if built_in and len(getattr(problem, "ids", ())) <= _LARGE else remote


def _remote_host(
    problem: Problem, backend: str | None, address: str | None, workers: int | None, built_in: bool
) -> RemoteHost:
    # To Ray, "local" means starting a new one, which must be done privately.
    if address not in (None, "auto", "local"):
        return RelayHost(problem, workers, built_in, address)
    if backend != "processes" and address != "local" and _ray_is_initialised():
        from skerry.hosts.ray.attached import AttachedRayHost

        return AttachedRayHost(problem, workers, built_in)
    if address == "auto":
        return RelayHost(problem, workers, built_in, "auto")
    if backend == "ray" or address:
        return RelayHost(problem, workers or cores(), built_in, None)
    return ProcessHost(problem, workers or cores(), built_in)


def _ray_is_initialised() -> bool:
    return "ray" in sys.modules and bool(sys.modules["ray"].is_initialized())
