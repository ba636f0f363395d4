"""The names that users have for items and places."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from skerry.errors import InputError

Id = int | str


class Ids(tuple[Id, ...]):
    """Distinct names, by position."""

    __slots__ = ()

    @classmethod
    def checked(cls, given: Sequence[Id] | None, count: int, things: str) -> "Ids":
        """Positions from 0 stand in where there are no names."""
        names = range(count) if given is None else given
        ids = cls(name.item() if isinstance(name, np.generic) else name for name in names)
        if len(ids) != count:
            raise InputError(f"there are {len(ids)} ids for {count} {things}")
        seen = set()
        for position, name in enumerate(ids):
            if not isinstance(name, int | str):
                raise InputError(f"ids[{position}] must be text or a whole number: {name!r}")
            if name in seen:
                raise InputError(f"ids[{position}] repeats {name!r}")
            seen.add(name)
        return ids

    def positions(self, names: Sequence[Any], thing: str) -> list[int]:
        known = {name: position for position, name in enumerate(self)}
        for name in names:
            if isinstance(name, bool | np.bool_ | list | dict) or name not in known:
                raise InputError(f"there is no {thing} {name!r}; ids run from {self[0]!r} to {self[-1]!r}")
        return [known[name] for name in names]

    def distinct_positions(self, names: Sequence[Any], thing: str) -> list[int]:
        positions = self.positions(names, thing)
        for position, count in Counter(positions).most_common(1):
            if count > 1:
                raise InputError(f"{thing} {self[position]!r} is listed twice")
        return positions
