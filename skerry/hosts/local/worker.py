"""One worker process, seen from the driver. A thread talks to each, so that a stuck one holds up nobody."""

from collections.abc import Callable
from functools import partial
from multiprocessing.connection import Connection
from queue import SimpleQueue
from threading import Thread
from typing import Any

from skerry.algorithms.catalogue import catalogue
from skerry.hosts.workers.child import Child
from skerry.hosts.workers.worker import RemoteError, Worker, serve
from skerry.problems.families import FAMILIES

_STOPPED_LOOKS = 5  # for which a worker may be suspended


class LocalWorker:
    def __init__(self, family: str, make_worker: Callable[[], Worker]) -> None:
        self._child = Child(partial(_serve, family, make_worker))
        self.opened = self.busy = False
        self.island: int | None = None
        self.killed_because: str | None = None
        self._stopped_looks = 0
        self._jobs: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        Thread(target=self._work, daemon=True).start()

    def do(self, job: Callable[[], None]) -> None:
        """On its own thread, where `open` and `ask` may wait."""
        self._jobs.put(job)

    def open(self, setup: tuple[object, ...]) -> bool:
        """Returns whether there is something to compile."""
        self._child.receive()  # its greeting
        self.opened = True
        return bool(self.ask("open", *setup))

    def ask(self, *request: object) -> Any:
        self._child.send(request)
        if isinstance(reply := self._child.receive(), RemoteError):
            raise reply
        return reply

    def kill_if_suspended(self) -> None:
        self._stopped_looks = self._stopped_looks + 1 if self._child.is_stopped() else 0
        if self._stopped_looks == _STOPPED_LOOKS:
            self.killed_because = "its process was suspended"
            self._child.kill()

    def close(self, reason: str | None = None) -> None:
        self.killed_because = reason
        self._child.kill()
        self._jobs.put(None)

    def _work(self) -> None:
        while job := self._jobs.get():
            job()
        self._child.connection.close()


def _serve(family: str, make_worker: Callable[[], Worker], connection: Connection) -> None:
    if family in FAMILIES:
        catalogue(family)  # imports its algorithms now, while the coordinator is still preparing
    connection.send("listening")
    serve(make_worker(), connection)
