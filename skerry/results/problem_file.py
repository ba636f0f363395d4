"""A built-in problem as the arguments that make it: arrays in problem.npz, and the rest in problem.json."""

import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from skerry.errors import InputError
from skerry.formats.text import read_json
from skerry.results.files import replacing, write_json


def write_arguments(folder: Path, family: str, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Returns those that are not plain data."""
    arrays: dict[str, Any] = {name: value for name, value in arguments.items() if _is_array(value)}
    plain = {name: value for name, value in arguments.items() if _is_plain(value)}
    with replacing(folder / "problem.npz") as file:
        np.savez(file, **arrays)
    write_json(folder / "problem.json", {"problem": family, "arguments": plain})
    return {name: value for name, value in arguments.items() if name not in arrays and name not in plain}


def read_arguments(folder: Path) -> tuple[str, dict[str, Any]]:
    """The family and the plain arguments. Nothing is unpickled."""
    stored = read_json(folder / "problem.json")
    try:
        with np.load(folder / "problem.npz", allow_pickle=False) as arrays:
            return stored["problem"], stored["arguments"] | dict(arrays)
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(f"{folder}: the stored problem cannot be read ({error})") from None


def _is_array(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "biuf"


def _is_plain(value: object) -> bool:
    """Whether JSON gives it back as it is."""
    if type(value) is dict:
        return all(isinstance(key, str) and _is_plain(part) for key, part in value.items())
    if type(value) is list:
        return all(map(_is_plain, value))
    return (
        value is None
        or type(value) in (bool, int, str)
        or (type(value) is float and bool(np.isfinite(value)))
    )
