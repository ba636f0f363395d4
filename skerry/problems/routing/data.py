"""The routing problem's places, fleets and times, each checked on its own."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from skerry.errors import InputError
from skerry.options import convert
from skerry.problems.base import Array, Problem
from skerry.problems.ids import Id, Ids
from skerry.problems.numbers import frozen_array, plain
from skerry.problems.routing.fleet import Fleet
from skerry.problems.routing.network import Network

SLACK = 1e-12  # of a limit: 0.1 + 0.2 fits into 0.3


class RoutingData(Problem):
    """All that the timetable, the rules and the description read. `Routing` puts those together."""

    def __init__(
        self,
        demands: ArrayLike,
        fleets: Fleet | Sequence[Fleet],
        *,
        coordinates: ArrayLike | None = None,
        distances: ArrayLike | None = None,
        travel_times: ArrayLike | None = None,
        geographic: bool = False,
        speed: float | None = None,
        clock: bool = False,
        service_times: ArrayLike = 0,
        windows: ArrayLike | None = None,
        throughputs: Mapping[int, float] | None = None,
        rounding: str = "none",
        ids: Sequence[Id] | None = None,
    ) -> None:
        self.demands = frozen_array("demands", demands)
        if self.demands.ndim != 1:
            raise InputError("demands must be a flat list, with a number for each depot and customer")
        size = len(self.demands)
        self.ids = Ids.checked(ids, size, "places")
        self.network = Network(size, coordinates, distances, travel_times, rounding, geographic, speed)
        self.clock = convert("clock", clock, bool)
        self._set_fleets(tuple(fleets) if isinstance(fleets, list | tuple) else (fleets,))
        self.throughputs = self._throughputs(throughputs or {})
        self.service_times = self._service_times(service_times)
        self.windows = self._windows(windows)
        limits = abs(np.append(self.windows, self.fleet_durations))
        self.time_slack = SLACK * limits[np.isfinite(limits)].max()
        self._screen()

    def left_out(self, solution: Array) -> Array:
        waiting = self.is_customer.copy()
        waiting[solution[solution >= 0]] = False
        return np.flatnonzero(waiting)

    @abstractmethod
    def _screen(self) -> None:
        """Refuses data that no plan could satisfy."""

    def _set_fleets(self, fleets: tuple[Any, ...]) -> None:
        for number, fleet in enumerate(fleets):
            if not isinstance(fleet, Fleet):
                raise InputError(f"fleets[{number}] cannot be {fleet!r:.60}: expected a skerry.Fleet")
            if fleet.depot >= len(self.ids):
                raise InputError(
                    f"fleets[{number}] has depot {fleet.depot}, and there are {len(self.ids)} places"
                )
            if self.demands[fleet.depot]:
                raise InputError(f"depot {self.ids[fleet.depot]!r} has a demand; it must be 0")
        self.fleets: tuple[Fleet, ...] = fleets
        self.fleet_depots = np.array([fleet.depot for fleet in fleets], np.intp)
        self.is_customer = ~np.isin(np.arange(len(self.ids)), self.fleet_depots)
        if not (customers := int(self.is_customer.sum())):
            raise InputError("there are no customers")
        counts = [customers if fleet.count is None else min(fleet.count, 10**6) for fleet in fleets]
        self.fleet_counts = np.array(counts, np.intp)
        self.fleet_capacities = np.array([fleet.capacity for fleet in fleets])
        self.fleet_durations = np.array([fleet.max_duration or np.inf for fleet in fleets])

    def _throughputs(self, given: Mapping[int, float]) -> Array:
        if not isinstance(given, Mapping):
            raise InputError("throughputs must map depots' positions to their limits")
        limits = np.full(len(self.ids), np.inf)
        for depot, limit in given.items():
            if depot not in self.fleet_depots.tolist():
                raise InputError(f"throughputs names {depot!r}, which is no depot's position")
            limits[depot] = frozen_array(f"throughputs[{depot}]", limit)
        return limits

    def _service_times(self, given: ArrayLike) -> Array:
        times = frozen_array("service_times", given)
        if times.shape not in [(), self.demands.shape]:
            raise InputError(f"service_times needs one number, or one for each of {len(self.ids)} places")
        return times if times.ndim else times * self.is_customer

    def _windows(self, given: ArrayLike | None) -> Array:
        if given is None:
            return np.tile([0, np.inf], (len(self.ids), 1))
        windows = frozen_array("windows", given, signed=True, unlimited=True)
        if windows.shape != (len(self.ids), 2):
            raise InputError(f"windows needs an (earliest, latest) pair for each of {len(self.ids)} places")
        for place in np.flatnonzero((windows[:, 0] > windows[:, 1]) | np.isinf(windows[:, 0]))[:1]:
            opens, closes = map(plain, windows[place])
            raise InputError(f"the window of {self.ids[place]!r} cannot run from {opens} to {closes}")
        return windows
