"""A worker that survives its users' functions.

Turns run in a forked child. When a call crashes or hangs, a new child takes the island as it was before the
turn, and the journal brings it back to that call without repeating any other.
"""

import math
import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from time import monotonic
from typing import Any

from skerry import pickling
from skerry.algorithms.kernels import warm_up
from skerry.errors import InputError
from skerry.hosts.transport import modules, split_pickle
from skerry.hosts.workers import fork
from skerry.hosts.workers.worker import RemoteError, Worker, serve
from skerry.islands.messages import CHECKPOINT_EVERY, Checkpoint, Order, Report
from skerry.problems.base import Problem
from skerry.problems.journal import Journal, Outcome

_POLL = 0.02  # seconds


def worker_for(problem: Problem) -> Callable[[], Worker]:
    if (black_box := problem.as_black_box()) and fork.AVAILABLE:
        return partial(GuardedWorker, black_box.evaluation_timeout)
    refuse_timeout(problem, "this operating system")
    return Worker


def refuse_timeout(problem: Problem, place: str) -> None:
    if (black_box := problem.as_black_box()) and black_box.evaluation_timeout:
        raise InputError(f"evaluation_timeout needs a forked process to end, and {place} has none")


class _LostError(Exception):
    def __init__(self, outcome: Outcome) -> None:
        super().__init__("its process died outside any call of the objective")
        self.outcome = outcome


class GuardedWorker(Worker):
    _journal: Journal
    _sent_at = -math.inf

    def __init__(self, timeout: float | None) -> None:
        self._timeout, self._journal = timeout, Journal()

    def open(self, problem: split_pickle.SplitPickle, algorithms: bytes, sources: modules.Sources) -> bool:
        # Only the child unpacks the problem: what users' modules start on import may not survive a fork.
        modules.install(sources)
        packed, buffers = problem
        self.algorithms = pickling.unpack(algorithms)
        self._setup = (packed, [*map(bytes, buffers)]), algorithms, modules.Sources()
        cold = bool(warm_up.uncompiled(self.algorithms))
        self._start_child()
        return cold

    def load(self, island: bytes) -> None:
        self._checkpoint = island
        self._ask("load", island)

    def turn(self, order: Order) -> Report:
        started, wanted = monotonic(), order.checkpoint
        attempt = order = replace(order, checkpoint=Checkpoint.REQUIRED)
        while (report := self._try(attempt)) is None:
            seconds = order.seconds - (monotonic() - started)
            attempt = replace(order, seconds=seconds, replayed=self._journal.finished)
        self._journal.clear()
        if report.state:
            self._checkpoint = report.state
            if wanted >= Checkpoint.ALWAYS or monotonic() - self._sent_at >= CHECKPOINT_EVERY:
                self._sent_at = monotonic()
            else:
                report.state = None
        if attempt.replayed:
            report.duration = report.searching = monotonic() - started
        return report

    def _try(self, order: Order) -> Report | None:
        try:
            report: Report = self._ask("turn", order)
        except _LostError as lost:
            self._child.kill()
            if lost.outcome == Outcome.CRASH and self._journal.waiting_on is None:
                os._exit(1)  # the island is lost, and restarts like any other
            self._journal.abandon(lost.outcome)
            self._start_child()
            self.load(self._checkpoint)
            return None
        return report

    def _start_child(self) -> None:
        self._child = fork.Fork(partial(serve, Worker(self._journal)))
        self._ask("open", *self._setup)

    def _ask(self, *request: object) -> Any:
        try:
            self._child.connection.send(request)
            self._watch()
            reply = self._child.connection.recv()
        except (EOFError, OSError):
            raise _LostError(Outcome.CRASH) from None
        if isinstance(reply, RemoteError):
            raise reply
        return reply

    def _watch(self) -> None:
        call, since = None, 0.0
        while not self._child.connection.poll(_POLL):
            if self._child.has_ended():
                raise _LostError(Outcome.CRASH)
            if self._journal.waiting_on != call:
                call, since = self._journal.waiting_on, monotonic()
            elif call is not None and self._timeout and monotonic() - since >= self._timeout:
                raise _LostError(Outcome.TIMEOUT)
