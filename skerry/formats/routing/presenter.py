"""A plan for people."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from skerry.formats.exports import csv_text, feature, geojson_text
from skerry.formats.pictures import Bars, Map
from skerry.formats.presenter import Presenter
from skerry.formats.routing import sol
from skerry.problems.base import Array
from skerry.problems.numbers import clock_text
from skerry.problems.routing.encoding import split
from skerry.problems.routing.problem import Routing

_TIMES = "arrival", "start", "departure"
_COLUMNS = ["route", "depot", "order", "stop", *_TIMES, "demand", "distance", "note"]


class RoutingPresenter(Presenter[Routing]):
    def summarise(self, description: Mapping[str, Any]) -> dict[str, list[str]]:
        unserved = [f"{out['id']}: {out['reason']}" for out in description["unserved"]]
        return {"routes": [*map(self._line, description["routes"])], "unserved": unserved}

    def exports(self, solution: Array) -> dict[str, str]:
        paths, described = self._paths(solution), self.problem.describe(solution)
        files = {
            "solution.sol": sol.write(self.problem, solution),
            "solution.csv": csv_text(_COLUMNS, self._rows(paths, described)),
        }
        if self.problem.network.geographic and (points := self.problem.network.coordinates) is not None:
            files["solution.geojson"] = geojson_text(self._features(points, paths, described))
        return files

    def picture(self, solution: Array) -> Map | Bars:
        problem = self.problem
        if (points := problem.network.coordinates) is None:
            routes = problem.describe(solution)["routes"]
            loads = np.array([route["load"] for route in routes])
            limits = problem.fleet_capacities[[route["fleet"] for route in routes]]
            names = [f"{number}: from {route['depot']}" for number, route in enumerate(routes, 1)]
            return Bars.of_use("Each route's load", names, loads, limits)
        depots, stops = np.flatnonzero(~problem.is_customer), points[problem.is_customer]
        names = [str(problem.ids[depot]) for depot in depots]
        lines = [points[path][None] for path in self._paths(solution)]
        return Map("The routes", stops, points[depots], names, lines, problem.network.geographic)

    def parse_solution(self, text: str, name: str) -> tuple[Array, float | None]:
        return sol.read(self.problem, text, name)

    def _line(self, route: Mapping[str, Any]) -> str:
        head = f"from {route['depot']}, load {route['load']:g}, length {route['length']:g}"
        if not (self.problem.clock or np.isfinite(self.problem.windows[:, 1]).any()):
            return f"{head}: {', '.join(map(str, route['stops']))}"
        visits = ", ".join(f"{visit['stop']} at {self._time(visit['start'])}" for visit in route["timetable"])
        return f"{head}, {self._time(route['start'])} to {self._time(route['end'])}: {visits}"

    def _paths(self, solution: Array) -> list[Array]:
        depots = self.problem.fleet_depots
        return [np.array([depots[fleet], *stops, depots[fleet]]) for fleet, stops in split(solution)]

    def _rows(self, paths: list[Array], described: Mapping[str, Any]) -> Iterator[list[object]]:
        ids, demands = self.problem.ids, self.problem.demands
        for number, (path, route) in enumerate(zip(paths, described["routes"], strict=True), 1):
            legs = [None, *self.problem.network.distance(path[:-1], path[1:]).tolist()]
            visits = [{"departure": route["start"]}, *route["timetable"], {"arrival": route["end"]}]
            for order, (place, visit, leg) in enumerate(zip(path.tolist(), visits, legs, strict=True)):
                times = (self._time(visit[key]) if key in visit else None for key in _TIMES)
                yield [number, route["depot"], order, ids[place], *times, demands.item(place), leg, None]
        for out in described["unserved"]:
            yield [None, None, None, out["id"], *[None] * 5, f"not served: {out['reason']}"]

    def _features(
        self, points: Array, paths: list[Array], described: Mapping[str, Any]
    ) -> Iterator[dict[str, Any]]:
        for number, (path, route) in enumerate(zip(paths, described["routes"], strict=True), 1):
            properties = {key: route[key] for key in ("depot", "stops", "load", "length")}
            yield feature(points[path], kind="route", route=number, **properties)
        for point, is_stop, name in zip(points, self.problem.is_customer, self.problem.ids, strict=True):
            yield feature(point, kind="stop" if is_stop else "depot", name=name)

    def _time(self, time: float) -> str | float:
        return clock_text(time) if self.problem.clock else round(time, 2)
