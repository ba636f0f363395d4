"""`python -m benchmarks.start DATA [PART ...]`."""

import argparse
from pathlib import Path

from benchmarks.common import chosen_parts, print_versions
from benchmarks.start import half_second, small, stopping

PARTS = {
    "repeated": small.repeated,
    "commands": small.commands,
    "compile": small.first_runs,
    "half-second": half_second.half_second,
    "stopping": stopping.stopping,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Prints Markdown tables. Run nothing else meanwhile.")
    parser.add_argument("data", type=Path, help="the folder that holds each family's")
    arguments, parts = chosen_parts(parser, PARTS)
    print_versions("numba", "pyvrp", "highspy", "kmedoids")
    for part in parts:
        part(arguments.data)
