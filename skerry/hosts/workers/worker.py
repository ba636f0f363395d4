"""The far side of a remote host: a process that holds the problem and one island at a time."""

import sys
import traceback
from multiprocessing.connection import Connection

from threadpoolctl import threadpool_limits

from skerry import pickling
from skerry.algorithms.kernels import warm_up
from skerry.hosts.transport import modules, split_pickle
from skerry.islands.island import LiveIsland
from skerry.islands.messages import Order, Report
from skerry.problems.journal import Journal


class RemoteError(Exception):
    """Carries a worker's traceback as text."""


class Worker:
    island: LiveIsland

    def __init__(self, journal: Journal | None = None) -> None:
        self._journal = journal

    def open(self, problem: split_pickle.SplitPickle, algorithms: bytes, sources: modules.Sources) -> bool:
        """Returns whether there is something to compile."""
        modules.install(sources)
        self.problem, self.algorithms = split_pickle.join(*problem), pickling.unpack(algorithms)
        threadpool_limits(1)
        return bool(warm_up.uncompiled(self.algorithms))

    def compile(self) -> None:
        warm_up.compile_all(self.algorithms)

    def load(self, island: bytes) -> None:
        self.island = pickling.unpack(island, self.problem)

    def turn(self, order: Order) -> Report:
        report = self.island.take_turn(order, self._journal)
        sys.stdout.flush()  # workers end by being killed, which would lose what users' code has printed
        return report


def serve(worker: Worker, connection: Connection) -> None:
    while True:
        method, *arguments = connection.recv()
        try:
            connection.send(getattr(worker, method)(*arguments))
        except Exception:
            connection.send(RemoteError(traceback.format_exc().rstrip()))
