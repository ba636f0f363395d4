"""Which host a run gets."""

import sys

from skerry.hosts.inline import InlineHost
from skerry.hosts.local.host import ProcessHost
from skerry.hosts.ray.relay import RelayHost
from skerry.hosts.simulated import SimulatedHost
from skerry.islands.clock import Clock
from skerry.islands.host import Host
from skerry.problems.base import Problem


def choose_host(
    problem: Problem, backend: str | None, address: str | None, workers: int | None, clock: Clock
) -> Host:
    if backend == "inline":
        return InlineHost(problem)
    if backend == "simulated":
        return SimulatedHost(problem, workers or _cores(), clock)
    # To Ray, "local" means starting a new one, which must be done privately.
    if address not in (None, "auto", "local"):
        return RelayHost(problem, workers, address)
    if backend != "processes" and address != "local" and _ray_is_initialised():
        from skerry.hosts.ray.attached import AttachedRayHost

        return AttachedRayHost(problem, workers)
    if address == "auto":
        return RelayHost(problem, workers, "auto")
    workers = workers or _cores()
    if backend == "ray" or address:
        return RelayHost(problem, workers, None)
    return ProcessHost(problem, workers)


def _cores() -> int:
    from loky import cpu_count  # heeds affinity and a container's limits

    return int(cpu_count())


def _ray_is_initialised() -> bool:
    return "ray" in sys.modules and bool(sys.modules["ray"].is_initialized())
