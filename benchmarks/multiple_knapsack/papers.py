"""MTHM, QIEA and GQIEA beside the paper's Table 1."""

from pathlib import Path

from benchmarks.common import heading, row, runs_of, verdict
from skerry.problems.multiple_knapsack.generator import pisinger

ALGORITHMS = "mthm", "qiea", "gqiea"
# By profits, items and knapsacks, for similar capacities and seed 1: the optimum, and the heuristic's value.
TABLE = {
    ("strong", 1000, 2): (258384, 258383),
    ("strong", 1000, 10): (258384, 258091),
    ("strong", 5000, 5): (1311854, 1311745),
    ("strong", 10_000, 2): (2607305, 2607281),
    ("strong", 10_000, 5): (2607305, 2607295),
    ("strong", 10_000, 10): (2607305, 2607256),
    ("uncorrelated", 1000, 2): (391675, 391653),
    ("uncorrelated", 1000, 10): (391675, 391526),
    ("uncorrelated", 5000, 5): (2003828, 2003805),
    ("uncorrelated", 10_000, 2): (4040310, 4040301),
    ("uncorrelated", 10_000, 5): (4040310, 4040288),
    ("uncorrelated", 10_000, 10): (4040310, 4040263),
}


def table_one(_: Path) -> None:
    heading(
        "Shortfall from the optimum (seconds)",
        ["profits", "items", "knapsacks", "optimum", "paper's heuristic", *ALGORITHMS],
    )
    problems = {str(case): pisinger(case[1], case[2], case[0], similar=True, seed=1) for case in TABLE}
    runs = runs_of(problems, ALGORITHMS, seeds=1, seconds=600)
    for case, (optimum, printed) in TABLE.items():
        own = (runs[str(case), name][0] for name in ALGORITHMS)
        row(
            [
                *case,
                optimum,
                optimum - printed,
                *(f"{optimum - run['value']:.0f} ({run['seconds']:.1f})" for run in own),
            ]
        )
    longest = max(runs[name, "gqiea"][0]["seconds"] for name in problems)
    print(f"\ngqiea's ten iterations in under 30 s: {verdict(longest < 30)}.")
