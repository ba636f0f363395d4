"""Uses the Ray that the caller has initialised, and leaves it running."""

from queue import Empty, SimpleQueue

from skerry.errors import RunError
from skerry.hosts.ray.actors import Actors
from skerry.hosts.ray.host import ClusterHost
from skerry.islands.host import Event
from skerry.problems.base import Problem


class AttachedRayHost(ClusterHost):
    start_seconds = 2.0

    def __init__(self, problem: Problem, workers: int | None, built_in: bool) -> None:
        super().__init__(problem, workers, built_in)
        self._events: SimpleQueue[Event | RunError] = SimpleQueue()

    def open(self, islands: int | None) -> None:
        self._actors = Actors(self._events.put, {})
        self._actors.do("connect", self.workers)

    def close(self) -> None:
        self._actors.close()

    def _next_event(self, timeout: float) -> Event | RunError | None:
        try:
            return self._events.get(timeout=timeout)
        except Empty:
            return None

    def _call(self, method: str, *arguments: object) -> None:
        self._actors.do(method, *arguments)
