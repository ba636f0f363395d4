"""VRPLIB files, with PyVRP's keywords for several depots and mixed fleets."""

from functools import partial
from itertools import groupby
from typing import Any

import numpy as np

from skerry.formats.family import Loader
from skerry.formats.source import Source
from skerry.formats.tsplib import COMMON_KEYS, Document, headings
from skerry.problems.base import Array
from skerry.problems.routing.fleet import Fleet
from skerry.problems.routing.problem import Routing

_TYPES = "CVRP", "ACVRP", "DCVRP", "VRP", "VRPTW", "CVRPTW", "MDVRP", "MDVRPTW", "HFVRP"
_METRICS = {"EUC_2D": "nearest", "FLOOR_2D": "floor", "EXACT_2D": "none", "EXPLICIT": "none"}
_TIMES = "TIME_WINDOW_SECTION", "SERVICE_TIME", "SERVICE_TIME_SECTION", "DISTANCE", "VEHICLES_MAX_DURATION"
_SUPPORTED = {
    *COMMON_KEYS,
    *["DEMAND_SECTION", "DEPOT_SECTION", "CAPACITY", "CAPACITY_SECTION", *_TIMES],
    *["VEHICLES", "VEHICLES_DEPOT_SECTION", "VEHICLES_MAX_DURATION_SECTION"],
}


def resembles(source: Source) -> bool:
    return bool(headings(source) & {"DEMAND_SECTION", "DEPOT_SECTION", "CAPACITY"})


def parse(source: Source) -> Loader:
    file = Document(source)
    file.choice("TYPE", _TYPES, "CVRP")
    file.refuse_all_but(_SUPPORTED)
    size = file["DIMENSION"].count(0, "DIMENSION")
    demands = file.table("DEMAND_SECTION", size, 1)[:, 0]
    metric = file.choice("EDGE_WEIGHT_TYPE", _METRICS)
    options: dict[str, Any] = {"ids": range(1, size + 1), "rounding": _METRICS[metric]}
    if metric == "EXPLICIT":
        options["distances"] = file.matrix(size)
    else:
        options["coordinates"] = points = file.table("NODE_COORD_SECTION", size, 2)
        # EUC_2D means whole distances, but the collections with times or decimals do not round so.
        if metric == "EUC_2D" and ((points % 1).any() or any(key in file for key in _TIMES)):
            options["rounding"] = "none"
    if "TIME_WINDOW_SECTION" in file:
        options["windows"] = file.table("TIME_WINDOW_SECTION", size, 2)
    options["service_times"] = _each(file, "SERVICE_TIME", size, 0)
    return partial(Routing, demands, _fleets(file, size), **options)


def _each(file: Document, key: str, count: int, default: float | None = None) -> Array | float:
    """From a section with a row for each, or from a keyword for all."""
    if f"{key}_SECTION" in file:
        return file.table(f"{key}_SECTION", count, 1)[:, 0]
    return default if key not in file and default is not None else file.number(key)


def _fleets(file: Document, size: int) -> list[Fleet]:
    depots = [number for number in file["DEPOT_SECTION"].numbers.tolist() if number != -1]
    if not depots or any(depot != int(depot) or not 1 <= depot <= size for depot in depots):
        raise file.error("DEPOT_SECTION", f"DEPOT_SECTION needs node numbers from 1 to {size}")
    by_vehicle = any(
        f"{key}_SECTION" in file for key in ("VEHICLES_DEPOT", "CAPACITY", "VEHICLES_MAX_DURATION")
    )
    count = file["VEHICLES"].count(0, "VEHICLES") if by_vehicle or "VEHICLES" in file else None
    if len(depots) > 1 and count and "VEHICLES_DEPOT_SECTION" not in file:
        raise file.error("VEHICLES", "with several depots, VEHICLES needs a VEHICLES_DEPOT_SECTION")
    capacity = _each(file, "CAPACITY", count or 0)
    longest = _each(file, "DISTANCE" if "DISTANCE" in file else "VEHICLES_MAX_DURATION", count or 0, 0)
    home = _each(file, "VEHICLES_DEPOT", count or 0, depots[0])
    if np.min(capacity) < 0 or np.min(longest) < 0:
        raise file.error("DEPOT_SECTION", "a capacity or a duration cannot be negative")
    if not np.isin(home, depots).all():
        raise file.error("VEHICLES_DEPOT_SECTION", "a vehicle's depot is not in DEPOT_SECTION")
    if not by_vehicle:
        return [Fleet(int(depot) - 1, float(capacity), count, float(longest) or None) for depot in depots]
    vehicles = np.column_stack(np.broadcast_arrays(home, capacity, longest)).tolist()
    fleets = [
        Fleet(int(depot) - 1, carries, len(list(equals)), duration or None)
        for (depot, carries, duration), equals in groupby(vehicles)
    ]
    return fleets + [Fleet(int(depot) - 1, 0, 0) for depot in depots if not np.isin(depot, home)]
