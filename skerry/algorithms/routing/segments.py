"""Stretches of a route, summed up so that two can be joined in constant time (Vidal and others, 2013)."""

from typing import Any

from skerry.algorithms.kernels.compiling import subroutine

Segment = tuple[float, float, float, float]
"""The least duration; the least total lateness; and the earliest and latest starts that achieve both."""

FIELDS = [
    f"{side}_{part}" for side in ("head", "tail") for part in ("duration", "lateness", "earliest", "latest")
]


@subroutine
def join(first: Segment, travel: float, second: Segment) -> Segment:
    duration, lateness, earliest, latest = first
    next_duration, next_lateness, next_earliest, next_latest = second
    shift = duration - lateness + travel
    wait, late = max(next_earliest - shift - latest, 0.0), max(earliest + shift - next_latest, 0.0)
    return (
        duration + next_duration + travel + wait,
        lateness + next_lateness + late,
        max(next_earliest - shift, earliest) - wait,
        min(next_latest - shift, latest) + late,
    )


@subroutine
def visit(place: Any) -> Segment:
    return place.service, 0.0, place.opens, place.closes


@subroutine
def overtime(whole: Segment, longest: float) -> float:
    return whole[1] + max(whole[0] - longest, 0.0)


@subroutine
def head(node: Any) -> Segment:
    """From the depot up to and with this node."""
    return node.head_duration, node.head_lateness, node.head_earliest, node.head_latest


@subroutine
def tail(node: Any) -> Segment:
    return node.tail_duration, node.tail_lateness, node.tail_earliest, node.tail_latest


@subroutine
def set_head(node: Any, segment: Segment) -> None:
    node.head_duration, node.head_lateness, node.head_earliest, node.head_latest = segment


@subroutine
def set_tail(node: Any, segment: Segment) -> None:
    node.tail_duration, node.tail_lateness, node.tail_earliest, node.tail_latest = segment
