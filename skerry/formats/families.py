"""The families that are read from files and tables."""

from skerry.formats import mkp, multiple_knapsack, p_median, routing
from skerry.formats.family import FamilyFormats

FORMATS: dict[str, FamilyFormats] = {
    family.FORMATS.name: family.FORMATS for family in (mkp, multiple_knapsack, p_median, routing)
}
