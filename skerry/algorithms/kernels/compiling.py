"""Numba settings shared by all kernels, and a disk cache that notices every change to their sources."""

import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
import numpy as np
import platformdirs
from numba.core.runtime import rtsys

from skerry.algorithms.base import Algorithm

F = TypeVar("F", bound=Callable[..., Any])

unsigned = cast(Callable[[Any], int], np.uint32)
"""For indices, since Numba tests every signed one for being negative."""

signed = cast(Callable[[Any], int], np.int64)
"""For an argument that is signed in other calls, since each type would be compiled on its own."""

_PACKAGE = Path(__file__).parents[1]  # all the algorithms

# Kernels allocate nothing, so reference counting (_nrt) is off: it would tax every call that passes a tuple
# of arrays.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compiles a function that Python calls."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        dispatcher = numba.njit(function, cache=True, nogil=True, **_OPTIONS)
    finally:
        numba.config.CACHE_DIR = usual
    if hasattr(getattr(dispatcher, "_cache", None), "_load_overload"):
        dispatcher._cache.load_overload = partial(_load_quickly, dispatcher._cache)
    return cast(F, dispatcher)


def _load_quickly(disk_cache: Any, signature: Any, context: Any) -> Any:
    """Numba's own loader first imports its whole compiler, and SciPy: half a second that no hit needs."""
    rtsys.initialize(context)
    return disk_cache._load_overload(signature, context)


def subroutine(function: F) -> F:
    """Compiles a function that kernels call. From Python it runs as written, uncompiled."""
    return cast(F, numba.extending.register_jitable(forceinline=True, **_OPTIONS)(function))


def is_compiled(algorithm: type[Algorithm]) -> bool:
    return _stamp(algorithm).exists()


def compile_once(algorithm: type[Algorithm]) -> None:
    algorithm.compile()
    cache_folder().mkdir(parents=True, exist_ok=True)
    _stamp(algorithm).touch()
    for outdated in set(cache_folder().parent.iterdir()) - {cache_folder()}:
        shutil.rmtree(outdated, ignore_errors=True)


def _stamp(algorithm: type[Algorithm]) -> Path:
    return cache_folder() / f"{algorithm.__module__}.{algorithm.__name__}.compiled"


@cache
def cache_folder() -> Path:
    """A folder for this installation and this state of the sources.

    Numba alone watches only the file of the function that it caches, and would miss a change in a callee.
    """
    processor = llvmlite.binding.get_host_cpu_features().flatten()
    installation = _digest(_PACKAGE, sys.prefix, sys.version, llvmlite.binding.get_host_cpu_name(), processor)
    # By content, since an image's layers round the times of files.
    sources = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(_PACKAGE.rglob("*.py"))))
    name, chosen = (
        Path(installation, _digest(numba.__version__, sources.digest())),
        os.environ.get("NUMBA_CACHE_DIR"),
    )
    preferred = Path(chosen, "skerry") if chosen else platformdirs.user_cache_path("skerry")
    folder = _writable_root(preferred) / name
    if folder != preferred / name and not folder.exists():
        with suppress(OSError):  # Numba reads no cache that it cannot write to, such as an image's
            shutil.copytree(preferred / name, folder, copy_function=shutil.copyfile)
            for inner, _, _ in os.walk(folder):
                Path(inner).chmod(0o700)
    return folder


def _writable_root(preferred: Path) -> Path:
    for root in preferred, _PACKAGE / "__pycache__" / "kernels":
        with suppress(OSError):
            root.mkdir(parents=True, exist_ok=True)
            if os.access(root, os.W_OK):
                return root
    # Never a shared, guessable place: the cache holds code. Workers inherit the choice.
    os.environ["NUMBA_CACHE_DIR"] = tempfile.mkdtemp()
    return Path(os.environ["NUMBA_CACHE_DIR"], "skerry")


def _digest(*facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]
