"""Ctrl-C and SIGTERM as requests to stop, so that they cannot land in the middle of the bookkeeping."""

import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

_USUAL = {signal.SIGINT: signal.default_int_handler, signal.SIGTERM: signal.SIG_DFL}
_terminated = threading.Event()


@contextmanager
def catching_interrupts() -> Iterator[threading.Event]:
    """The first signal sets the event. A second raises KeyboardInterrupt, as a way out of a stuck call."""
    interrupted = threading.Event()

    def on_signal(number: int, _: object) -> None:
        if number == signal.SIGTERM:
            _terminated.set()
        if interrupted.is_set():
            raise KeyboardInterrupt
        interrupted.set()

    # Where the program has its own plans for a signal, they stand.
    with _handling(
        {number: on_signal for number, usual in _USUAL.items() if signal.getsignal(number) is usual}
    ):
        yield interrupted


@contextmanager
def ignoring_interrupts() -> Iterator[None]:
    """For the short work of cleaning up and saving, which an impatient second Ctrl-C must not cut short."""
    with _handling({number: signal.SIG_IGN for number in _USUAL if signal.getsignal(number) is not None}):
        yield


@contextmanager
def passing_on_termination() -> Iterator[None]:
    """SIGTERM was meant for the whole program, which must still end once the run is saved."""
    try:
        yield
    finally:
        if _terminated.is_set() and threading.current_thread() is threading.main_thread():
            _terminated.clear()
            raise SystemExit(128 + signal.SIGTERM)


@contextmanager
def _handling(handlers: Mapping[signal.Signals, Callable[..., None] | signal.Handlers]) -> Iterator[None]:
    usual: dict[int, Any] = {}
    try:
        if threading.current_thread() is threading.main_thread():
            for number, handler in handlers.items():
                usual[number] = signal.signal(number, handler)
        yield
    finally:
        for taken, previous in usual.items():
            signal.signal(taken, previous)
