"""`python -m benchmarks.continuous [PART ...]` prints Markdown tables. Run nothing else meanwhile."""

import argparse
from functools import partial

from benchmarks.common import chosen_parts, print_versions
from benchmarks.continuous import ade, bbob, busy, slow, speed

PARTS = {
    "bbob": partial(bbob.compare, dimension=10, instances=5),
    "bbob-40": partial(bbob.compare, dimension=40, instances=2),
    "busy": busy.busy,
    "slow": slow.slow,
    "speed": speed.speed,
    "ade": ade.table_one,
}

if __name__ == "__main__":
    _, parts = chosen_parts(argparse.ArgumentParser(description=__doc__), PARTS)
    print_versions("numba", "ioh", "cma", "pygmo", "scipy")
    for part in parts:
        part()
