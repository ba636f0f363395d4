"""Pickling that leaves the problem behind, since each worker already has it."""

import ctypes
import io
import marshal
import pickle
from types import CodeType
from typing import Any, Generic, TypeVar, cast

import cloudpickle

T = TypeVar("T")


def _the_problem() -> None:
    """Stands in a pickle for the problem. `_Unpickler` puts the worker's own copy in its place."""


class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    problem: object = None

    def reducer_override(self, thing: object) -> Any:
        if thing is self.problem:
            return _the_problem, ()
        if isinstance(thing, CodeType):  # cloudpickle would drop the file name, which a traceback needs
            return marshal.loads, (marshal.dumps(thing),)
        if isinstance(thing, ctypes.CDLL):  # cloudpickle would write something that cannot be read back
            raise pickle.PicklingError("cannot pickle a loaded C library")
        return super().reducer_override(thing)


class _Unpickler(pickle.Unpickler):
    problem: object = None

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) == (__name__, _the_problem.__name__):
            return lambda: self.problem
        return super().find_class(module, name)


def pack(thing: object, problem: object = None) -> bytes:
    file = io.BytesIO()
    pickler = Pickler(file)
    pickler.problem = problem
    pickler.dump(thing)
    return file.getvalue()


def unpack(packed: bytes, problem: object = None) -> Any:
    unpickler = _Unpickler(io.BytesIO(packed))
    unpickler.problem = problem
    return unpickler.load()


class Portable(Generic[T]):
    """Something that may be of a user's classes. It is packed only if it travels, and stays so on the way."""

    def __init__(self, thing: T, problem: object) -> None:
        self._thing, self._problem = thing, problem
        self._packed: bytes | None = None

    def __getstate__(self) -> dict[str, bytes]:
        return {"_packed": self._packed or pack(self._thing, self._problem)}

    def open(self, problem: object) -> T:
        return cast(T, unpack(self._packed, problem)) if self._packed else self._thing
