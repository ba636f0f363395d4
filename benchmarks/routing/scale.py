"""Thousands of customers."""

from pathlib import Path
from tempfile import TemporaryDirectory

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
