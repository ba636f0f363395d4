"""`skerry solve`."""

from inspect import signature
from pathlib import Path
from typing import Any

from skerry.cli.reading import read_problem
from skerry.cli.running import Posed, as_command
from skerry.cli.shared import with_parameters


def _pose(file: Path, **options: Any) -> Posed:
    return read_problem(file, **options), file.stem


solve = as_command(
    with_parameters(
        _pose, [*signature(read_problem).parameters.values()], "Solve the problem in a file or a table."
    )
)
