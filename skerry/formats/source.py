"""A text file as numbers, each of which knows its line."""

import math
import re
from collections.abc import Callable
from functools import cached_property
from itertools import takewhile
from typing import Any

import numpy as np

from skerry.errors import InputError, unknown
from skerry.formats.numerals import MARKS, POINT, marks_shown, readings
from skerry.problems.base import Array, Problem
from skerry.problems.numbers import LARGEST_NUMBER

_SEPARATOR = re.compile(r'[;"]|,(?=\s|$)')
_MARKED = re.compile(r"(?<!\S)[-+]?\d+[.,][\d.,]+(?!\S)")
_COMMENT = re.compile(r"(#|//).*")


class Source:
    """A text file, or some of its lines, that can name the line of any number in it."""

    def __init__(self, name: str, lines: list[str], first_line: int = 1) -> None:
        self.name = name
        self.lines = lines
        self.first_line = first_line

    @classmethod
    def of(cls, name: str, text: str, decimal: str | None = None) -> "Source":
        """Numbers as a spreadsheet writes them become plain ones, wherever they can mean only one thing."""
        if decimal is not None and decimal not in MARKS:
            raise unknown("decimal", decimal, MARKS)
        text = _COMMENT.sub("", text).replace("\u2212", "-")
        if "," in text and not re.search(r"\d[ \t;]+[-\d]", text) and re.search(r"\d,[-\d]", text):
            text = text.replace(",", " ")
        text = _SEPARATOR.sub(" ", text)
        if "," in text or decimal:
            marks = {MARKS[decimal]} if decimal else marks_shown(_MARKED.findall(text))
            text = _MARKED.sub(lambda word: _plain_number(word[0], marks), text)
        return cls(name, text.split("\n"))

    def without_title(self) -> "Source | None":
        """Without the lines that begin with a letter above the first that does not."""
        for start, line in enumerate(self.lines):
            if line.strip() and not line.strip()[0].isalpha():
                return self.part(start) if any(map(str.strip, self.lines[:start])) else None
        return None

    def part(self, start: int, stop: int | None = None) -> "Source":
        return Source(self.name, self.lines[start:stop], self.first_line + start)

    @cached_property
    def line_lengths(self) -> list[int]:
        """How many words each line holds, leaving out empty lines."""
        return [length for line in self.lines if (length := len(line.split()))]

    @cached_property
    def numbers(self) -> Array:
        words = " ".join(self.lines).split()
        try:
            numbers = np.array(words, dtype=np.float64)
        except ValueError:
            numbers = np.array([*takewhile(math.isfinite, map(_number_or_nan, words)), math.nan])
        for position in np.flatnonzero(~(abs(numbers) <= LARGEST_NUMBER))[:1]:
            word = words[position]
            hint = "; say what its comma is with --decimal point or --decimal comma" if readings(word) else ""
            fault = "is too large" if np.isfinite(numbers[position]) else "is not a number"
            raise self.error(f"{word[:40]!r} {fault}{hint}", position)
        return numbers

    def count(self, position: int, meaning: str) -> int:
        """The number at `position`, which must be a count."""
        if position >= len(self.numbers):
            raise self.error(f"the data ends where {meaning} should be", position)
        number = self.numbers[position]
        if number < 1 or number != int(number):
            raise self.error(f"{meaning} must be a whole number above 0, not {number:g}", position)
        return int(number)

    def rows(self, width: int, meaning: str) -> Array:
        """The numbers as a table, with a row on each line."""
        numbers = self.numbers
        for row, length in enumerate(self.line_lengths):
            if length != width:
                raise self.error(
                    f"{meaning} needs {width} numbers on a line, and this has {length}", row * width
                )
        return numbers.reshape(-1, width)

    def build(self, make: Callable[..., Problem], **options: Any) -> Problem:
        """Lays the faults that a problem finds in its own data at this file's door."""
        try:
            return make(**options)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None

    def error(self, cause: str, position: int) -> InputError:
        """An error at the line of the word at `position`, or of the last word if there are fewer."""
        ends = np.cumsum([len(line.split()) for line in self.lines] or [0])
        line = np.searchsorted(ends, min(position + 1, ends[-1]))
        return InputError(f"{self.name}, line {self.first_line + line}: {cause}")


def _plain_number(word: str, marks: set[str]) -> str:
    found = readings(word)
    fitting = [number for mark, number in found.items() if len(found) == 1 or mark in marks]
    return repr(fitting[0]) if len(fitting) == 1 and (marks != {POINT} or "," in word) else word


def _number_or_nan(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return np.nan
