"""One Ray actor for each island: placed, watched, and replaced when it is lost."""

from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from functools import partial
from queue import SimpleQueue
from threading import Event as Flag
from threading import Thread
from typing import Any

from skerry.errors import RunError
from skerry.hosts.ray import api
from skerry.hosts.ray.host import ActorSetup
from skerry.hosts.ray.placement import Node, Placement
from skerry.islands.host import Compiling, Connected, Event, Lost, Ready, Resized
from skerry.islands.messages import Order, Report

# In seconds. Ray itself takes a minute to give up a node that is cut off.
_WAIT_FOR_CPUS = 5  # a run that has just ended may not have given its own back yet
_QUIET = 2  # of a turn, before its actor is asked for a pulse
_SILENT = 8  # without one, before it is given up
_STARTING = 20  # for which actors may be starting with none of them ready


@dataclass(eq=False)
class _PlacedActor:
    island: int
    node: Node
    actor: api.Actor
    busy_for: int | None = None
    pulse: Future[Any] | None = None
    silent_for: int = 0
    started: bool = False


class Actors:
    """Whatever happens is handed to `deliver`.

    All its work is done on one thread of its own, by `do`. Ray's callbacks must neither wait nor call Ray.
    """

    def __init__(self, deliver: Callable[[Event | RunError], None], environment: Mapping[str, str]) -> None:
        self._deliver, self._environment = deliver, environment
        self._placement, self._actors = Placement(), dict[int, _PlacedActor]()
        self._closed, self._tasks = Flag(), SimpleQueue[Callable[[], None]]()
        self._thread = Thread(target=self._work, daemon=True)
        self._thread.start()

    def do(self, method: str, *arguments: object) -> None:
        self._tasks.put(partial(getattr(self, method), *arguments))

    def close(self) -> None:
        self._closed.set()
        self._tasks.put(lambda: None)
        self._thread.join(_QUIET)

    def _work(self) -> None:
        while not self._closed.is_set():
            try:
                self._tasks.get()()
            except Exception as error:
                self._deliver(RunError(f"Ray failed: {error}"))
        for placed in list(self._actors.values()):
            self._remove(placed)

    def _when_done(self, future: Future[Any], task: Callable[[Future[Any]], None]) -> None:
        future.add_done_callback(lambda _: self._tasks.put(partial(task, future)))

    def connect(self, workers: int | None) -> None:
        self._workers = workers
        for _ in range(10 * _WAIT_FOR_CPUS):
            for name, (address, cpus) in api.living_nodes().items():
                if cpus:
                    self._placement.nodes[name] = Node(name, address, cpus)
            if self._placement.cpus or self._closed.wait(0.1):
                break
        cpus = self._placement.cpus
        self._deliver(Connected(workers or cpus) if cpus else RunError("the Ray cluster has no free CPU"))

    def start(self, setup: ActorSetup) -> None:
        self._setup, self._checkpoints = api.StoredSetup(setup, self._environment), setup.islands
        actors = [placed for island in range(len(self._checkpoints)) if (placed := self._place(island))]
        Thread(target=self._watch, args=(actors,), daemon=True).start()

    def add(self, island: bytes) -> None:
        self._checkpoints.append(island)

    def load(self, island: int, state: bytes) -> None:
        self._checkpoints[island] = state
        if island in self._actors:
            self._actors[island].actor.call("load", state)

    def submit(self, order: Order) -> None:
        if placed := self._actors.get(order.island) or self._place(order.island):
            placed.busy_for, placed.pulse, placed.silent_for = 0, None, 0
            self._when_done(placed.actor.call("turn", order), partial(self._report, placed))

    def abandon(self, island: int, reason: str) -> None:
        if island in self._actors and self._actors[island].busy_for is not None:
            self._lose(self._actors[island], reason)

    def _place(self, island: int) -> _PlacedActor | None:
        if (node := self._placement.place(island)) is None:
            self._deliver(RunError("every node of the Ray cluster was lost"))
            return None
        actor = api.Actor(node.id, island in node.reserving, self._setup, self._checkpoints[island])
        self._actors[island] = _PlacedActor(island, node, actor)
        return self._actors[island]

    def _report(self, placed: _PlacedActor, turn: Future[Report]) -> None:
        if self._actors.get(placed.island) is not placed:
            return
        if fault := _outcome(placed.actor.checked):
            self._give_up(placed.node, "node refused", fault, blameless=True)
        elif (error := turn.exception()) is None:
            placed.busy_for, report = None, turn.result()
            if report.state:
                self._checkpoints[placed.island] = report.state
                if self._placement.should_leave(placed.node):
                    self._remove(placed)
            self._deliver(report)
        elif api.is_own_fault(error) and not (placed.actor.opened.done() and placed.actor.opened.exception()):
            self._deliver(Report(placed.island, error=str(error)))
        else:
            cause = (placed.actor.opened.done() and placed.actor.opened.exception()) or error
            lines = str(cause).strip().splitlines() or [type(cause).__name__]
            self._lose(
                placed,
                f"its actor died on {placed.node.address}: {lines[-1 if api.is_own_fault(cause) else 0]}",
            )

    def _lose(self, placed: _PlacedActor, reason: str, blameless: bool = False) -> None:
        """Its node gets no islands until it has shown that it lives."""
        self._remove(placed)
        if placed.node.doubted_for is None and not placed.node.lost:
            placed.node.doubted_for = 0
            self._when_done(api.probe(placed.node.id), partial(self._on_probe, placed.node))
        if placed.busy_for is not None:
            self._deliver(Lost(placed.island, reason, blameless))

    def _remove(self, placed: _PlacedActor) -> None:
        del self._actors[placed.island]
        self._placement.remove(placed.island, placed.node)
        placed.actor.kill()

    def _on_probe(self, node: Node, probe: Future[Any]) -> None:
        if probe.exception() is None:
            was_lost, node.lost, node.doubted_for = node.lost, False, None
            if was_lost:
                self._announce("node joined", f"{node.address} answers again")

    def _give_up(self, node: Node, kind: str, reason: str, blameless: bool = False) -> None:
        node.lost = True
        self._announce(kind, f"{node.address} {reason}")
        for island in list(node.islands):
            self._lose(self._actors[island], f"its node {node.address} {reason}", blameless)

    def _announce(self, kind: str, detail: str) -> None:
        self._deliver(Resized(self._workers or max(1, self._placement.cpus), kind, detail))

    def _watch(self, actors: list[_PlacedActor]) -> None:
        try:
            self._warm(actors)
            while not self._closed.wait(1):  # looks are counted, so a suspended driver blames nobody
                self._tasks.put(partial(self._look, api.living_nodes()))
        except Exception as error:
            self._deliver(error if isinstance(error, RunError) else RunError(f"Ray failed: {error}"))

    def _warm(self, actors: list[_PlacedActor]) -> None:
        """An actor that dies or lags now is replaced in its first turn, like any other."""
        waiting = {placed.actor.checked: placed for placed in actors}
        while waiting and (done := wait(waiting, _STARTING, FIRST_COMPLETED).done):
            for placed in map(waiting.pop, done):
                if fault := _outcome(placed.actor.checked):
                    raise RunError(f"the Ray node {placed.node.address} {fault}")
        actors = [placed for placed in actors if placed.actor.checked not in waiting]
        wait([placed.actor.opened for placed in actors], _STARTING)
        for opened in (placed.actor.opened for placed in actors):
            if opened.done() and (error := opened.exception()) and api.is_own_fault(error):
                raise RunError(f"a Ray actor failed to start: {error}")
        if cold := {placed.node: placed.actor for placed in actors if _outcome(placed.actor.opened)}:
            self._deliver(Compiling())
            wait([actor.call("compile") for actor in cold.values()], 15 * _STARTING)
        self._deliver(Ready())

    def _look(self, living: dict[str, tuple[str, int]]) -> None:
        self._look_at_nodes(living)
        for placed in list(self._actors.values()):
            self._look_at(placed)

    def _look_at_nodes(self, living: dict[str, tuple[str, int]]) -> None:
        nodes = self._placement.nodes
        for node in nodes.values():
            if node.doubted_for is not None:
                node.doubted_for += 1
            if not node.lost and node.id not in living:
                self._give_up(node, "node lost", "has left the cluster")
            elif not node.lost and (node.doubted_for or 0) > _SILENT and self._placement.cpus > node.cpus:
                self._give_up(node, "node lost", "does not answer")
        new = [
            Node(name, address, cpus)
            for name, (address, cpus) in living.items()
            if cpus and name not in nodes
        ]
        if new and any(node.id in living and node.doubted_for is not None for node in nodes.values()):
            self._setup.store_again()  # or Ray may wait for a copy from a dead node that it still believes in
        for node in new:
            nodes[node.id] = node
            self._announce(
                "node joined", f"{node.address} brings {node.cpus} free CPU{'s' * (node.cpus > 1)}"
            )

    def _look_at(self, placed: _PlacedActor) -> None:
        if placed.busy_for is None:
            return
        placed.busy_for += 1
        if not placed.started and placed.actor.opened.done():
            placed.started, placed.silent_for = True, 0
        if placed.pulse and not (placed.pulse.done() and placed.pulse.exception() is None):
            placed.silent_for += 1
        elif placed.busy_for >= _QUIET:
            placed.pulse, placed.silent_for = placed.actor.call("pulse"), 0
        if placed.silent_for >= (_SILENT if placed.started else 2 * _STARTING):
            self._lose(placed, f"its actor on {placed.node.address} was silent for {placed.silent_for} s")


def _outcome(future: Future[Any]) -> Any:
    return future.result() if future.done() and future.exception() is None else None
