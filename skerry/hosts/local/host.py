"""Islands in local worker processes.

A worker holds one island. With more islands than workers each turn ends with a checkpoint, so any island can
run on whichever worker falls free.
"""

import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from queue import Empty, SimpleQueue
from threading import Thread
from time import monotonic
from typing import Any

from skerry import pickling
from skerry.algorithms.base import Algorithm
from skerry.errors import RunError
from skerry.hosts.local.worker import LocalWorker
from skerry.hosts.remote import RemoteHost
from skerry.hosts.transport import modules, split_pickle
from skerry.hosts.transport.shared_arrays import SharedBuffers
from skerry.hosts.workers.child import ChildDiedError
from skerry.hosts.workers.worker import RemoteError
from skerry.islands.host import Compiling, Connected, Event, InitialState, Lost, Ready
from skerry.islands.messages import Checkpoint, Order, Report
from skerry.problems.base import Problem

_LOOK_EVERY = 1.0  # seconds


class ProcessHost(RemoteHost):
    name = "processes"

    def __init__(self, problem: Problem, workers: int) -> None:
        super().__init__(problem, workers)
        self._processes: list[LocalWorker] = []
        self._shared: SharedBuffers | None = None
        self._events: SimpleQueue[Event | RunError] = SimpleQueue()
        self._events.put(Connected(workers))
        self._looked_at = monotonic()

    def open(self, islands: int | None) -> None:
        for _ in range(min(self.workers or 1, islands or sys.maxsize)):
            self._new_worker()

    def start(self, islands: Sequence[InitialState], algorithms: Sequence[type[Algorithm]]) -> None:
        self._checkpoints = [*map(self.packed, islands)]
        packed, buffers = split_pickle.split(self.problem)
        try:
            self._shared = SharedBuffers(buffers) if buffers else None
        except OSError:  # no room for the file, so each worker gets a copy
            self._shared = None
        self._setup = (packed, self._shared or buffers), pickling.pack(algorithms), modules.installed()
        Thread(target=self._warm, args=(list(self._processes),), daemon=True).start()

    def add(self, island: InitialState) -> None:
        self._checkpoints.append(self.packed(island))

    def receive(self, timeout: float) -> Event | None:
        if monotonic() - self._looked_at >= _LOOK_EVERY:
            self._looked_at = monotonic()
            for worker in self._processes:
                worker.kill_if_suspended()
        try:
            event = self._events.get(timeout=timeout)
        except Empty:
            return None
        if isinstance(event, RunError):
            raise event
        if isinstance(event, Report | Lost):
            worker = self._worker_of(event.island)
            worker.busy = False
            if isinstance(event, Lost) or worker.killed_because:
                self._processes.remove(worker)
                worker.close()
            if isinstance(event, Report) and event.state:
                self._checkpoints[event.island] = event.state
        return event

    def submit(self, order: Order) -> None:
        free = [worker for worker in self._processes if not worker.busy] or [self._new_worker()]
        # Its own worker if it has one, else an empty one.
        worker = min(free, key=lambda worker: (worker.island != order.island, worker.island is not None))
        crowded = len(self._checkpoints) > (self.workers or 1)
        if not crowded and worker.island not in (None, order.island):
            worker = self._new_worker()
        arriving = None if worker.island == order.island else self._checkpoints[order.island]
        worker.island, worker.busy = order.island, True
        order = replace(order, checkpoint=Checkpoint.REQUIRED) if crowded else order
        worker.do(partial(self._turn, worker, order, arriving))

    def abandon(self, island: int, reason: str) -> None:
        self._worker_of(island).close(reason)

    def close(self) -> None:
        while self._processes:
            self._processes.pop().close()
        if self._shared:
            self._shared.close()

    def _new_worker(self) -> LocalWorker:
        self._processes.append(LocalWorker(self.problem.name, self.make_worker))
        return self._processes[-1]

    def _worker_of(self, island: int) -> LocalWorker:
        return next(worker for worker in self._processes if worker.island == island)

    def _warm(self, workers: list[LocalWorker]) -> None:
        """A worker that dies now is replaced in its first turn, like any other."""
        answers: SimpleQueue[tuple[LocalWorker, bool]] = SimpleQueue()
        for worker in workers:
            worker.do(lambda worker=worker: answers.put((worker, self._try(worker.open, self._setup))))  # type: ignore[misc]
        if cold := [worker for worker, is_cold in (answers.get() for _ in workers) if is_cold]:
            self._events.put(Compiling())
            self._try(cold[0].ask, "compile")
        self._events.put(Ready())

    def _try(self, call: Callable[[Any], Any], argument: object) -> bool:
        try:
            return bool(call(argument))
        except RemoteError as error:
            self._events.put(RunError(f"a worker failed to start: {error}"))
        except ChildDiedError:
            pass
        return False

    def _turn(self, worker: LocalWorker, order: Order, arriving: bytes | None) -> None:
        try:
            if not worker.opened:
                worker.open(self._setup)
            if arriving:
                worker.ask("load", arriving)
            self._events.put(worker.ask("turn", order))
        except ChildDiedError as error:
            self._events.put(Lost(order.island, worker.killed_because or str(error)))
        except Exception as error:
            self._events.put(Report(order.island, error=str(error)))
