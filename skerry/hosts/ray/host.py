"""What the two Ray hosts share, without importing Ray."""

import sys
from abc import abstractmethod
from pathlib import Path
from typing import Any, NamedTuple

from skerry import pickling
from skerry.errors import RunError
from skerry.hosts.remote import RemoteHost
from skerry.hosts.transport import modules
from skerry.hosts.workers.worker import Setup
from skerry.islands.host import Event, InitialState
from skerry.islands.messages import Order


class ActorSetup(NamedTuple):
    """All that the actors need. Packed, so that nothing is imported before an actor has been checked."""

    make_worker: bytes
    paths: list[str]
    worker: tuple[Any, ...]  # a `Setup`
    islands: list[bytes]


class ClusterHost(RemoteHost):
    name = "ray"

    def receive(self, timeout: float) -> Event | None:
        event = self._next_event(timeout)
        if isinstance(event, RunError):
            raise event
        return event

    def send(self, setup: Setup, islands: list[bytes]) -> None:
        paths = [str(Path(path).absolute()) for path in sys.path]
        setup = setup._replace(sources={} if self.built_in else modules.collect())
        self._call("start", ActorSetup(pickling.pack(self.make_worker), paths, tuple(setup), islands))

    def load(self, island: int, state: bytes) -> None:
        self._call("load", island, state)

    def add(self, island: InitialState) -> None:
        self._call("add", self.packed(island))

    def submit(self, order: Order) -> None:
        self._call("submit", order)

    def abandon(self, island: int, reason: str) -> None:
        self._call("abandon", island, reason)

    @abstractmethod
    def _next_event(self, timeout: float) -> Event | RunError | None: ...

    @abstractmethod
    def _call(self, method: str, *arguments: object) -> None:
        """Of `actors.Actors`, wherever that lives."""
