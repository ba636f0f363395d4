"""A table of customers, perhaps with others of sites and distances; or a table of distances alone."""

import logging
from typing import Any

import numpy as np

from skerry.formats.tables.distances import Distances, read_distances
from skerry.formats.tables.reader import Reader
from skerry.formats.tables.roles import LATITUDE, LONGITUDE, PLACE, Role, X, Y
from skerry.problems.base import Array
from skerry.problems.p_median.problem import PMedian

log = logging.getLogger("skerry.input")

_WEIGHT = Role("weight", "demand population pop inhabitants residents customers")
_FIXED = Role("fixed", "open existing required mandatory alreadyopen", numeric=False)
_CUSTOMER = Role("customer", "client to destination demandpoint town", numeric=False)
_SITE = Role("site", "facility from origin source candidate store", numeric=False)


def from_table(reader: Reader, sites: Any = None, distances: Any = None, **options: Any) -> PMedian:
    placed = any(reader.finds(reader.main, axes) for axes in ([LATITUDE, LONGITUDE], [X, Y]))
    if not placed and sites is None and distances is None:
        if (
            reader.finds(reader.main, [_WEIGHT])
            and not reader.finds(reader.main, [_SITE])
            and len(reader.column) < 2
        ):
            raise reader.open(reader.main, [*PLACE, _WEIGHT]).missing(f"{_NO_PLACES}. {_PAIRS}")
        table = read_distances(reader, reader.main, _CUSTOMER, _SITE, _WEIGHT)
        matrix = _with_gaps(table, table.origins, table.destinations)
        names: dict[str, Any] = {"ids": table.origins, "site_ids": table.destinations}
        return table.sheet.build(PMedian, matrix, weights=_weights(table), **names, **options)

    customers = reader.open(reader.main, [*PLACE, _WEIGHT, *[_FIXED] * (sites is None)])
    candidates = (
        customers if sites is None else reader.open(reader.load(sites, "sites"), [*PLACE, _FIXED], "sites")
    )
    (points, geographic), (site_points, sites_geographic) = customers.places(), candidates.places()
    ids, site_ids, weights = (
        customers.ids(),
        candidates.ids(),
        customers.numbers(_WEIGHT, None if _WEIGHT in customers else 1),
    )
    located = points is not None and site_points is not None and geographic == sites_geographic
    if located:
        options |= {
            "coordinates": points,
            "geographic": geographic,
            "sites": None if sites is None else site_points,
        }
    if distances is not None:
        table = read_distances(
            reader,
            reader.load(distances, "distances"),
            _CUSTOMER,
            _SITE,
            *[_WEIGHT] * (_WEIGHT not in customers),
        )
        if set(map(str, ids)).isdisjoint(table.origins) and table.covers([], ids):
            table = table.transposed()  # such as from each town to each site
        if sites is None and not table.covers([], site_ids):
            site_ids = _other_sites(table, site_ids, options)
        options["distances"] = _with_gaps(table, ids, site_ids)
        table.warn_of_strangers([*ids, *site_ids])
        if _WEIGHT in table.sheet:
            by_name = dict(zip(table.origins, _weights(table), strict=True))
            weights = np.array([by_name[str(name)] for name in ids])
    elif not located:
        raise (customers if points is None else candidates).missing(_NO_PLACES)
    fixed = [
        site_ids.index(name)
        for name, flag in zip(candidates.ids(), candidates.flags(_FIXED), strict=True)
        if flag and name in site_ids
    ]
    names = {"ids": ids, "site_ids": None if sites is None and site_ids == ids else site_ids}
    return customers.build(PMedian, weights=weights, fixed=fixed, **names, **options)


_NO_PLACES = "there are no coordinates, or not of one kind: it needs lat and lon, or x and y, or --distances"
_PAIRS = "If its rows are distances, name their ends with --column site=HEADER --column customer=HEADER"


def _other_sites(table: Distances, customers: list[Any], options: dict[str, Any]) -> list[Any]:
    """With no table of sites, they are the customers, unless the distances lead elsewhere."""
    if set(table.destinations) <= set(map(str, customers)) and len(table.destinations) >= len(customers) - 1:
        return customers
    options.pop("coordinates", None)
    return table.destinations


def _with_gaps(table: Distances, customers: list[Any], sites: list[Any]) -> Array:
    matrix = table.between(customers, sites)
    if (gaps := np.isnan(matrix)).any():
        customer, site = np.unravel_index(gaps.argmax(), gaps.shape)
        log.warning(
            "%s: site %r has no distance to %r, so it cannot serve that customer; pairs like this: %d",
            table.sheet.name,
            sites[site],
            customers[customer],
            gaps.sum(),
        )
    return np.where(gaps, np.inf, matrix)


def _weights(table: Distances) -> Array:
    weights = np.ones(len(table.origins))
    if table.pairs and _WEIGHT in table.sheet:
        customers, given = table.pairs[0], table.sheet.numbers(_WEIGHT)
        weights[customers[::-1]] = given[::-1]
        for row in np.flatnonzero(weights[customers] != given)[:1]:
            earlier = (
                f"{table.origins[customers[row]]!r} has {weights[customers[row]]:.12g} in an earlier row"
            )
            raise table.sheet.error(row, _WEIGHT, earlier)
    return weights
