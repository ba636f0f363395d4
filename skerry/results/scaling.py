"""What more workers have given, from the runs of a comparison."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean, geometric_mean, median, median_low
from typing import Any, NamedTuple

Runs = list[dict[str, Any]]


class Scaling(NamedTuple):
    configuration: str
    workers: int
    gap: float | None  # the mean, in percent
    speed_up: float | None  # None if on some instance most runs fall short of the fewest workers' value
    rate: float | None


def with_workers(configuration: str, workers: int) -> str:
    return f"{configuration}, {workers} worker{'s' * (workers > 1)}"


def scaling_of(rows: Sequence[dict[str, Any]]) -> list[Scaling]:
    groups = defaultdict[str, dict[int, dict[str, Runs]]](dict)
    for row in rows:
        name, workers = row["configuration"].rpartition(", ")[0], row.get("workers")
        if workers and row["configuration"] == with_workers(name, workers) and row["gap"] is not None:
            groups[name].setdefault(workers, {}).setdefault(row["instance"], []).append(row)
    return [
        _beside(name, workers, counts[workers], fewest=counts[min(counts)])
        for name, counts in groups.items()
        for workers in sorted(counts)
        if len(counts) > 1
    ]


def _beside(name: str, workers: int, own: dict[str, Runs], fewest: dict[str, Runs]) -> Scaling:
    pairs = [(runs, fewest[instance]) for instance, runs in own.items() if instance in fewest]
    return Scaling(
        name,
        workers,
        100 * fmean(run["gap"] for runs in own.values() for run in runs),
        _mean_ratio((_seconds_to_match(base, base), _seconds_to_match(runs, base)) for runs, base in pairs),
        _mean_ratio((_rate(runs), _rate(base)) for runs, base in pairs),
    )


def _seconds_to_match(runs: Runs, base: Runs) -> float:
    sign = -1 if base[0]["maximize"] else 1
    goal = sorted(sign * run["value"] for run in base)[len(base) // 2]
    goal += 1e-12 * abs(goal)  # the order of a sum must not decide
    times = (
        min((point["seconds"] for point in run["curve"] if sign * point["value"] <= goal), default=math.inf)
        for run in runs
    )
    return float(median_low(times))


def _rate(runs: Runs) -> float:
    return float(median((run["evaluations"] or 0) / max(run["seconds"], 1e-9) for run in runs))


def _mean_ratio(pairs: Iterable[tuple[float, float]]) -> float | None:
    ratios = [above / below if below else math.inf for above, below in pairs]
    return geometric_mean(ratios) if ratios and all(0 < ratio < math.inf for ratio in ratios) else None
