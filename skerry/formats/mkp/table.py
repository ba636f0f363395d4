"""A table of items, with a column for each thing that they use up."""

from typing import Any

from skerry.errors import InputError
from skerry.formats.tables.options import amount, pairs
from skerry.formats.tables.reader import Reader
from skerry.formats.tables.roles import NAME, PROFIT, Role
from skerry.problems.mkp.problem import MultidimensionalKnapsack

_REQUIRED = Role("required", "mandatory must musthave compulsory forced fixed", numeric=False)
_GROUP = Role("group", "alternative alternatives alternativegroup exclusive exclusivegroup", numeric=False)


def from_table(reader: Reader, capacity: Any = ()) -> MultidimensionalKnapsack:
    limits = pairs("capacity", capacity, "COLUMN=AMOUNT")
    if not limits:
        raise InputError("--capacity COLUMN=AMOUNT is needed, once for each thing that the items use up")
    uses = {Role(f"use of {header}"): header for header in limits}
    headers = {role.name: header for role, header in uses.items()}
    sheet = reader.open(reader.main, [NAME, PROFIT.required, _REQUIRED, _GROUP, *uses], headers=headers)
    groups: dict[str, list[int]] = {}
    for item, group in enumerate(sheet.labels(_GROUP, needed=False) if _GROUP in sheet else []):
        groups.setdefault(group, []).append(item)
    return sheet.build(
        MultidimensionalKnapsack,
        sheet.numbers(PROFIT, signed=True),
        [*map(sheet.numbers, uses)],
        [amount("capacity", limit) for limit in limits.values()],
        ids=sheet.ids(),
        resources=list(limits),
        required=sheet.flags(_REQUIRED).nonzero()[0],
        groups=[items for group, items in groups.items() if group],
    )
