"""Ray through a child process, which joins a cluster or starts a private one.

Ray takes seconds to start and to stop, reads its settings on import, and installs signal handlers. In a child
none of that touches the caller's process, and the run can end on time whatever Ray is doing.
"""

import math
import os
import secrets
import shutil
import sys
import tempfile
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from time import monotonic

from skerry.errors import RunError
from skerry.hosts.ray.host import ClusterHost
from skerry.hosts.workers.child import Child, ChildDiedError
from skerry.islands.host import Connected, ConnectionFault, Event
from skerry.problems.base import Problem

_JOIN_WITHIN = 25.0  # seconds; Ray itself would go on trying for many minutes
_HOME_VARIABLES = "HOME", "USERPROFILE"
_QUIET = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0"}


def private_environment(home: Path) -> dict[str, str]:
    """Keeps a new Ray on this machine: it listens on loopback alone and contacts nobody."""
    # Without this file in its home, Ray's head queries cloud metadata addresses even with statistics off.
    (home / "ray_bootstrap_config.yaml").write_text("{}\n")
    (home / ".ray").mkdir(mode=0o700)
    # Or Ray makes one, and says so on the terminal.
    (home / ".ray/auth_token").touch(mode=0o600)
    (home / ".ray/auth_token").write_text(secrets.token_hex(32))
    return _QUIET | {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"} | dict.fromkeys(_HOME_VARIABLES, str(home))


class RelayHost(ClusterHost):
    provisional_workers = 2  # the fewest that form a team

    def __init__(self, problem: Problem, workers: int | None, built_in: bool, address: str | None) -> None:
        super().__init__(problem, workers, built_in)
        self._address, self.start_seconds = address, 4.0 if address else 6.0
        self._child: Child | None = None
        self._home: Path | None = None
        self._joining, self._opened_at = bool(address), math.inf

    def open(self, islands: int | None) -> None:
        environment, restored = dict(_QUIET), {}
        self._opened_at = monotonic()
        if not self._address:
            # Ray puts sockets in here, and their paths must be short.
            short = "/tmp" if len(tempfile.gettempdir()) > 20 and sys.platform != "win32" else None
            self._home = Path(tempfile.mkdtemp(prefix="skerry", dir=short))
            environment = private_environment(self._home) | {"PYTHONPATH": os.pathsep.join(sys.path)}
            restored = dict.fromkeys(_HOME_VARIABLES, str(Path.home()))
        main = partial(_relay, self._address, self.workers, self.problem_bytes, restored)
        self._child = Child(main, environment, self._home)

    def _next_event(self, timeout: float) -> Event | RunError | None:
        assert self._child is not None
        if not self._child.connection.poll(timeout):
            late = monotonic() - self._opened_at > _JOIN_WITHIN
            return RunError(fault.account) if late and (fault := self.connection_fault()) else None
        try:
            event: Event | RunError = self._child.receive()
        except ChildDiedError as error:
            return RunError(f"the connection to Ray was lost: {error}")
        if isinstance(event, Connected):
            self._joining = False
        return event

    def _call(self, method: str, *arguments: object) -> None:
        assert self._child is not None
        self._child.send((method, *arguments))

    def connection_fault(self) -> ConnectionFault | None:
        if not self._joining:
            return None
        waited = max(0, monotonic() - self._opened_at)
        silence = f"no Ray cluster answered at {self._address} within {waited:.0f} s"
        return ConnectionFault(f"{silence}; check the address and the token", waited / self.start_seconds)

    def close(self) -> None:
        if self._child is not None:
            self._child.kill()  # Ray ends the actors of a driver that has gone
            self._child.connection.close()
        if self._home is not None:
            shutil.rmtree(self._home, ignore_errors=True)


def _relay(
    address: str | None,
    workers: int | None,
    problem_bytes: int,
    restored: dict[str, str],
    connection: Connection,
) -> None:
    from skerry.hosts.ray import api
    from skerry.hosts.ray.actors import Actors

    # A thread of its own sends, or we and the coordinator could each wait for the other to read.
    events: SimpleQueue[Event | RunError] = SimpleQueue()
    Thread(target=_forward, args=(events, connection), daemon=True).start()
    try:
        if address:
            api.join(address)
        else:
            api.start_private(workers or 1, os.environ["HOME"], problem_bytes)
    except Exception as error:
        cause = " ".join(str(error).split())[:600]
        events.put(RunError(f"cannot {f'join Ray at {address}' if address else 'start Ray'}: {cause}"))
        connection.recv()
    actors = Actors(events.put, restored)
    actors.do("connect", workers)
    while True:
        actors.do(*connection.recv())


def _forward(events: SimpleQueue[Event | RunError], connection: Connection) -> None:
    with suppress(OSError):
        while True:
            connection.send(events.get())
