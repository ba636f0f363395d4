"""A p-median answer for people."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from skerry.formats.exports import csv_text, feature, geojson_text
from skerry.formats.pictures import Bars, Map
from skerry.formats.presenter import Presenter, listing
from skerry.problems.base import Array
from skerry.problems.p_median.problem import PMedian


class PMedianPresenter(Presenter[PMedian]):
    def summarise(self, description: Mapping[str, Any]) -> dict[str, list[str]]:
        unserved = [row["customer"] for row in description["assignments"] if row["facility"] is None]
        return {"open": [listing(description["facilities"])], "unserved": [listing(unserved)]}

    def exports(self, solution: Array) -> dict[str, str]:
        problem, served = self.problem, self.problem.describe(solution)["assignments"]
        rows = [[*row.values(), weight] for row, weight in zip(served, problem.weights.tolist(), strict=True)]
        names, serving = [problem.site_ids[site] for site in solution], {row["facility"] for row in served}
        idle = [[None, name, None, None] for name in names if name not in serving]
        files = {"solution.csv": csv_text(["customer", "facility", "distance", "weight"], rows + idle)}
        if problem.geographic and problem.coordinates is not None and problem.site_coordinates is not None:
            facilities = [
                feature(place, kind="facility", name=name)
                for place, name in zip(problem.site_coordinates[solution], names, strict=True)
            ]
            customers = map(_customer, problem.coordinates, served)
            files["solution.geojson"] = geojson_text([*facilities, *customers])
        return files

    def picture(self, solution: Array) -> Map | Bars:
        problem, nearest = self.problem, self.problem.serve(solution)[0]
        points, sites = problem.coordinates, problem.site_coordinates
        names = [str(problem.site_ids[site]) for site in solution]
        if points is None or sites is None:
            loads = np.bincount(nearest, problem.weights, len(problem.site_ids))[solution]
            notes = [f"{load:,.6g}" for load in loads]
            return Bars("The weight that each facility serves", names, loads / (loads.max() or 1), notes)
        order = np.argsort(nearest)
        spokes = np.stack([points, sites[nearest]], axis=1)[order]
        groups = np.split(spokes, np.flatnonzero(np.diff(nearest[order])) + 1)
        caption = "The facilities and their customers"
        return Map(caption, points, sites[solution], names, groups, problem.geographic)


def _customer(place: Array, row: Mapping[str, Any]) -> dict[str, Any]:
    served = {key: row[key] for key in ("facility", "distance")}
    return feature(place, kind="customer", name=row["customer"], **served)
