"""What a solution looks like, in terms that any plotting library can draw."""

from typing import NamedTuple

from skerry.problems.base import Array


class Map(NamedTuple):
    caption: str
    points: Array
    hubs: Array
    hub_names: list[str]
    groups: list[Array]
    """Lines, in a colour for each group: arrays by line, then place, then axis."""
    geographic: bool
    """Places are then (latitude, longitude)."""


class Bars(NamedTuple):
    caption: str
    names: list[str]
    shares: Array
    """Of each bar's full length."""
    notes: list[str]

    @classmethod
    def of_use(cls, caption: str, names: list[str], used: Array, limits: Array) -> "Bars":
        notes = [f"{part:,.10g} of {whole:,.10g}" for part, whole in zip(used, limits, strict=True)]
        return cls(caption, names, used / (limits + (limits == 0)), notes)
