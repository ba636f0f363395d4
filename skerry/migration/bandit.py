"""Which islands have earned their turns, and which have stalled.

A turn earns credit by improving the run's best value or its bound, by however little, so no scale comes in.
Credit fades with every later gain by any island, and with the island's own turns that gain nothing.
"""

from dataclasses import dataclass
from typing import NamedTuple

_FADING = 0.75  # at each gain
_WANING = 0.9  # at each of its own turns without one
_PATIENCE = 30  # turns without a change in an island's own best, and no fewer than it has had before them


class Outcome(NamedTuple):
    gained: bool  # for the run
    moved: bool  # the island's own best
    seconds: float
    checking: float = 0.0  # seconds that its report took the coordinator
    evaluations: int = 0


@dataclass
class Arm:
    """One island, as the bandit sees it."""

    floor: float
    """Its weight with no credit. A gain is worth 1."""
    renewable: bool = True
    credit: float = 0.0
    credited_at: int = 0  # the run's count of gains, so that fading costs nothing for each island
    age: int = 0
    idle: int = 0


class Bandit:
    def __init__(self, arms: list[Arm], adaptive: bool = True) -> None:
        self.arms, self._adaptive = arms, adaptive
        self._gains = 0
        self._favourite = max(range(len(arms)), key=lambda island: arms[island].floor)
        self._highest_floor = arms[self._favourite].floor

    def weight(self, island: int) -> float:
        return self.arms[island].floor + self._credit(island) if self._adaptive else 1.0

    def share(self, island: int) -> float:
        """Its weight beside that of the island that gained last, or of the most trusted: at most 1."""
        return min(1.0, self.weight(island) / max(self.weight(self._favourite), self._highest_floor))

    def learn(self, island: int, outcome: Outcome) -> None:
        arm = self.arms[island]
        if outcome.gained:
            self._gains, self._favourite = self._gains + 1, island
        arm.credit = self._credit(island) + 1 if outcome.gained else self._credit(island) * _WANING
        arm.credited_at, arm.age = self._gains, arm.age + 1
        arm.idle = 0 if outcome.moved else arm.idle + 1

    def renews(self, island: int) -> bool:
        """Whether it is to begin afresh now. One alone never is: it has nobody to take over its gains."""
        arm = self.arms[island]
        stalled = arm.idle >= max(_PATIENCE, arm.age - arm.idle)
        if renewed := self._adaptive and arm.renewable and stalled and len(self.arms) > 1:
            arm.age = arm.idle = 0
        return renewed

    def _credit(self, island: int) -> float:
        arm = self.arms[island]
        return float(arm.credit * _FADING ** (self._gains - arm.credited_at))
