"""Writes the stored runs that hold users' code, a killed run and a comparison, with the installed Skerry.

To pin a release, install it in an environment of its own, copy this file into an empty folder and run it
there. Then move what it has written under `runs/` into tests/fixtures/format-N. As it is the main script, its
classes and functions are stored whole, as a user's would be.
"""

import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import skerry

SKERRY = [sys.executable, "-m", "skerry"]
INLINE = {"backend": "inline", "seed": 1}
BOX = [(-3, 3)] * 3

LIBRARY_MODEL = """import ctypes

libc = ctypes.CDLL(None)


def cost(x):
    return float(x @ x) + libc.abs(-7)
"""


class Partition(skerry.Problem):
    name, dtype = "partition", np.int8

    def __init__(self, numbers):
        self.numbers = numbers

    def value(self, solution):
        return float(abs(self.numbers @ (2 * solution - 1)))


class Flipper(skerry.Algorithm):
    solves = Partition

    @dataclass(frozen=True, repr=False)  # its code would bring the path of this Python along
    class Parameters:
        flips: int = 1

    current = None

    def advance(self, evaluations):
        size = len(self.problem.numbers)
        solution = self.current.solution.copy() if self.current else np.zeros(size, np.int8)
        solution[self.rng.integers(size, size=self.parameters.flips)] ^= 1
        candidate = skerry.Candidate(solution, self.problem.value(solution))
        self.current = candidate if self.problem.beats(candidate, self.current) else self.current
        return 1

    def population(self):
        return [self.current] if self.current else []

    def accept(self, migrant, slot):
        self.current = migrant
        return True

    def metrics(self):
        return {"flips": self.parameters.flips}


def subclass(base):
    """Its instances are pickled with all that they hold, where the family's own are stored as arrays."""
    return type(f"Own{base.__name__}", (base,), {})


def own_code():
    problem = Partition(np.random.default_rng(1).random(30))
    migration = skerry.Migration(
        topology=lambda source, islands, rng: [1 - source], replacement=lambda beaten, *_: len(beaten) - 1
    )
    islands = [Flipper, skerry.Island(Flipper, flips=3)]
    skerry.solve(
        problem, islands=islands, migration=migration, evaluations=200, out="runs/own-code", **INLINE
    )


def functions():
    command = skerry.Command(["awk", "{ print ($1 - 1) ^ 2 + $2 ^ 2 }"], folder="/")
    skerry.minimize(command, BOX[:2], evaluations=20, out="runs/command", **INLINE)
    skerry.minimize(
        lambda x, centre: ((x - centre) ** 2).sum(),
        BOX,
        args=(2.0,),
        integers=[0],
        constraints=[lambda x: x.sum() - 4, {"type": "ineq", "fun": lambda x: x[1]}],
        log_evaluations=True,
        evaluations=60,
        out="runs/constrained-lambda",
        **INLINE,
    )
    # A function that cannot be pickled is stored by its file's path, and this one holds wherever the test is.
    Path("model.py").write_text(LIBRARY_MODEL)
    flags = "--bounds=-3:3 --dimension=3 --evaluations=20 --backend=inline --seed=1 --out=runs/library"
    subprocess.run([*SKERRY, "minimize", "/proc/self/cwd/model.py:cost", *flags.split()], check=True)
    Path("model.py").rename("runs/library/model.py")


def subclasses():
    rng = np.random.default_rng(1)
    weights, points = rng.integers(10, 1000, (8, 60)), rng.random((25, 2))
    problems = [
        subclass(skerry.MultidimensionalKnapsack)(weights.mean(0) + 99, weights, weights.sum(1) // 2),
        subclass(skerry.MultipleKnapsack)(weights[0] + 10, weights[0], weights[1, :20] + 200),
        subclass(skerry.PMedian)(coordinates=points, p=4),
        subclass(skerry.Routing)([0, *[1] * 24], skerry.Fleet(0, 8), coordinates=points),
        subclass(skerry.Continuous)(lambda x: x @ x, BOX, constraints=lambda x: 1 - x[0]),
    ]
    for problem, island in zip(problems, ["wcea", "qiea", "vns", "ruin-recreate", "pso"], strict=True):
        skerry.solve(problem, islands=island, evaluations=30, out=f"runs/own-{problem.name}", **INLINE)
    return problems


def everything_public(problems):
    """A function that holds every public name, and an instance of every public class."""
    progress = []
    tiny = skerry.PMedian([[1, 2, 4], [3, 1, 2], [5, 4, 1]], 1)
    held = [
        *(getattr(skerry, name) for name in skerry.__all__),
        *problems,
        tiny,
        skerry.solve(problems[-1], evaluations=5, callback=progress.append, **INLINE),
        skerry.compare([tiny], ["vns"], seeds=1, evaluations=5, backend="inline"),
        skerry.Island("de", count=2),
        skerry.Migration([(0, 1)]),
        skerry.Command("awk", folder="/"),
        progress[-1],
    ]

    def nested(x):
        # cloudpickle also stores the name of each module whose words the code uses, as skerry.islands.solve.
        return x @ x if held[-1].islands else skerry.solve(tiny).value

    skerry.minimize(nested, BOX, evaluations=20, out="runs/everything-public", **INLINE)


def killed():
    """It leaves tables in parts, a checkpoint, and an answer with no `stop`."""
    subprocess.run(
        [*SKERRY, "generate", "mkp", "--items=80", "--constraints=25", "--out=items.txt"], check=True
    )
    solving = ["solve", "items.txt", "--island=wcea:population=8", "--island=dem:population=8", "--seed=1"]
    subprocess.run([*SKERRY, *solving, "--evaluations=9"], check=True)  # compiles
    # A resumed run begins new parts.
    for command in [*solving, "--seconds=600", "--out=runs/killed"], ["resume", "runs/killed"]:
        driver = subprocess.Popen([*SKERRY, *command])
        time.sleep(7)
        driver.kill()
        driver.wait()


def comparison(out, seeds):
    return skerry.compare(
        {
            "knapsack": skerry.MultidimensionalKnapsack([5, 4, 3, 6], [[3, 2, 2, 4]], [7]),
            "bowl": {"benchmark": "sphere", "dimension": 2},
        },
        {"default": "default", "apart": {"portfolio": "all", "migration": skerry.Migration("none")}},
        seeds=seeds,
        evaluations=100,
        backend="inline",
        out=out,
    )


if __name__ == "__main__":
    own_code()
    functions()
    everything_public(subclasses())
    killed()
    comparison("runs/comparison", seeds=2)
