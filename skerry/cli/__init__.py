"""The command line: a file for each command."""

from skerry.cli import started as started


def main() -> None:
    from skerry.cli.app import run

    run()
