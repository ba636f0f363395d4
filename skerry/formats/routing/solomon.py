"""Solomon's files: a VEHICLE table of number and capacity, and a CUSTOMER table with the depot first."""

from skerry.errors import InputError
from skerry.formats.family import Loader
from skerry.formats.source import Source
from skerry.problems.routing.fleet import Fleet
from skerry.problems.routing.problem import Routing


def resembles(source: Source) -> bool:
    return None not in (_heading(source, "VEHICLE"), _heading(source, "CUSTOMER"))


def parse(source: Source) -> Loader:
    vehicle, customer = _heading(source, "VEHICLE") or 0, _heading(source, "CUSTOMER") or 0
    fleet, places = _below_titles(source.part(vehicle, customer)), _below_titles(source.part(customer))
    if len(fleet.numbers) != 2:
        raise InputError(f"{source.name}, line {vehicle + 1}: VEHICLE needs a number and a capacity below it")
    count, table = fleet.count(0, "the number of vehicles"), places.rows(7, "the CUSTOMER table")
    if len(table) < 2 or (table[:, 0] % 1).any():
        raise places.error("the CUSTOMER table needs a depot and customers, with whole numbers as ids", 0)
    return lambda **options: Routing(
        table[:, 3],
        Fleet(0, fleet.numbers[1], count),
        coordinates=table[:, 1:3],
        windows=table[:, 4:6],
        service_times=table[:, 6],
        ids=[*map(int, table[:, 0])],
        **options,
    )


def _heading(source: Source, word: str) -> int | None:
    return next(
        (number for number, line in enumerate(source.lines[:50]) if line.strip().upper() == word), None
    )


def _below_titles(table: Source) -> Source:
    numbered = (number for number, line in enumerate(table.lines) if line.strip()[:1].isdigit())
    return table.part(next(numbered, len(table.lines)))
