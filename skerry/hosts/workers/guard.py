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

from skerry.errors import InputError
from skerry.hosts.workers import fork
from skerry.hosts.workers.child import ChildDiedError
from skerry.hosts.workers.forked import ForkedWorker
from skerry.hosts.workers.worker import Worker
from skerry.islands.messages import CHECKPOINT_EVERY, Checkpoint, Order, Report
from skerry.problems.base import Problem
from skerry.problems.journal import Journal, Outcome


def worker_for(problem: Problem) -> Callable[[], Worker]:
    if (black_box := problem.as_black_box()) and fork.AVAILABLE:
        return partial(GuardedWorker, black_box.evaluation_timeout)
    refuse_timeout(problem, "this operating system")
    return Worker


def refuse_timeout(problem: Problem, place: str) -> None:
    if (black_box := problem.as_black_box()) and black_box.evaluation_timeout:
        raise InputError(f"evaluation_timeout needs a forked process to end, and {place} has none")


class _OverdueError(Exception):
    pass


class GuardedWorker(ForkedWorker):
    _journal: Journal
    _look_every = 0.02
    _sent_at = -math.inf

    def __init__(self, timeout: float | None) -> None:
        self._timeout, self._journal = timeout, Journal()
        self._call: int | None = None  # that the child was last seen to be in
        self._called_at = 0.0

    def load(self, island: bytes) -> None:
        self._checkpoint = island
        super().load(island)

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
        self._call = None
        try:
            return super().turn(order)
        except (ChildDiedError, _OverdueError) as error:
            self._end_child()
            if isinstance(error, ChildDiedError) and self._journal.waiting_on is None:
                os._exit(1)  # the island is lost, and restarts like any other
            self._journal.abandon(Outcome.TIMEOUT if isinstance(error, _OverdueError) else Outcome.CRASH)
        self._start_child()
        self.load(self._checkpoint)
        return None

    def _look_at(self, child: fork.Fork) -> None:
        if self._journal.waiting_on != self._call:
            self._call, self._called_at = self._journal.waiting_on, monotonic()
        elif self._call is not None and self._timeout and monotonic() - self._called_at >= self._timeout:
            raise _OverdueError
