"""`python -m benchmarks.workers DATA [PART ...]`."""

import argparse
from pathlib import Path

import numpy as np

from benchmarks.common import CORES, chosen_parts, compared, heading, print_versions, row
from benchmarks.islands.cases import Case
from benchmarks.routing.data import Data as Routes
from skerry.results.statistics import duels

SEEDS, SECONDS = 5, 2.5
SIMULATED = {"backend": "simulated"}

Entrant = tuple[int, float, dict]
"""Workers, seconds and options."""


def routing(folder: Path) -> None:
    names = "vrplib/X-n251-k28 vrplib/X-n1001-k43 mdvrptw/pr16a belgium/Leuven1 belgium/Ghent1"
    entrants = {
        f"16 workers, {SECONDS} s": (16, SECONDS, SIMULATED),
        f"1 worker, {10 * SECONDS:g} s": (1, 10 * SECONDS, {}),
        "16 without migration": (16, SECONDS, SIMULATED | {"topology": "none"}),
    }
    _table("Routing", _routes(folder, names), entrants)


def routing_64(folder: Path) -> None:
    entrants = {
        f"64 workers, {SECONDS} s": (64, SECONDS, SIMULATED),
        f"1 worker, {30 * SECONDS:g} s": (1, 30 * SECONDS, {}),
    }
    _table("Routing", _routes(folder, "belgium/Leuven1 belgium/Ghent1"), entrants)


def agreement(folder: Path) -> None:
    """Real workers take seconds to start, which no simulation counts. So the budget is in evaluations."""
    cases = _routes(folder, "mdvrptw/pr16a belgium/Leuven1")
    heading("Two workers, 1,500,000 evaluations", ["instance", "backend", "gap, %", "evaluations a second"])
    for name, (problem, known) in cases.items():
        for backend in "simulated", "processes", "ray":
            options = {"seeds": SEEDS, "evaluations": 1_500_000, "workers": CORES, "parallel": 1}
            runs = compared([problem], {backend: {"backend": backend}}, **options).table.to_pylist()
            gap = np.mean([100 * (run["value"] / known - 1) for run in runs])
            row([name, backend, f"{gap:.2f}", f"{np.median([*map(_rate, runs)]):,.0f}"])


def _rate(run: dict) -> float:
    """From the first plan to the last."""
    first, *_, last = run["curve"]
    return (last["evaluations"] - first["evaluations"]) / (last["seconds"] - first["seconds"])


def _routes(folder: Path, names: str) -> dict[str, Case]:
    data = Routes(folder / "routing")
    return {name: Case(data.read(name), data.best_known(name)) for name in names.split()}


def _table(title: str, cases: dict[str, Case], entrants: dict[str, Entrant]) -> None:
    heading(f"{title}: mean gap to best known, %", ["instance", *entrants])
    gaps = np.dstack([_gaps(cases, entrant) for entrant in entrants.values()])
    for name, own in zip(cases, gaps.mean(axis=0), strict=True):
        row([name, *(f"{gap:z.3g}" for gap in own)])
    gaps = gaps.reshape(-1, len(entrants))
    row(["mean", *(f"{gap:z.3g}" for gap in gaps.mean(axis=0))])
    row(["the first's wins and losses", "", *(f"{d.wins}-{d.losses}, p = {d.p:.1g}" for d in duels(gaps))])


def _gaps(cases: dict[str, Case], entrant: Entrant) -> np.ndarray:
    """By seed and instance."""
    workers, seconds, options = entrant
    problems, known = ({name: case[part] for name, case in cases.items()} for part in range(2))
    runs = compared(
        problems, {"run": options}, seeds=SEEDS, seconds=seconds, workers=workers, best_known=known
    )
    return 100 * runs.table["gap"].to_numpy().reshape(SEEDS, len(cases))


PARTS = {"routing": routing, "routing-64": routing_64, "agreement": agreement}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Prints Markdown tables. Run nothing else meanwhile.")
    parser.add_argument("data", type=Path, help="the folder that holds each family's")
    arguments, parts = chosen_parts(parser, PARTS)
    print_versions()
    for part in parts:
        part(arguments.data)
