"""Instances with many items a knapsack, which should end at their bounds."""

import statistics
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.common import CORES, at_most, heading, row, solve, solve_watched, verdict
from skerry.formats.multiple_knapsack.generator import generate

SECONDS, TARGET = 3, 175


def proofs(_: Path) -> None:
    heading(
        f"The paper's instances, within {SECONDS} s",
        ["profits", "capacities", "proved", "median s", "longest s"],
    )
    total = 0
    with TemporaryDirectory() as folder:
        file = Path(folder, "instance.txt")
        for correlation, similar in product(["uncorrelated", "strong"], [True, False]):
            times = []
            for items, knapsacks, seed in product([1000, 5000, 10_000], [2, 5, 10], range(1, 6)):
                file.write_text(generate(items, knapsacks, correlation, similar, seed))
                result, wall = solve(file, f"--seconds={SECONDS}", f"--workers={CORES}", "--seed=1")
                times += [wall] * (result.status == "optimal" and wall <= SECONDS)
            total += len(times)
            figures = f"{len(times)} of 45", f"{statistics.median(times):.1f}", f"{max(times):.1f}"
            row([correlation, "similar" if similar else "dissimilar", *figures])
    print(f"\n{total} of 180. At least {TARGET}: {verdict(total >= TARGET)}.")


def scale(_: Path) -> None:
    heading("100,000 items and 100 knapsacks, 10 s", ["measure", "target", "measured", ""])
    with TemporaryDirectory() as folder:
        for correlation in "uncorrelated", "strong":
            (file := Path(folder, correlation)).write_text(generate(100_000, 100, correlation))
            result, peak = solve_watched(file, f"--workers={CORES}", "--seed=1")
            at_most(
                f"{correlation}: gap to the bound after {result.seconds:.1f} s", 0.01, 100 * result.gap, "%"
            )
            at_most(f"{correlation}: largest worker", 1000, peak, "MB")
