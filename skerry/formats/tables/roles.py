"""What a column can be for, and the headers that it usually has."""

import re
import unicodedata
from dataclasses import dataclass, field, replace

_UNIT = re.compile(r"\(.*?\)|\[.*?\]")
_UNIT_WORD = re.compile(r" (in )?(kg|kgs|g|t|lb|lbs|km|m|mi|miles|min|mins|minutes|eur|usd|gbp|deg|dd)$")
_TIME_UNIT = re.compile(r"(?<![a-z:/])(?:(h|hrs?|hours?)|(mins?|minutes?)|(s|secs?|seconds?))[\s.)\]]*$")


def _folded(header: str) -> str:
    return unicodedata.normalize("NFKC", header[:200]).casefold()


def seconds_in_unit(header: str) -> int | None:
    """3600 for `Service (h)`, and None where the header ends in no unit of time."""
    unit = _TIME_UNIT.search(_folded(header))
    return unit and (3600 if unit[1] else 60 if unit[2] else 1)


def plain_header(header: str) -> str:
    """Without case, punctuation or a unit: `Weight_(kg)` is `weight`."""
    words = re.sub(r"[\W_]+", " ", _UNIT.sub(" ", _folded(header)))
    return _UNIT_WORD.sub("", words.strip()).replace(" ", "")


@dataclass(frozen=True)
class Role:
    name: str
    usual: str = ""  # further headers, between spaces, the likeliest first
    numeric: bool = True
    needed: bool = field(default=False, compare=False)

    @property
    def headers(self) -> list[str]:
        return [plain_header(self.name), *self.usual.split()]

    @property
    def required(self) -> "Role":
        return replace(self, needed=True)


NAME = Role(
    "name",
    "id label item project city town place location customer client stop site depot store facility code",
    numeric=False,
)
PROFIT = Role("profit", "value benefit gain return npv revenue utility worth score profits values")
X, Y = Role("x", "xcoord xcoordinate easting"), Role("y", "ycoord ycoordinate northing")
LATITUDE, LONGITUDE = Role("lat", "latitude"), Role("lon", "long lng longitude")
PLACE = NAME, X, Y, LATITUDE, LONGITUDE
DISTANCE = Role("distance", "dist km kilometres kilometers miles length cost")
