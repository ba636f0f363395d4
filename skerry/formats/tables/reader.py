"""Opens a run's tables, and finds each one's header and columns."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any

from skerry.errors import InputError, unknown
from skerry.formats.numerals import MARKS
from skerry.formats.tables.cells import Cell, Grid, grids
from skerry.formats.tables.roles import NAME, Role, plain_header
from skerry.formats.tables.sheet import Sheet

log = logging.getLogger("skerry.input")

_HEADER_WITHIN = 50  # rows that are not empty


class Reader:
    def __init__(
        self,
        main: Any,
        raw: bytes | None,
        column: Mapping[str, str],
        sheet: str | None,
        decimal: str | None,
        encoding: str | None = None,
    ) -> None:
        if decimal is not None and decimal not in MARKS:
            raise unknown("decimal", decimal, MARKS)
        self.main = grids(main, "the table", raw, encoding)
        self._encoding = encoding
        self.column, self._unused = dict(column), dict(column)
        self._mark = MARKS.get(decimal or "")
        self._roles: dict[str, str] = {}  # by each synonym
        if sheet is not None:
            titles = {grid.name.removeprefix(f"{main}[").removesuffix("]"): grid for grid in self.main}
            if sheet not in titles:
                raise unknown("sheet", sheet, titles)
            self.main = [titles[sheet]]

    def load(self, given: Any, table: str) -> list[Grid]:
        """Of a workbook with a sheet that is named like the option, that sheet."""
        found = grids(given, f"the {table} table", encoding=self._encoding)
        return [grid for grid in found if grid.name.lower().endswith(f"[{table}]")] or found

    def open(
        self, found: list[Grid], roles: Sequence[Role], table: str = "", headers: Mapping[str, str] = {}
    ) -> Sheet:
        """`headers` are settled already, by role. `table` lets `--column` name a role of this table alone."""
        asked = {
            role: header for role in roles if (header := headers.get(role.name) or self._asked(role, table))
        }
        scored = [(*_header_row(grid, roles, asked), grid) for grid in found]
        score, row, grid = max(scored, key=lambda one: one[0])
        if not grid.rows:
            raise InputError(f"{grid.name}: the table is empty")
        if (
            len(
                rivals := [
                    other.name for other_score, _, other in scored if other_score == score and other.rows
                ]
            )
            > 1
        ):
            raise InputError(f"{' and '.join(rivals)} could each be meant; choose with --sheet")
        sheet = Sheet(grid, row, self._mark)
        self._assign(sheet, roles, asked, headers)
        return sheet

    def open_plain(self, found: list[Grid]) -> Sheet:
        """A table with no roles, whose header is the first of its widest rows."""
        filled = [grid for grid in found if grid.rows]
        if len(filled) != 1:
            names = " and ".join(grid.name for grid in filled or found)
            raise InputError(
                f"{names} could each be meant; choose with --sheet"
                if filled
                else f"{names}: the table is empty"
            )
        widths = [len(row) for _, row in filled[0].rows[:_HEADER_WITHIN]]
        return Sheet(
            filled[0],
            next(
                row
                for row, width in enumerate(widths)
                if width >= max(2, max(widths) - 1) or width == max(widths)
            ),
            self._mark,
        )

    def finds(self, found: list[Grid], roles: Sequence[Role], table: str = "") -> bool:
        """Whether one row has a header for each of them."""
        asked = {role: header for role in roles if (header := self._asked(role, table))}
        return any(_header_row(grid, roles, asked)[0] >= len(roles) for grid in found)

    def close(self) -> None:
        for role, header in self._unused.items():
            if plain_header(role.rpartition(".")[2]) not in self._roles:
                raise unknown("role", role, dict.fromkeys(self._roles.values()))
            raise InputError(f"--column {role}={header}: no table with that role has such a header")

    def _asked(self, role: Role, table: str) -> str | None:
        synonyms = role.headers if role.numeric else role.headers[:2]
        self._roles |= dict.fromkeys(synonyms, role.name)
        keys = [
            key
            for key in self.column
            if key.rpartition(".")[0] in ("", table) and plain_header(key.rpartition(".")[2]) in synonyms
        ]
        return self.column[max(keys, key=len)] if keys else None

    def _assign(
        self, sheet: Sheet, roles: Sequence[Role], asked: dict[Role, str], settled: Mapping[str, str]
    ) -> None:
        for role, header in asked.items():
            if columns := sheet.headed(header):
                sheet.assign(role, columns)
                self._unused = {key: other for key, other in self._unused.items() if other != header}
            elif role.name in settled:
                raise sheet.missing(f"there is no column {header!r}")
        for role in sorted(set(roles) - set(sheet.columns), key=lambda role: (role == NAME, role.name)):
            matches = [sheet.unassigned(header) for header in role.headers]
            # Any column of names will do. Among amounts only the role's own name settles which is meant.
            first = next(filter(None, matches), [])
            if (
                columns := first
                if matches[0] or not role.numeric
                else [column for match in matches for column in match]
            ):
                sheet.assign(role, columns)
            elif role.needed:
                hint = (
                    f"{asked[role]!r} is not there"
                    if role in asked
                    else f"name it with --column {role.name}=HEADER"
                )
                raise sheet.missing(f"there is no {role.name} column; {hint}")
        if NAME in roles and NAME not in sheet.columns and sheet.opens_with_text():
            sheet.assign(NAME, [0])
        log.info("%s", sheet.account())


def _header_row(grid: Grid, roles: Sequence[Role], asked: Mapping[Role, str]) -> tuple[int, int]:
    """How many roles the likeliest row names, and its place."""
    wanted = [
        {plain_header(asked[role])} | set(role.headers) if role in asked else set(role.headers)
        for role in roles
    ]

    def named(row: list[Cell]) -> tuple[int, int]:
        headers = {plain_header(cell) for cell in row if isinstance(cell, str)}
        count = sum(not headers.isdisjoint(own) for own in wanted)
        return count, len(row) > 1

    scores = [named(row) for _, row in grid.rows[:_HEADER_WITHIN]] or [(0, 0)]
    return max(scores)[0], scores.index(max(scores))
