"""`skerry generate`: a subcommand for each family, made from its generator's signature."""

import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from skerry.cli.shared import with_parameters
from skerry.errors import InputError
from skerry.formats.families import FORMATS

app = typer.Typer(no_args_is_help=True, help="Write a random instance.")

_Out = Annotated[Path | None, typer.Option(metavar="FILE", help="A new file; by default standard output.")]


def _command(generate: Callable[..., str]) -> Callable[..., None]:
    def command(out: Path | None, **options: Any) -> None:
        text = generate(**options)
        if out is None:
            sys.stdout.write(text)
            return
        try:
            with out.open("x") as file:
                file.write(text)
        except OSError as error:
            raise InputError(f"{out}: {error.strerror}") from None

    out = inspect.Parameter("out", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=_Out)
    return with_parameters(command, [*inspect.signature(generate).parameters.values(), out], generate.__doc__)


for family in FORMATS.values():
    app.command(family.name)(_command(family.generate))
