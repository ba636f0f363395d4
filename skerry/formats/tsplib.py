"""The layout of TSPLIB and VRPLIB files: `KEY : value` lines, and sections of numbers."""

import re
from collections.abc import Collection

import numpy as np

from skerry.errors import InputError
from skerry.formats.source import Source
from skerry.problems.base import Array

COMMON_KEYS = {
    *["NAME", "COMMENT", "TYPE", "DIMENSION", "EOF", "DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION"],
    *["NODE_COORD_TYPE", "NODE_COORD_SECTION"],
    *["EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION"],
}

_HEADING = re.compile(r"\s*([A-Za-z]\w*_SECTION|EOF|[A-Za-z]\w*(?=\s*:))\s*:?(.*)", re.IGNORECASE)
# For each layout: the triangle that its numbers fill, row by row, and that triangle's offset.
_TRIANGLES = {
    "LOWER_ROW": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_ROW": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
}


def headings(source: Source) -> set[str]:
    return {match[1].upper() for line in source.lines if (match := _HEADING.match(line))}


class Document:
    """Each keyword and section is a `Source` of its own, so that errors name their lines."""

    def __init__(self, source: Source) -> None:
        self.name = source.name
        self.parts: dict[str, Source] = {}
        part = None
        for number, line in enumerate(source.lines, source.first_line):
            if match := _HEADING.match(line):
                key = match[1].upper()
                if key in self.parts and key != "COMMENT":
                    raise InputError(f"{self.name}, line {number}: {key} appears twice")
                part = self.parts[key] = Source(self.name, [match[2]], number)
            elif part is not None:
                part.lines.append(line)

    def __contains__(self, key: str) -> bool:
        return key in self.parts

    def __getitem__(self, key: str) -> Source:
        if key not in self.parts:
            raise InputError(f"{self.name}: {key} is missing")
        return self.parts[key]

    def error(self, key: str, cause: str) -> InputError:
        return InputError(f"{self.name}, line {self[key].first_line}: {cause}")

    def refuse_all_but(self, supported: Collection[str]) -> None:
        for key in self.parts:
            if key not in supported:
                raise self.error(key, f"{key} is not supported, and ignoring it could change the problem")

    def choice(self, key: str, choices: Collection[str], default: str | None = None) -> str:
        if key not in self and default:
            return default
        word = self[key].lines[0].strip().upper()
        if word not in choices:
            raise self.error(key, f"{key} {word} is not supported, only {', '.join(choices)}")
        return word

    def number(self, key: str) -> float:
        if len(self[key].numbers) != 1:
            raise self.error(key, f"{key} needs one number")
        return float(self[key].numbers[0])

    def table(self, key: str, rows: int, columns: int) -> Array:
        """A section whose rows begin with their numbers from 1, in any order. Those are left off."""
        section = self[key]
        table = section.rows(1 + columns, key)
        if len(table) != rows:
            raise self.error(key, f"{key} has {len(table)} rows, and needs {rows}")
        order = np.argsort(table[:, 0], kind="stable")
        for row in order[table[order, 0] != np.arange(1, rows + 1)][:1]:
            raise section.error(f"{key} must number its rows 1 to {rows}, each once", row * (1 + columns))
        return table[order, 1:]

    def matrix(self, size: int) -> Array:
        layout = self.choice("EDGE_WEIGHT_FORMAT", ["FULL_MATRIX", *_TRIANGLES], "FULL_MATRIX")
        numbers = self["EDGE_WEIGHT_SECTION"].numbers
        needed = (
            size * size if layout == "FULL_MATRIX" else size * (size + (1 if "DIAG" in layout else -1)) // 2
        )
        if len(numbers) != needed:
            raise self.error(
                "EDGE_WEIGHT_SECTION", f"{layout} needs {needed} numbers, and has {len(numbers)}"
            )
        if layout == "FULL_MATRIX":
            return numbers.reshape(size, size)
        indices, offset = _TRIANGLES[layout]
        matrix = np.zeros((size, size))
        matrix[indices(size, offset)] = matrix.T[indices(size, offset)] = numbers
        return matrix
