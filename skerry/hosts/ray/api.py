"""The calls to Ray. The only module that imports it."""

import logging
import os
import pickle
import sys
from collections.abc import Mapping
from concurrent.futures import Future
from functools import cache
from typing import Any

import ray
from ray._private.state import available_resources_per_node
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from skerry.hosts.ray.host import ActorSetup
from skerry.release import release

_remote: Any = ray.remote  # its annotations lack options that it documents


def join(address: str) -> None:
    ray.init(address, logging_level=logging.ERROR)


def start_private(cpus: int, folder: str, problem_bytes: int) -> None:
    """Only for a process with the environment of `relay.private_environment`."""
    ray.init(
        "local",
        num_cpus=cpus,
        include_dashboard=False,
        object_store_memory=400_000_000 + 2 * problem_bytes,
        logging_level=logging.ERROR,
        _temp_dir=folder,
    )


def living_nodes() -> dict[str, tuple[str, int]]:
    """By id: the address, and the free CPUs."""
    free = available_resources_per_node()
    return {
        node["NodeID"]: (node["NodeManagerAddress"], int(free.get(node["NodeID"], {}).get("CPU", 0)))
        for node in ray.nodes()
        if node["Alive"]
    }


def probe(node: str) -> Future[Any]:
    task = _remote(num_cpus=0, max_retries=0, scheduling_strategy=_on(node))(lambda: None)
    return _future(task.remote())


def is_own_fault(error: BaseException) -> bool:
    """Whether the actor's own code raised it."""
    return isinstance(error, ray.exceptions.RayTaskError) and not isinstance(
        error, ray.exceptions.RayActorError
    )


class StoredSetup:
    """What every actor gets. Ray's object store carries it to each node once."""

    def __init__(self, setup: ActorSetup, environment: Mapping[str, str]) -> None:
        home = ray.get_runtime_context().get_node_id()
        self.check_arguments = release(), home, setup.paths, dict(environment)
        self.reference = ray.put((setup.make_worker, setup.worker))

    def store_again(self) -> None:
        """From now on it is fetched from here, and not from the nodes that hold the old copies."""
        self.reference = ray.put(ray.get(self.reference))


class Actor:
    def __init__(self, node: str, reserves: bool, setup: StoredSetup, island: bytes) -> None:
        self._handle = _actor_class().options(num_cpus=int(reserves), scheduling_strategy=_on(node)).remote()
        self.checked = _future(self._handle.check.remote(*setup.check_arguments))
        """Gives what is wrong with the node's Skerry, if anything."""
        self.opened = _future(self._handle.open.remote(setup.reference, island))
        """Gives whether there is something to compile."""

    def call(self, method: str, *arguments: object) -> Future[Any]:
        return _future(getattr(self._handle, method).remote(*arguments))

    def kill(self) -> None:
        ray.kill(self._handle)


def _on(node: str) -> NodeAffinitySchedulingStrategy:
    return NodeAffinitySchedulingStrategy(node, soft=False)


def _future(reference: Any) -> Future[Any]:
    future: Future[Any] = reference.future()
    return future


@cache
def _actor_class() -> Any:
    # A local class travels whole, so it can speak on a node that has no Skerry.
    class IslandActor:
        def check(self, wanted: str, home: str, paths: list[str], environment: dict[str, str]) -> str | None:
            os.environ.update(environment)
            self.on_other_node = ray.get_runtime_context().get_node_id() != home
            if not self.on_other_node:
                sys.path += [path for path in paths if path not in sys.path]
            try:
                from skerry.release import release
            except ImportError as error:
                return f"cannot import Skerry ({error}); install {wanted} there"
            return None if release() == wanted else f"has Skerry {release()}, and the driver has {wanted}"

        def open(self, stored: tuple[Any, ...], island: bytes) -> bool:
            from skerry.hosts.transport import modules
            from skerry.hosts.workers.worker import Setup

            make_worker, setup = pickle.loads(stored[0]), Setup(*stored[1])
            modules.install(setup.sources, first=self.on_other_node)
            self.worker = make_worker()
            cold: bool = self.worker.open(setup._replace(sources={}))
            self.worker.load(island)
            return cold

        def load(self, island: bytes) -> None:
            self.worker.load(island)

        def compile(self) -> None:
            self.worker.compile()

        def turn(self, order: Any) -> Any:
            return self.worker.turn(order)

        @ray.method(concurrency_group="pulse")
        def pulse(self) -> None:
            """Answered by a thread of its own, however slow the turn."""

    return _remote(concurrency_groups={"pulse": 1})(IslandActor)
