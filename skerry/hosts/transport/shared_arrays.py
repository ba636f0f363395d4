"""Large arrays in a file that every local worker maps, so that they share one copy."""

import mmap
import os
import sys
import tempfile
import weakref
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from skerry.problems.base import Array

_ALIGNMENT = 64


class SharedBuffers:
    """Unpickles as a list of views, for as long as it lives."""

    def __init__(self, buffers: Sequence[Array]) -> None:
        # On Linux the file has no name, so not even a killed run leaves it behind.
        nameless = sys.platform == "linux" and Path("/proc/self/fd").is_dir()
        self._file = tempfile.TemporaryFile() if nameless else tempfile.NamedTemporaryFile(delete=False)  # noqa: SIM115
        self._path = f"/proc/{os.getpid()}/fd/{self._file.fileno()}" if nameless else self._file.name
        self._spans = []
        weakref.finalize(self, _remove, self._file, None if nameless else self._path)
        for buffer in buffers:
            self._file.write(bytes(-self._file.tell() % _ALIGNMENT))
            self._spans.append((self._file.tell(), self._file.tell() + len(buffer)))
            self._file.write(buffer.data)
        self._file.flush()

    def __reduce__(self) -> tuple[Any, ...]:
        return _views, (self._path, self._spans)


def _remove(file: IO[bytes], path: str | None) -> None:
    with suppress(OSError):
        file.close()
    if path:
        with suppress(OSError):
            Path(path).unlink()


def _views(path: str, spans: list[tuple[int, int]]) -> list[memoryview]:
    with Path(path).open("rb") as file:
        whole = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    return [whole[start:stop] for start, stop in spans]
