"""Any number of virtual workers on one core, to show what that many would give.

Turns run one after another while the run's clock stands still, and each report is held back until it would
have arrived. The clock goes on while the coordinator works, so that can be the bottleneck, as on a cluster.
"""

import heapq
from collections import deque
from collections.abc import Sequence
from functools import partial
from importlib import import_module

from skerry.algorithms.base import Algorithm
from skerry.algorithms.kernels import warm_up
from skerry.hosts.inline import InlineHost
from skerry.islands.clock import Clock
from skerry.islands.host import Event, InitialState
from skerry.islands.messages import Order, Report
from skerry.islands.spec import IslandSpec
from skerry.problems.base import Problem

LATENCY = 0.001  # seconds for a message, each way


class SimulatedHost(InlineHost):
    name = "simulated"

    def __init__(self, problem: Problem, workers: int, clock: Clock) -> None:
        super().__init__(problem, workers)
        self._clock = clock
        self._sent: deque[tuple[float, Order]] = deque()
        self._reports: list[tuple[float, int, Report]] = []  # a heap: when it arrives, and its island
        self._begun: set[int] = set()
        self._first_turns: dict[IslandSpec, float] = {}  # seconds

    def start(self, islands: Sequence[InitialState], algorithms: Sequence[type[Algorithm]]) -> None:
        super().start(islands, algorithms)
        self._steps.insert(-1, partial(_load, algorithms))

    def submit(self, order: Order) -> None:
        self._sent.append((self._clock.now(), order))

    def receive(self, timeout: float) -> Event | None:
        if self._steps:
            self._clock.pause()  # until the host is ready, as the start of workers is not simulated
            return super().receive(timeout)
        if self._sent:  # one at a time, so that the coordinator can still notice an interrupt
            self._take_turn(*self._sent.popleft())
            return None
        wait = self._reports[0][0] - self._clock.now()
        self._clock.advance(min(max(wait, 0), timeout))
        return heapq.heappop(self._reports)[2] if wait <= timeout else None

    def _take_turn(self, sent_at: float, order: Order) -> None:
        self._clock.pause()
        island = self._islands[order.island]
        report = island.take_turn(order)
        self._clock.resume()
        if order.island not in self._begun:
            # Here only the first builds the problem's tables, which every real worker builds for itself.
            self._begun.add(order.island)
            report.duration = max(report.duration, self._first_turns.setdefault(island.spec, report.duration))
        heapq.heappush(self._reports, (sent_at + report.duration + 2 * LATENCY, order.island, report))


def _load(algorithms: Sequence[type[Algorithm]]) -> None:
    """What a process loads once. Else its first run would pay, and a comparison would favour the later."""
    for algorithm in algorithms:
        warm_up.load(algorithm)
    if any(algorithm.has_kernels for algorithm in algorithms):
        import_module("scipy.spatial")  # for the neighbours of large problems
