"""A child process at the end of a pipe. Ctrl-C passes it by, and ending it ends all that it started."""

import multiprocessing.process
import os
import shutil
import signal
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext, suppress
from multiprocessing import Pipe, set_start_method
from multiprocessing.connection import Connection
from multiprocessing.util import Finalize
from pathlib import Path
from threading import Thread
from typing import Any, Self

SUSPENSION = 5  # seconds for which a worker may be suspended

_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_POSIX = sys.platform != "win32"


class ChildDiedError(Exception):
    @classmethod
    def with_code(cls, code: int) -> Self:
        return cls(f"its process died ({signal.Signals(-code).name if code < 0 else f'exit code {code}'})")


class Child:
    def __init__(
        self,
        main: Callable[[Connection], None],
        environment: Mapping[str, str] = {},
        scratch: Path | None = None,
    ) -> None:
        """It ends with its parent, and then removes the folder `scratch`."""
        from loky.backend import get_context

        self.connection, far_end = Pipe()
        self._process = get_context("loky").Process(
            target=_enter, args=(main, far_end, os.getpid(), scratch), env={**_ONE_THREAD, **environment}
        )
        with _interrupts_held():
            self._process.start()
        far_end.close()
        self.pid: int = self._process.pid
        # Or a program that joins all its `active_children` would wait for a kept worker.
        getattr(multiprocessing.process, "_children", set()).discard(self._process)
        # It ends on exit. Unlike atexit, this also holds in a child of multiprocessing.
        self._kill = Finalize(None, _kill, [self._process], exitpriority=0)

    @property
    def alive(self) -> bool:
        return self._process.exitcode is None

    def send(self, message: object) -> None:
        with suppress(OSError):  # a death is reported by the `receive` that follows
            self.connection.send(message)

    def receive(self) -> Any:
        try:
            return self.connection.recv()
        except (EOFError, OSError):
            self._process.join(1)
            raise ChildDiedError.with_code(self._process.exitcode or 0) from None

    def kill(self) -> None:
        self._kill()


def cores() -> int:
    from loky import cpu_count  # heeds affinity and a container's limits

    return int(cpu_count())


def is_stopped(pid: int) -> bool:
    import psutil

    with suppress(psutil.Error):
        return psutil.Process(pid).status() == psutil.STATUS_STOPPED
    return False


@contextmanager
def ending_descendants(pid: int | None = None) -> Iterator[None]:
    """Of this process or another. They are listed first, since orphans leave the family tree."""
    import psutil

    descendants = []
    with suppress(psutil.Error):
        descendants = psutil.Process(pid).children(recursive=True)
    yield
    for descendant in descendants:
        with suppress(psutil.Error):
            descendant.kill()


def _kill(process: Any) -> None:
    with ending_descendants(process.pid) if process.exitcode is None else nullcontext():
        if _POSIX:
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)  # orphans too
        if process.exitcode is None:  # it may not lead a group yet
            with suppress(OSError):
                os.kill(process.pid, signal.SIGKILL if _POSIX else signal.SIGTERM)
    process.join()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A child inherits the mask, so a Ctrl-C while its Python starts cannot make it print a traceback."""
    if not _POSIX:
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # starting it would lift the mask
    usual = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, usual)


def _enter(
    main: Callable[[Connection], None], connection: Connection, parent: int, scratch: Path | None
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    set_start_method(None, force=True)  # or the processes that users' code spawns would look for loky
    if _POSIX:
        os.setsid()
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        # Or a grandchild would keep the pipe open past our death.
        os.set_inheritable(connection.fileno(), False)
        Thread(target=_watch, args=(parent, scratch), daemon=True).start()
    try:
        main(connection)
    except (EOFError, ConnectionError):  # the parent is gone
        _perish(scratch)


def _watch(parent: int, scratch: Path | None) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    _perish(scratch)


def _perish(scratch: Path | None) -> None:
    with ending_descendants():
        pass
    if scratch:
        shutil.rmtree(scratch, ignore_errors=True)
    if _POSIX:
        os.killpg(0, signal.SIGKILL)
