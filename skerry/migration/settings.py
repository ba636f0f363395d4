"""The user's choices about migration."""

from dataclasses import dataclass, fields
from typing import Any

from skerry.errors import unknown
from skerry.migration import topologies
from skerry.migration.policies import REPLACEMENTS, SELECTIONS, Replacement, Selection
from skerry.options import Count, check_fields


@dataclass(frozen=True)
class Migration:
    """After every `interval` turns an island sends `migrants` solutions along its edges in `topology`.

    `selection` picks them and `replacement` picks whose places they take; each is a name or a function.
    With no topology given it is a ring, and one migrant goes, unless the islands have their own defaults.
    """

    topology: Any = None
    interval: Count = 1
    migrants: Count | None = None
    selection: Any = "best"
    replacement: Any = "worst"

    def __post_init__(self) -> None:
        check_fields(self, "interval", "migrants")
        if isinstance(topology := self.route, topologies.Graph):
            object.__setattr__(self, "topology", topology)  # the edges may have come as a one-off iterator
        for kind, known in ("selection", SELECTIONS), ("replacement", REPLACEMENTS):
            choice = getattr(self, kind)
            if not callable(choice) and choice not in list(known):
                raise unknown(kind, choice, known)

    @property
    def route(self) -> topologies.Topology:
        return topologies.resolve("ring" if self.topology is None else self.topology)

    @property
    def select(self) -> Selection:
        return SELECTIONS[self.selection] if isinstance(self.selection, str) else self.selection

    @property
    def replace(self) -> Replacement:
        return REPLACEMENTS[self.replacement] if isinstance(self.replacement, str) else self.replacement

    def describe(self) -> dict[str, Any]:
        """As plain data, with users' functions by name."""
        return {field.name: _plain(getattr(self, field.name)) for field in fields(self)}


def _plain(choice: Any) -> Any:
    if isinstance(choice, topologies.Graph):
        return choice.edges
    return getattr(choice, "__name__", type(choice).__name__) if callable(choice) else choice
