"""Islands in the caller's own process, one turn at a time: nothing travels, and a debugger sees it all."""

from collections import deque
from collections.abc import Callable, Sequence

from skerry import pickling
from skerry.algorithms.base import Algorithm
from skerry.algorithms.kernels import warm_up
from skerry.hosts.workers.guard import refuse_timeout
from skerry.islands.host import Compiling, Connected, Event, Host, InitialState, Ready
from skerry.islands.island import LiveIsland
from skerry.islands.messages import Order
from skerry.problems.base import Problem


class InlineHost(Host):
    name = "inline"

    def __init__(self, problem: Problem, workers: int = 1) -> None:
        super().__init__(problem, workers)
        refuse_timeout(problem, f"the {self.name} backend")
        self._islands: list[LiveIsland] = []
        self._steps: deque[Callable[[], Event | None]] = deque([lambda: Connected(workers)])

    def open(self, islands: int | None) -> None:
        """There is no worker to start."""

    def receive(self, timeout: float) -> Event | None:
        return self._steps.popleft()()

    def start(self, islands: Sequence[InitialState], algorithms: Sequence[type[Algorithm]]) -> None:
        for island in islands:
            self.add(island)
        if cold := warm_up.uncompiled(algorithms):
            self._steps += [Compiling, lambda: warm_up.compile_all(cold)]
        self._steps.append(Ready)

    def add(self, island: InitialState) -> None:
        self._islands.append(pickling.unpack(island, self.problem) if isinstance(island, bytes) else island)

    def abandon(self, island: int, reason: str) -> None:
        """A turn is never under way while the coordinator has the word."""

    def submit(self, order: Order) -> None:
        self._steps.append(lambda: self._islands[order.island].take_turn(order))

    def close(self) -> None:
        self._steps.clear()

    def require_portable(self, meaning: str, thing: object) -> None:
        """Nothing travels."""
