"""Which node each island lives on."""

from collections.abc import Iterator
from dataclasses import dataclass, field


@dataclass(eq=False)
class Node:
    id: str
    address: str
    cpus: int  # that were free when it was first seen
    islands: set[int] = field(default_factory=set)
    reserving: set[int] = field(default_factory=set)  # those of them that hold a CPU each
    doubted_for: int | None = None  # seconds since it lost an island, until it answers
    lost: bool = False

    @property
    def load(self) -> float:
        """With one more island. Among empty nodes the largest comes first."""
        return (len(self.islands) + 0.5) / self.cpus


class Placement:
    def __init__(self) -> None:
        self.nodes: dict[str, Node] = {}

    @property
    def cpus(self) -> int:
        return sum(node.cpus for node in self.nodes.values() if not node.lost)

    def place(self, island: int) -> Node | None:
        """Islands beyond a node's CPUs reserve none: they take turns with those that do."""
        living = (node for node in self.nodes.values() if not node.lost)
        node = min(living, key=lambda node: (node.doubted_for is not None, node.load), default=None)
        if node is not None:
            node.islands.add(island)
            if len(node.reserving) < node.cpus:
                node.reserving.add(island)
        return node

    def remove(self, island: int, node: Node) -> None:
        node.islands.discard(island)
        node.reserving.discard(island)

    def should_leave(self, node: Node) -> bool:
        """Whether it is crowded, and another would be less so with one of its islands."""
        without_one = node.load - 1 / node.cpus
        return len(node.islands) > node.cpus and any(other.load < without_one for other in self._sound())

    def _sound(self) -> Iterator[Node]:
        return (node for node in self.nodes.values() if not node.lost and node.doubted_for is None)
