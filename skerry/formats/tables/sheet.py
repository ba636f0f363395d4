"""A table under its header, whose every fault is named by file, row and column."""

import logging
import math
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from skerry.errors import InputError
from skerry.formats.numerals import COMMA, POINT, clock_minutes, is_plain, marks_shown, readings
from skerry.formats.tables.cells import UNCALCULATED, Cell, Grid
from skerry.formats.tables.roles import LATITUDE, LONGITUDE, NAME, Role, X, Y, plain_header
from skerry.problems.base import Array
from skerry.problems.ids import Id
from skerry.problems.numbers import LARGEST_NUMBER, plain

log = logging.getLogger("skerry.input")

P = TypeVar("P")

_FLAGS = dict.fromkeys(["", "0", "no", "n", "false", "-"], False) | dict.fromkeys(
    ["1", "yes", "y", "true", "x"], True
)
_TOTALS = {"total", "totals", "sum", "grandtotal", "subtotal"}
_RECALCULATE = f"this is {UNCALCULATED}; save the workbook in a spreadsheet program first"


class Sheet:
    def __init__(self, grid: Grid, header_row: int, mark: str | None) -> None:
        self.name, self._delimiter, self._mark = grid.name, grid.delimiter, mark
        (self._header_number, header), *self._rows = grid.rows[header_row:]
        self.headers, self.columns = [*map(text_of, header)], dict[Role, int]()
        self.units: dict[Role | int, int] = {}  # in seconds, of columns whose numbers are to become minutes
        if not self._rows:
            raise self.missing("there are no rows under the header")
        for row, (_, cells) in enumerate(self._rows):
            if len(cells) > len(self.headers):
                raise self.error(
                    row, len(cells) - 1, f"{cells[-1]!r:.40} has no header; does a cell need quotation marks?"
                )

    def __len__(self) -> int:
        return len(self._rows)

    def __contains__(self, role: Role) -> bool:
        return role in self.columns

    def headed(self, header: str) -> list[int]:
        exact = [column for column, own in enumerate(self.headers) if own == header]
        return exact or [
            column for column, own in enumerate(self._plain_headers) if own == plain_header(header)
        ]

    def unassigned(self, header: str) -> list[int]:
        return [
            column
            for column, own in enumerate(self._plain_headers)
            if own == header and column not in self.columns.values()
        ]

    def assign(self, role: Role, columns: Sequence[int]) -> None:
        if len(columns) > 1:
            rivals = " and ".join(f"{column + 1} ({self.headers[column]!r})" for column in columns)
            raise self.missing(
                f"columns {rivals} could each be the {role.name}; rename one, or use --column "
                f"{role.name}=HEADER"
            )
        self.columns[role] = columns[0]

    def opens_with_text(self) -> bool:
        return 0 not in self.columns.values() and all(
            isinstance(cell, str) and cell and not readings(cell) for cell in self.cells(0)
        )

    def account(self) -> str:
        used = ", ".join(
            f"{role.name} = {self.headers[column]!r}"
            for role, column in sorted(self.columns.items(), key=lambda pair: pair[1])
        )
        rest = [
            repr(header)
            for column, header in enumerate(self.headers)
            if header and column not in self.columns.values()
        ]
        unused = f"; not used: {', '.join(rest[:12])}{' ...' * (len(rest) > 12)}" if rest else ""
        return f"{self.name}: {len(self):,} rows; {used}{unused}"

    def build(self, make: Callable[..., P], *arguments: Any, **options: Any) -> P:
        """Lays the faults that a problem finds in its own data at this table's door."""
        try:
            return make(*arguments, **options)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None

    def missing(self, cause: str) -> InputError:
        return InputError(
            f"{self.name}, row {self._header_number}: {cause}. The headers are {str(self.headers)[:300]}"
        )

    def error(self, row: int, place: Role | int, cause: str) -> InputError:
        column = self.columns[place] if isinstance(place, Role) else place
        header = (
            f" ({self.headers[column]:.40})" if column < len(self.headers) and self.headers[column] else ""
        )
        return InputError(f"{self.name}, row {self._rows[row][0]}, column {column + 1}{header}: {cause}")

    def cells(self, place: Role | int) -> list[Cell]:
        column = self.columns[place] if isinstance(place, Role) else place
        return [cells[column] if column < len(cells) else "" for _, cells in self._rows]

    def texts(self, place: Role | int, needed: bool = True) -> list[str]:
        texts = [*map(text_of, self.cells(place))]
        if needed and "" in texts:
            raise self.error(texts.index(""), place, "the cell is empty")
        if UNCALCULATED in texts:
            raise self.error(texts.index(UNCALCULATED), place, _RECALCULATE)
        return texts

    def ids(self) -> list[Id]:
        """Names, with repeats told apart, or else positions from 1."""
        if NAME not in self:
            return list(range(1, len(self) + 1))
        return [*self.names(NAME)]

    def names(self, place: Role | int) -> list[str]:
        names = self.texts(place)
        if plain_header(names[-1]) in _TOTALS:
            raise self.error(len(self) - 1, place, "this looks like a row of totals; remove it, or rename it")
        return told_apart(names)

    def labels(self, role: Role, needed: bool = True) -> list[str]:
        """Texts that tie rows together, where a second spelling would silently make a second thing."""
        texts, spellings = self.texts(role, needed), dict[str, str]()
        for text in dict.fromkeys(texts):
            key = " ".join(unicodedata.normalize("NFKC", text).casefold().rstrip(".").split())
            if (first := spellings.setdefault(key, text)) != text:
                raise self.error(
                    texts.index(text),
                    role,
                    f"{text!r} is {first!r} in an earlier row; spell them alike, or more differently",
                )
        return texts

    def flags(self, role: Role) -> Array:
        words = (
            [text.casefold() for text in self.texts(role, needed=False)] if role in self else [""] * len(self)
        )
        for row, word in enumerate(words):
            if word not in _FLAGS:
                raise self.error(row, role, f"{word!r:.40} is neither yes nor no")
        return np.array([_FLAGS[word] for word in words])

    def shows_clock(self, role: Role) -> bool:
        return role in self and any(isinstance(cell, str) and ":" in cell for cell in self.cells(role))

    def numbers(
        self, place: Role | int, empty: float | None = None, signed: bool = False, times: bool = False
    ) -> Array:
        """`empty` stands for an empty cell or a missing column. With `times`, `08:30` is 510 minutes."""
        if isinstance(place, Role) and place not in self:
            return np.full(len(self), empty, float)
        cells, known = self.cells(place), dict[Cell, float]()
        if not self._mark and place not in self.units and all(map(is_plain, cells)):  # usual, and quicker
            numbers = np.array(cells, float)
            if (abs(numbers) <= LARGEST_NUMBER).all() and (signed or numbers.min() >= 0):
                return numbers
        for row, cell in enumerate(cells):
            if cell not in known:
                try:
                    known[cell] = self._number(cell, place, empty, signed, times)
                except ValueError as fault:
                    raise self.error(row, place, str(fault)) from None
        return np.array([known[cell] for cell in cells], float)

    def places(self) -> tuple[Array | None, bool]:
        """The coordinates, if there are any, and whether they are latitudes and longitudes."""
        for pair in (LATITUDE, LONGITUDE), (X, Y):
            if (pair[0] in self) != (pair[1] in self):
                present, absent = pair if pair[0] in self else pair[::-1]
                raise self.missing(f"there is a {present.name} column, but none for {absent.name}")
            if pair[0] in self:
                points = np.column_stack([self.numbers(role, signed=True) for role in pair])
                for row, axis in np.argwhere((LATITUDE in pair) & (abs(points) > [90, 360]))[:1]:
                    raise self.error(row, pair[axis], f"{points[row, axis]:g} is beyond {(90, 360)[axis]}")
                return points, LATITUDE in pair
        return None, False

    def _number(self, cell: Cell, place: Role | int, empty: float | None, signed: bool, times: bool) -> float:
        if cell == "":
            if empty is None:
                raise ValueError("the cell is empty")
            return empty
        if cell == UNCALCULATED:
            raise ValueError(_RECALCULATE)
        if isinstance(cell, str) and times and (minutes := clock_minutes(cell)) is not None:
            return minutes
        if empty is not None and math.isnan(empty) and str(cell).lower() in ("inf", "∞"):
            return math.inf  # in a table of distances
        number = self._parse(cell, place) if isinstance(cell, str) else cell
        if not abs(number) <= LARGEST_NUMBER:
            raise ValueError(f"{cell!r:.40} is too large")
        if number < 0 and not signed:
            raise ValueError(f"{cell} must not be negative")
        return number * self.units[place] / 60 if place in self.units else number

    def _parse(self, text: str, place: Role | int) -> float:
        found = readings(text)
        if self._mark and found and self._mark not in found:
            raise ValueError(f"{text!r} is not a number with the decimal mark {self._mark!r}")
        if not found:
            raise ValueError(f"{text!r:.40} is not a number")
        if len(set(found.values())) == 1:
            return found.popitem()[1]
        if place in (LATITUDE, LONGITUDE):
            return min(found.values(), key=abs)
        if mark := self._mark or self._usual_mark(POINT if POINT in text else COMMA):
            return found[mark]
        choices = " or ".join(str(plain(number)) for number in sorted(found.values()))
        raise ValueError(f"{text!r} may be {choices}; say which with --decimal point or --decimal comma")

    def _usual_mark(self, written: str) -> str | None:
        """What the other numbers show.

        Failing that, a point is a decimal point unless semicolons divide the cells.
        """
        if self._marks:
            return next(iter(self._marks)) if len(self._marks) == 1 else None
        if written == POINT:
            return None if self._delimiter == ";" else POINT
        return self._mark_by_delimiter

    @cached_property
    def _mark_by_delimiter(self) -> str | None:
        if mark := {",": POINT, ";": COMMA}.get(self._delimiter or ""):
            meaning = "separates thousands" if mark == POINT else "is a decimal comma"
            log.warning(
                "%s: the comma in numbers %s, as is usual with this delimiter; --decimal overrides that",
                self.name,
                meaning,
            )
        return mark

    @cached_property
    def _marks(self) -> set[str]:
        numeric = [column for role, column in self.columns.items() if role.numeric] or range(
            1, len(self.headers)
        )
        return marks_shown(cell for column in numeric for cell in self.cells(column) if isinstance(cell, str))

    @cached_property
    def _plain_headers(self) -> list[str]:
        return [*map(plain_header, self.headers)]


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else str(plain(cell) if isinstance(cell, float) else cell)


def told_apart(names: Sequence[str]) -> list[str]:
    """A repeated name becomes `NAME (2)`, `NAME (3)` and so on."""
    taken, counts, distinct = set(names), Counter[str](), []
    for name in names:
        counts[name] += 1
        while counts[name] > 1 and f"{name} ({counts[name]})" in taken:
            counts[name] += 1
        distinct.append(name if counts[name] == 1 else f"{name} ({counts[name]})")
    return distinct
