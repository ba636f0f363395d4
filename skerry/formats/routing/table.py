"""A table of stops and one of depots, perhaps with one of road distances."""

from typing import Any

import numpy as np

from skerry.errors import InputError
from skerry.formats.tables.distances import Distances, read_distances
from skerry.formats.tables.reader import Reader
from skerry.formats.tables.roles import NAME, PLACE, Role, seconds_in_unit
from skerry.formats.tables.sheet import Sheet, told_apart
from skerry.problems.base import Array
from skerry.problems.ids import Id
from skerry.problems.routing.fleet import Fleet
from skerry.problems.routing.problem import Routing

_DEMAND = Role("demand", "weight load quantity qty volume size parcels pallets")
_SERVICE = Role("service", "servicetime serviceduration duration stoptime dwell unloading")
_LOADING = Role("service", "servicetime loading loadingtime")
_EARLIEST = Role(
    "earliest", "from open opens opening start ready readytime windowstart twstart twearly opentime starttime"
)
_LATEST = Role(
    "latest",
    "to until close closes closing end due duedate duetime deadline windowend twend twlate closetime endtime",
)
_CAPACITY = Role("capacity", "vehiclecapacity payload maxload")
_VEHICLES = Role("vehicles", "count fleet fleetsize trucks vans numvehicles numberofvehicles")
_LONGEST = Role("max_duration", "duration shift maxshift maxrouteduration maxtime")
_THROUGHPUT = Role("throughput", "stock supply depotcapacity")
_FROM, _TO = (
    Role("origin", "from source start", numeric=False),
    Role("destination", "to target end", numeric=False),
)
_TIME = Role("time", "minutes duration traveltime drivetime drivingtime")
_LEG = _FROM, _TO, _TIME


def from_table(reader: Reader, depots: Any = None, distances: Any = None, **options: Any) -> Routing:
    if depots is None:
        raise InputError("--depots is needed: a table with each depot's place, vehicles and capacity")
    stops = reader.open(reader.main, [*PLACE, _DEMAND.required, _SERVICE, _EARLIEST, _LATEST])
    roles = [*PLACE, _CAPACITY.required, _VEHICLES, _LONGEST, _THROUGHPUT, _LOADING, _EARLIEST, _LATEST]
    bases = reader.open(reader.load(depots, "depots"), roles, "depots")
    roads = None if distances is None else read_distances(reader, reader.load(distances, "distances"), *_LEG)
    clock = _uses_clock(stops, bases)
    _heed_units([stops, bases, *([roads.sheet] if roads else [])], minutes=clock or "speed" in options)
    rows, fleets = _fleets(bases)
    depot_ids = (
        [f"depot {row + 1}" for row in rows]
        if NAME not in bases
        else [bases.texts(NAME)[row] for row in rows]
    )
    stop_ids = stops.ids()
    ids: list[Id] = (
        [*told_apart([*depot_ids, *map(str, stop_ids)])]
        if NAME in stops
        else [*told_apart(depot_ids), *stop_ids]
    )

    def joined(role: Role, depot_role: Role, empty: float) -> Array:
        return np.append(
            bases.numbers(depot_role, empty, times=True)[rows], stops.numbers(role, empty, times=True)
        )

    windows = np.column_stack([joined(_EARLIEST, _EARLIEST, 0), joined(_LATEST, _LATEST, np.inf)])
    for sheet in bases, stops:
        for row in np.flatnonzero(
            sheet.numbers(_EARLIEST, 0, times=True) > sheet.numbers(_LATEST, np.inf, times=True)
        )[:1]:
            raise sheet.error(row, _LATEST, "the window ends before it begins; after midnight, write 25:00")
    options |= _network(stops, bases, rows, ids, roads) | {"clock": clock}
    timed = np.isfinite(windows[:, 1]).any() or any(fleet.max_duration for fleet in fleets)
    if timed and (clock or options.get("geographic")) and not {"speed", "travel_times"} & options.keys():
        raise InputError(
            f"{stops.name} has time limits, so travel times are needed: give --speed, or a time "
            "column in --distances"
        )
    limits = bases.numbers(_THROUGHPUT, np.inf)[rows]
    return stops.build(
        Routing,
        np.append(np.zeros(len(rows)), stops.numbers(_DEMAND)),
        fleets,
        service_times=joined(_SERVICE, _LOADING, 0),
        windows=windows,
        throughputs={depot: limit for depot, limit in enumerate(limits) if limit < np.inf},
        ids=ids,
        **options,
    )


