"""Thousands of customers."""

from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.common import CORES, at_most, heading, solve_watched
from skerry.formats.routing.generator import generate


def scale(_: object) -> None:
    heading("5,000 generated customers, 10 depots, time windows", ["measure", "target", "measured", ""])
    with TemporaryDirectory() as folder:
        (file := Path(folder, "large.txt")).write_text(generate(customers=5000, depots=10))
        result, peak = solve_watched(file, "--seconds=15", f"--workers={CORES}", "--seed=1")
    first = next(found for found in result.improvements.to_pylist() if not found["violation"])
    at_most("first feasible plan", 15, first["seconds"], "s")
    at_most("largest worker", 1000, peak, "MB")
    print(f"\nLength: {first['value']:.0f} at first, {result.value:.0f} after 15 s.")


def country(_: object) -> None:
    """Stops around 300 towns of very different sizes, in tables as a planner would have them."""
    rng, stops = np.random.default_rng(1), 100_000
    towns, sizes = rng.uniform((49.6, 2.8), (51.4, 6), (300, 2)), rng.pareto(1.2, 300) + 1
    places = rng.choice(towns, stops, p=sizes / sizes.sum())
    places += rng.normal(size=(stops, 2)) * rng.choice([0.01, 0.03, 0.08], (stops, 1))
    depots = [(50.8, 4.3), (50.1, 5.3), (50.9, 3.3), (51.1, 5.3), (50, 3.5)]
    heading(
        "100,000 stops by latitude and longitude, 5 depots, days of 9 h",
        ["measure", "target", "measured", ""],
    )
    with TemporaryDirectory() as folder:
        stop_rows = (f"{lat:.6f},{lon:.6f},{rng.integers(1, 6)},5" for lat, lon in places)
        files = _table(Path(folder, "stops.csv"), "demand,service", stop_rows), "--depots"
        depot_rows = (f"{lat},{lon},100,540" for lat, lon in depots)
        files += (_table(Path(folder, "depots.csv"), "capacity,max duration", depot_rows),)
        result, peak = solve_watched(*files, "--speed=50", "--seconds=60", f"--workers={CORES}", "--seed=1")
    first = next(found for found in result.improvements.to_pylist() if not found["violation"])
    at_most("first feasible plan", 60, first["seconds"], "s")
    at_most("largest worker", 1500, peak, "MB")
    print(f"\nKilometres: {first['value']:.0f} at first, {result.value:.0f} after 60 s.")


def _table(file: Path, columns: str, rows: Iterable[str]) -> Path:
    lines = (f"{file.stem} {number},{line}\n" for number, line in enumerate(rows))
    file.write_text(f"name,latitude,longitude,{columns}\n{''.join(lines)}")
    return file
