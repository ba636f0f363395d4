"""The command line: a file for each command."""

import gc

from skerry.cli import started as started


def main() -> None:
    gc.set_threshold(100_000)  # or collections among the libraries' objects take a tenth of a small run
    from skerry.cli.app import run

    run()
