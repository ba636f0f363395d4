"""Every route's load, length and times, worked out for all routes at once."""

import numpy as np

from skerry.problems.base import Array
from skerry.problems.routing.data import RoutingData


class Timetable:
    """A row for each route: its depot, its stops, and then its depot again to the end of the row.

    A vehicle leaves as early as it can without lengthening its route's duration.
    """

    def __init__(self, problem: RoutingData, solution: Array) -> None:
        starts = np.flatnonzero(solution < 0)
        self.fleets, self.sizes = -1 - solution[starts], np.diff(starts, append=len(solution)) - 1
        self.depots = problem.fleet_depots[self.fleets]
        columns = np.arange(self.sizes.max(initial=0) + 2)
        self.is_stop = (columns > 0) & (columns <= self.sizes[:, None])
        self.places = places = np.repeat(self.depots[:, None], len(columns), axis=1)
        places[self.is_stop] = solution[solution >= 0]
        self.loads = problem.demands[places].sum(axis=1)
        self.legs = problem.network.distance(places[:, :-1], places[:, 1:])

        self.services = problem.service_times[places] * (columns <= self.sizes[:, None])
        steps = self.services[:, :-1] + problem.network.time(places[:, :-1], places[:, 1:])
        busy = np.pad(steps.cumsum(axis=1), [(0, 0), (1, 0)])
        # With the driving and service so far taken off, a window's ends become times of departure.
        opens, closes = (problem.windows[places, end] - busy for end in range(2))
        waited_until = np.maximum.accumulate(opens, axis=1)
        self.lateness = waited_until - closes
        departures = np.maximum(opens[:, 0], np.minimum(closes.min(axis=1), waited_until[:, -1]))
        self.starts = np.maximum(waited_until, departures[:, None]) + busy
        self.arrivals = np.column_stack([departures, self.starts[:, :-1] + steps])
        self.durations = self.starts[:, -1] - departures
