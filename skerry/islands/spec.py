"""What one island runs."""

from dataclasses import dataclass, fields
from typing import Any

from skerry.algorithms.base import Algorithm
from skerry.algorithms.catalogue import is_built_in


@dataclass(frozen=True)
class IslandSpec:
    algorithm: type[Algorithm]
    parameters: Any

    @property
    def built_in(self) -> bool:
        return is_built_in(self.algorithm)

    @property
    def values(self) -> dict[str, Any]:
        """Of its parameters, by name."""
        return {field.name: getattr(self.parameters, field.name) for field in fields(self.parameters)}

    def describe(self) -> dict[str, Any]:
        return {"algorithm": self.algorithm.label(), **self.values}
