"""How often the coordinator turns to a chore for which workers may have to wait."""

from collections.abc import Iterator
from contextlib import contextmanager

from skerry.islands.clock import Clock


class Pace:
    """At most once in `every` seconds, and for no more than that `share` of the time."""

    def __init__(self, clock: Clock, every: float, share: float) -> None:
        self._clock, self._every, self._share = clock, every, share
        self.restart()

    @property
    def due(self) -> bool:
        return self._clock.now() >= self._due_at

    def restart(self) -> None:
        self._due_at = self._clock.now() + self._every

    @contextmanager
    def timing(self) -> Iterator[None]:
        began = self._clock.now()
        yield
        self._due_at = began + max(self._every, (self._clock.now() - began) / self._share)
