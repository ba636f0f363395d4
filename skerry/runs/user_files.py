"""Python files that users name, as in `--island FILE.py:CLASS`."""

import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from skerry import pickling
from skerry.errors import InputError, unknown


def load_function(reference: str) -> Callable[..., Any]:
    """From `FILE.py:FUNCTION`."""
    file, _, name = reference.rpartition(":")
    if not file.endswith(".py"):
        raise InputError(f"{reference!r} names no function: write FILE.py:FUNCTION")
    function = _function_in(file, name)
    try:
        pickling.pack(function)
    except Exception:  # it uses something that cannot travel, such as a loaded C library
        return _Reloaded(function, str(Path(file).expanduser().absolute()), name)
    return function


@dataclass(frozen=True)
class _Reloaded:
    """A function that each worker takes from the file for itself."""

    function: Callable[..., Any]
    file: str
    name: str

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return _function_in, (self.file, self.name)


def _function_in(file: str, name: str) -> Callable[..., Any]:
    functions = {key: value for key, value in vars(load_module(file)).items() if callable(value)}
    if name not in functions:
        raise InputError(f"{file}: {unknown('function', name, functions)}")
    found: Callable[..., Any] = functions[name]
    return found


def load_module(file: str) -> ModuleType:
    """Runs the file as a module that can import its neighbours, and whose classes travel whole to workers."""
    path = Path(file).expanduser().absolute()
    try:
        return _run_once(path, path.read_bytes())
    except Exception as error:
        lines = [
            step.lineno for step in traceback.extract_tb(error.__traceback__) if step.filename == str(path)
        ]
        place = f"{file}, line {lines[-1]}" if lines else file
        raise InputError(f"{place}: {type(error).__name__}: {error}") from error


@cache
def _run_once(path: Path, source: bytes) -> ModuleType:
    module = ModuleType(f"skerry_user_{abs(hash((path, source)))}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    cloudpickle.register_pickle_by_value(module)  # first, since the file itself may start a run
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    exec(compile(source, path, "exec"), vars(module))
    return module
