"""Begins a search in the caller's process, and moves its islands to a remote host's workers once they are up.

Only Skerry's own code runs so. Each turn has a thread, so that the run ends on time even if a turn does not.
"""

from collections.abc import Sequence
from contextlib import suppress
from math import inf
from queue import Empty, SimpleQueue
from threading import Thread
from threading import enumerate as all_threads
from time import monotonic

from skerry import pickling
from skerry.algorithms.base import Algorithm
from skerry.hosts.remote import RemoteHost
from skerry.hosts.workers.worker import Setup
from skerry.islands.host import Compiling, Connected, ConnectionFault, Event, Host, InitialState, Ready
from skerry.islands.messages import Order, Report

_ALONE = 0.2  # seconds before any worker is started, which would slow a search that is about to end
_GLANCE = 0.01  # seconds for which it waits on one side, while the other may have news
_THREAD = "skerry-turn"


class HeadStartHost(Host):
    restarts_islands = True

    def __init__(self, remote: RemoteHost) -> None:
        super().__init__(remote.problem, remote.workers)
        self._remote, self.name = remote, remote.name
        self._events: SimpleQueue[Event] = SimpleQueue()
        self._here: dict[int, InitialState] = {}
        self._under_way: int | None = None  # the island whose turn runs here
        self._setup: Setup | None = None  # until it is sent
        self._packed: list[bytes] = []
        self._alone_until = inf
        self._opened = self._connected = self._compiling = self._ready = False

    def open(self, islands: int | None) -> None:
        if workers := self.workers or self._remote.provisional_workers:
            self._events.put(Connected(workers))
        else:
            self._alone_until = 0

    def start(self, islands: Sequence[InitialState], algorithms: Sequence[type[Algorithm]]) -> None:
        # Packed now, since a turn may change what it would pack.
        self._setup, self._packed = self._remote.setup(algorithms), [*map(self._remote.packed, islands)]
        if self._remote.is_warm(algorithms, len(islands)):
            self._alone_until = 0
        else:
            self._here, self._alone_until = dict(enumerate(islands)), monotonic() + _ALONE
            self._events.put(Ready(workers_due=self._remote.start_seconds))

    def add(self, island: InitialState) -> None:
        self._here[len(self._packed)] = island
        self._packed.append(self._remote.packed(island))
        if not self._setup:
            self._remote.add(self._packed[-1])

    def submit(self, order: Order) -> None:
        if not self._ready:
            self._under_way = order.island
            Thread(target=self._take_turn, args=[order], name=_THREAD, daemon=False).start()
            return
        if order.island in self._here:
            self._remote.load(order.island, self._remote.packed(self._here.pop(order.island)))
        self._remote.submit(order)

    def receive(self, timeout: float) -> Event | None:
        if self._compiling or (self._under_way is None and self._events.empty()):
            return self._from_remote(timeout)
        glance = min(timeout, _GLANCE)
        if self._ready:
            return self._from_here(0) or self._from_remote(glance)
        return self._from_remote(0) or self._from_here(glance)

    def abandon(self, island: int, reason: str) -> None:
        if island != self._under_way:  # nothing can end a thread
            self._remote.abandon(island, reason)

    def close(self) -> None:
        if self._opened:
            self._remote.close()

    def require_portable(self, meaning: str, thing: object) -> None:
        self._remote.require_portable(meaning, thing)

    def connection_fault(self) -> ConnectionFault | None:
        return self._remote.connection_fault()

    def _take_turn(self, order: Order) -> None:
        try:
            if isinstance(island := self._here[order.island], bytes):
                self._here[order.island] = island = pickling.unpack(island, self.problem)
            self._events.put(island.take_turn(order))
        except Exception as error:
            self._events.put(Report(order.island, error=str(error)))

    def _from_here(self, timeout: float) -> Event | None:
        with suppress(Empty):
            if isinstance(event := self._events.get(timeout=timeout), Report):
                self._under_way = None
            return event
        return None

    def _from_remote(self, timeout: float) -> Event | None:
        if monotonic() < self._alone_until:
            return None
        if not self._opened:
            self._opened = True
            self._remote.open(len(self._packed) or None)
        if self._connected and self._setup:  # not sooner, so that it has the islands that a cluster has added
            self._remote.send(self._setup, self._packed.copy())
            self._setup = None
        match event := self._remote.receive(timeout):
            case Connected():
                self._connected = True
                return None if self.workers else event
            case Compiling():
                self._compiling = True
            case Ready():
                self._compiling, self._ready = False, True
        return event


def turn_is_under_way() -> bool:
    """One that its run has left behind. Python would wait for it before exiting."""
    return any(thread.name == _THREAD for thread in all_threads())