def _fleets(bases: Sheet) -> tuple[list[int], list[Fleet]]:
    """Each depot's first row, and a fleet for every row. Rows with one name and one place are one depot."""
    points = bases.places()[0]
    names = bases.texts(NAME) if NAME in bases else map(str, range(len(bases)))
    keys = [(name, () if points is None else tuple(points[row])) for row, name in enumerate(names)]
    firsts: dict[object, int] = {}
    homes = [firsts.setdefault(key, row) for row, key in enumerate(keys)]
    for role in _EARLIEST, _LATEST, _THROUGHPUT, _LOADING:
        values = bases.numbers(role, -1, times=True)
        for row in np.flatnonzero((values >= 0) & (values != values[homes]))[:1]:
            raise bases.error(row, role, "this belongs to the depot, and differs from its first row")
    counts, durations = bases.numbers(_VEHICLES, np.inf), bases.numbers(_LONGEST, 0, times=True)
    for row in np.flatnonzero(counts != np.floor(counts))[:1]:
        raise bases.error(row, _VEHICLES, f"{counts[row]:g} is not a whole number")
    depots = {row: depot for depot, row in enumerate(firsts.values())}
    columns = zip(homes, bases.numbers(_CAPACITY), counts, durations, strict=True)
    return list(depots), [
        Fleet(depots[home], capacity, int(count) if count < 10**9 else None, duration or None)
        for home, capacity, count, duration in columns
    ]


def _uses_clock(*sheets: Sheet) -> bool:
    """Among clock times a bare 9 might be an hour or a minute."""
    columns = [(sheet, role) for sheet in sheets for role in (_EARLIEST, _LATEST) if role in sheet]
    clock = any(sheet.shows_clock(role) for sheet, role in columns)
    for sheet, role in columns * clock:
        for row, text in enumerate(sheet.texts(role, needed=False)):
            if text and ":" not in text:
                raise sheet.error(row, role, f"{text!r:.40} stands among clock times; write it like 08:30")
    return clock


def _heed_units(sheets: list[Sheet], minutes: bool) -> None:
    """Times become minutes where they must be, or where headers disagree. Else any one unit will do."""
    stated = {
        (sheet, role): unit
        for sheet in sheets
        for role in (_SERVICE, _LOADING, _EARLIEST, _LATEST, _LONGEST, _TIME)
        if role in sheet and (unit := seconds_in_unit(sheet.headers[sheet.columns[role]]))
    }
    if minutes or len(set(stated.values())) > 1:
        for (sheet, role), unit in stated.items():
            if unit != 60:
                sheet.units[role] = unit


def _network(
    stops: Sheet, bases: Sheet, rows: list[int], ids: list[Id], table: Distances | None
) -> dict[str, Any]:
    (depot_points, geographic), (points, stops_geographic) = bases.places(), stops.places()
    network: dict[str, Any] = {}
    if depot_points is not None and points is not None and geographic == stops_geographic:
        network = {"coordinates": np.vstack([depot_points[rows], points]), "geographic": geographic}
    elif table is None:
        cause = "both tables need lat and lon, or both x and y, unless --distances is given"
        raise (stops if points is None else bases).missing(cause)
    if table is not None:
        table.warn_of_strangers(ids)
        among_depots = np.logical_and.outer(*[np.arange(len(ids)) < len(rows)] * 2)  # legs that no route has
        network["distances"] = matrix = np.where(among_depots, 0, table.between(ids, ids))
        for origin, destination in np.argwhere(~np.isfinite(matrix))[:1]:
            raise InputError(
                f"{table.sheet.name}: there is no distance from {ids[origin]!r} to {ids[destination]!r}; "
                "routing needs every one, so give a large number where there is no way"
            )
        if _TIME in table.sheet:
            times = table.between(ids, ids, table.spread(table.sheet.numbers(_TIME, times=True)))
            network["travel_times"] = np.where(among_depots, 0, times)
    return network
