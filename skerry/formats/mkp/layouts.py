"""The layouts in which multidimensional knapsacks circulate. Optima stated in a file are skipped."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from skerry.formats.family import Loader
from skerry.formats.source import Source
from skerry.problems.base import Array
from skerry.problems.mkp.problem import MultidimensionalKnapsack

_HEADING = re.compile(r"\s*problem\s+\S+\s*$", re.IGNORECASE)
_RULE = re.compile(r"\s*\++\s*$")


@dataclass(frozen=True)
class _Instance:
    """Where one instance lies among a file's numbers."""

    source: Source
    items: int
    constraints: int
    start: int
    capacities_first: bool = False
    by_item: bool = False

    @property
    def end(self) -> int:
        return self.start + self.items + self.items * self.constraints + self.constraints

    def __call__(self) -> MultidimensionalKnapsack:
        n, m = self.items, self.constraints
        after_profits = self.start + n
        if self.capacities_first:
            capacities_at, weights_at = after_profits, after_profits + m
        else:
            weights_at, capacities_at = after_profits, after_profits + n * m
        weights = self._amounts(weights_at, n * m, "weight")
        return MultidimensionalKnapsack(
            self.source.numbers[self.start : after_profits],
            weights.reshape(n, m).T if self.by_item else weights.reshape(m, n),
            self._amounts(capacities_at, m, "capacity"),
            ids=range(1, n + 1),
        )

    def _amounts(self, start: int, count: int, meaning: str) -> Array:
        amounts = self.source.numbers[start : start + count]
        for offset in np.flatnonzero(amounts < 0)[:1]:
            raise self.source.error(f"a {meaning} cannot be negative: {amounts[offset]:g}", start + offset)
        return amounts

    def require_whole(self, label: str) -> None:
        missing = self.end - len(self.source.numbers)
        if missing > 0:
            raise self.source.error(
                f"the data ends early: {self._title(label)} lacks {_numbers(missing)}", self.end
            )

    def require_last(self, label: str, trailing: int = 0) -> None:
        self.require_whole(label)
        extra = len(self.source.numbers) - self.end - trailing
        if extra > 0:
            cause = f"{_numbers(extra)} left over after {self._title(label)}; is a count wrong?"
            raise self.source.error(cause, self.end + trailing)

    def _title(self, label: str) -> str:
        return f"{label} ({self.items} items, {self.constraints} constraints)"


def parse(source: Source) -> list[Loader]:
    headings = [number for number, line in enumerate(source.lines) if _HEADING.match(line)]
    if headings:
        unruled = Source(source.name, ["" if _RULE.match(line) else line for line in source.lines])
        spans = pairwise([*headings, len(source.lines)])
        return [_optimum_last(unruled.part(heading + 1, stop)) for heading, stop in spans]
    if source.line_lengths[0] == 2 and source.line_lengths[1:2] != [1]:
        return [_bare_header(source)]
    return _single(source) if _is_single(source) else _collection(source)


def _is_single(source: Source) -> bool:
    """The header's line tells. Where lines wrap oddly, the number of numbers does."""
    if source.line_lengths[0] in (2, 3):
        return True
    if source.line_lengths[:2] == [1, 3]:
        return False
    return len(source.numbers) > 1 and _headed(source, 0).end == len(source.numbers)


def _headed(source: Source, position: int, label: str = "") -> _Instance:
    """`items constraints optimum`, profits, weights by constraint, capacities."""
    items = source.count(position, f"the number of items{label}")
    return _Instance(
        source, items, source.count(position + 1, f"the number of constraints{label}"), position + 3
    )


def _single(source: Source) -> list[Loader]:
    instance = _headed(source, 0)
    instance.require_last("the instance")
    return [instance]


def _collection(source: Source) -> list[Loader]:
    """A count, then that many headed instances: OR-Library's mknap1 and mknapcb."""
    size = source.count(0, "the number of instances")
    instances: list[_Instance] = []
    for index in range(size):
        label = f"instance {index} of {size}"
        instances.append(_headed(source, instances[-1].end if instances else 1, f" of {label}"))
        instances[-1].require_whole(label)
    instances[-1].require_last(f"the last of {size} instances")
    return [*instances]


def _optimum_last(source: Source) -> _Instance:
    """`constraints items`, profits, capacities, weights by constraint, optimum: OR-Library's mknap2."""
    constraints = source.count(0, "the number of constraints")
    instance = _Instance(
        source, source.count(1, "the number of items"), constraints, 2, capacities_first=True
    )
    instance.require_last("the instance", trailing=1)
    if len(source.numbers) == instance.end:
        raise source.error("the instance is one number short; it should end with its optimum", instance.end)
    return instance


def _bare_header(source: Source) -> _Instance:
    """A header of two numbers. Several layouts begin so; one is taken only where the file leaves no doubt."""
    n, m = source.count(0, "the header's first number"), source.count(1, "the header's second number")
    if n < m and len(source.numbers) != _Instance(source, n, m, 2).end:
        return _optimum_last(source)
    by_item = source.line_lengths == [2, n, *[m] * n, m]
    instance = _Instance(source, n, m, 2, by_item=by_item)
    instance.require_last("the instance")
    by_constraint = source.line_lengths == [2, n, *[n] * m, m]
    if m > 1 and by_item == by_constraint:
        raise source.error(
            "after a header of two numbers the weights may run by constraint or by item, and the lines do "
            f"not show which; if by constraint, write the header as '{n} {m} 0'",
            0,
        )
    return instance


def _numbers(count: int) -> str:
    return "1 number" if count == 1 else f"{count:,} numbers"
