"""Tables of distances between named places: square, or with a row for each pair."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from skerry.errors import InputError
from skerry.formats.tables.cells import MOST_CELLS, Grid
from skerry.formats.tables.reader import Reader
from skerry.formats.tables.roles import DISTANCE, Role
from skerry.formats.tables.sheet import Sheet, told_apart
from skerry.problems.base import Array
from skerry.problems.ids import Id

log = logging.getLogger("skerry.input")

_EMPTY = "the cell is empty; write inf where there is no way"


@dataclass
class Distances:
    """A pair that is not given is NaN."""

    sheet: Sheet
    origins: list[str]
    destinations: list[str]
    values: Array
    pairs: tuple[Array, Array] | None = None  # each row's origin and destination, in the long form

    def spread(self, amounts: Array) -> Array:
        """A column of the long form as a matrix."""
        matrix = np.full((len(self.origins), len(self.destinations)), np.nan)
        matrix[self.pairs] = amounts
        return matrix

    def covers(self, origins: Sequence[Id], destinations: Sequence[Id]) -> bool:
        return set(map(str, origins)) <= set(self.origins) and set(map(str, destinations)) <= set(
            self.destinations
        )

    def transposed(self) -> "Distances":
        pairs = self.pairs and (self.pairs[1], self.pairs[0])
        return Distances(self.sheet, self.destinations, self.origins, self.values.T, pairs)

    def warn_of_strangers(self, wanted: Sequence[Id]) -> None:
        """A table may cover more places than are needed, but one of them may be a misspelling."""
        known = set(map(str, wanted))
        if strangers := [
            name for name in dict.fromkeys(self.origins + self.destinations) if name not in known
        ]:
            log.warning(
                "%s: the distances of %s%s are not used, as no other table has such a place",
                self.sheet.name,
                ", ".join(map(repr, strangers[:5])),
                f" and {len(strangers) - 5:,} more" * (len(strangers) > 5),
            )

    def between(
        self, origins: Sequence[Id], destinations: Sequence[Id], values: Array | None = None
    ) -> Array:
        """From a place to itself is 0. If no pair is given both ways, each holds for both."""
        values = np.pad(self.values if values is None else values, (0, 1), constant_values=np.nan)
        wanted = [[*map(str, names)] for names in (origins, destinations)]
        known = {*self.origins, *self.destinations}
        for name in (name for names in wanted for name in names if name not in known):
            raise InputError(
                f"{self.sheet.name}: there is no distance for {name!r}; its places are "
                f"{str(self.origins)[:120]} ..."
            )
        rows, columns = (
            {name: place for place, name in enumerate(own)} for own in (self.origins, self.destinations)
        )
        forth = values[
            np.ix_([rows.get(name, -1) for name in wanted[0]], [columns.get(name, -1) for name in wanted[1]])
        ]
        back = values[
            np.ix_([rows.get(name, -1) for name in wanted[1]], [columns.get(name, -1) for name in wanted[0]])
        ].T
        same = np.equal.outer(*map(np.array, wanted))
        if not (~np.isnan(forth + back) & ~same).any() and (~np.isnan(back) & ~same).any():
            log.info("%s: no pair is given both ways, so each distance holds for both", self.sheet.name)
            forth = np.fmin(forth, back)
        return np.where(same & np.isnan(forth), 0, forth)


def read_distances(
    reader: Reader, found: list[Grid], origin: Role, destination: Role, *others: Role
) -> Distances:
    roles = origin.required, destination.required, DISTANCE.required
    long_form = reader.finds(found, [DISTANCE], "distances") and (
        reader.finds(found, [origin, DISTANCE], "distances")
        or reader.finds(found, [destination, DISTANCE], "distances")
        or not _looks_square(found)
    )
    if not long_form:
        return _square(reader.open_plain(found))
    sheet = reader.open(found, [*roles, *others], "distances")
    (origins, rows), (destinations, columns) = (_numbered(sheet.labels(role)) for role in roles[:2])
    if len(origins) * len(destinations) > 4 * MOST_CELLS:
        raise InputError(
            f"{sheet.name}: {len(origins):,} by {len(destinations):,} places are too many for a matrix"
        )
    table = Distances(sheet, origins, destinations, np.zeros(0), (rows, columns))
    amounts = sheet.numbers(roles[2], empty=np.nan)
    for row in np.flatnonzero(np.isnan(amounts))[:1]:
        raise sheet.error(row, roles[2], _EMPTY)
    table.values = table.spread(amounts)
    for row in np.flatnonzero(table.values[rows, columns] != amounts)[:1]:
        pair = f"{origins[rows[row]]!r} and {destinations[columns[row]]!r}"
        raise sheet.error(
            row,
            roles[2],
            f"a later row gives another distance for {pair}; a repeated name needs a number, as in "
            "'Paris (2)'",
        )
    return table


def _looks_square(found: list[Grid]) -> bool:
    """Then only its corner is headed `km` or `distance`."""
    return all(
        sum(isinstance(cell, str) and cell[:1].isalpha() for cell in grid.rows[-1][1]) <= 1
        for grid in found
        if grid.rows
    )


def _numbered(names: list[str]) -> tuple[list[str], Array]:
    numbers: dict[str, int] = {}
    places = np.array([numbers.setdefault(name, len(numbers)) for name in names])
    return list(numbers), places


def _square(sheet: Sheet) -> Distances:
    if "" in sheet.headers[1:] or len(sheet.headers) < 2:
        raise sheet.missing("a square table needs a name over each column but the first")
    origins, destinations = sheet.names(0), told_apart(sheet.headers[1:])
    values = np.column_stack([sheet.numbers(column, empty=np.nan) for column in range(1, len(sheet.headers))])
    if set(origins) == set(destinations):  # then half of it may be empty
        columns = np.array([origins.index(name) for name in destinations])
        mirrored = values[np.ix_(columns, np.argsort(columns))].T
        missing = np.isnan(values) & np.isnan(mirrored) & np.not_equal.outer(range(len(origins)), columns)
    else:
        missing = np.isnan(values)
    for row, column in np.argwhere(missing)[:1].tolist():
        raise sheet.error(row, column + 1, _EMPTY)
    log.info("%s: distances for %d rows by %d columns", sheet.name, *values.shape)
    return Distances(sheet, origins, destinations, values)
