"""A child process at the end of a pipe. Ctrl-C passes it by, and ending it ends all that it started."""

import os
import shutil
import signal
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from multiprocessing import Pipe, set_start_method
from multiprocessing.connection import Connection
from pathlib import Path
from threading import Thread
from typing import Any

_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_POSIX = sys.platform != "win32"


class ChildDiedError(Exception):
    pass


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

    def send(self, message: object) -> None:
        with suppress(OSError):  # a death is reported by the `receive` that follows
            self.connection.send(message)

    def receive(self) -> Any:
        try:
            return self.connection.recv()
        except (EOFError, OSError):
            self._process.join(1)
            code = self._process.exitcode or 0
            cause = signal.Signals(-code).name if code < 0 else f"exit code {code}"
            raise ChildDiedError(f"its process died ({cause})") from None

    def kill(self) -> None:
        import psutil

        family = []
        if self._process.exitcode is None:
            with suppress(psutil.Error):
                child = psutil.Process(self._process.pid)
                family = [child, *child.children(recursive=True)]
        if _POSIX:
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)  # orphans too, which the family tree has lost
        for member in family:
            with suppress(psutil.Error):
                member.kill()
        self._process.join()

    def is_stopped(self) -> bool:
        import psutil

        with suppress(psutil.Error):
            return (
                self._process.exitcode is None
                and psutil.Process(self._process.pid).status() == psutil.STATUS_STOPPED
            )
        return False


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
    import psutil

    for descendant in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            descendant.kill()
    if scratch:
        shutil.rmtree(scratch, ignore_errors=True)
    if _POSIX:
        os.killpg(0, signal.SIGKILL)
