"""Arnold, Gendreau and Sörensen's instances of 3,000 to 30,000 stops, beside FILO2.

The variable FILO2 names its program. Without it, those columns are left out.
"""

import os
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import skerry
from benchmarks.common import CORES, compared, heading, row
from benchmarks.routing.data import Data

# Accorsi and Vigo's mean gaps in percent after 100,000 iterations, which took them 98 to 153 s.
PUBLISHED = {
    **{"Leuven1": 0.42, "Leuven2": 0.85, "Antwerp1": 0.52},
    **{"Ghent1": 0.66, "Brussels1": 1.02, "Flanders2": 2.13},
}
SEEDS, ITERATIONS = 5, 25_000


def short(data: Data) -> None:
    program = os.environ.get("FILO2")
    rivals = {name: _filo2(program, data, f"belgium/{name}") if program else [] for name in PUBLISHED}
    _compare(data, 20, ["FILO2", "its seconds"] if program else [], rivals)


def long(data: Data) -> None:
    _compare(data, 120, ["FILO2, published"], {name: [gap] for name, gap in PUBLISHED.items()})


def _compare(data: Data, seconds: int, columns: list[str], rivals: dict[str, list[float]]) -> None:
    title = f"Belgium: gap to best known after {seconds} s, %"
    heading(title, ["instance", "stops", "Skerry", "its worst seed", *columns])
    rows = []
    for name, figures in rivals.items():
        problem, known = data.read(f"belgium/{name}"), data.best_known(f"belgium/{name}")
        runs = compared([problem], ["default"], seeds=SEEDS, seconds=seconds, workers=CORES, parallel=1)
        gaps = 100 * (runs.table["value"].to_numpy() / known - 1)
        rows.append([gaps.mean(), gaps.max(), *figures])
        row([name, f"{problem.is_customer.sum():,}", *(f"{figure:.2f}" for figure in rows[-1])])
    row(["mean", "", *(f"{figure:.2f}" for figure in np.mean(rows, axis=0))])


def _filo2(program: str, data: Data, name: str) -> list[float]:
    """The gap of the better of two seeds side by side, and their seconds. It takes no time limit."""
    with TemporaryDirectory() as folder:
        command = [
            program,
            data.path(name),
            "--outpath",
            f"{folder}/",
            "--coreopt-iterations",
            str(ITERATIONS),
        ]
        began = time.monotonic()
        runs = [subprocess.Popen([*command, "--seed", str(seed)]) for seed in range(CORES)]
        if any([*map(subprocess.Popen.wait, runs)]):
            raise RuntimeError(f"FILO2 failed on {name}")
        seconds, problem = time.monotonic() - began, data.read(name)
        lengths = [_checked_length(problem, plan) for plan in Path(folder).glob("*.sol")]
    return [100 * (min(lengths) / data.best_known(name) - 1), seconds]


def _checked_length(problem: skerry.Routing, file: Path) -> float:
    routes = [line.partition(":")[2].split() for line in file.read_text().splitlines() if "Route" in line]
    plan = np.array([number for stops in routes for number in (-1, *map(int, stops))])
    if broken := problem.violations(plan):
        raise RuntimeError(f"{file.name}: {broken[0]}")
    return problem.value(plan)
