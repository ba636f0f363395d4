"""Tells the three layouts of routing files apart."""

from functools import partial

from skerry.formats.family import Loader
from skerry.formats.routing import cordeau, solomon, vrplib
from skerry.formats.source import Source


def resembles(source: Source) -> bool:
    return any(layout.resembles(source) for layout in (vrplib, solomon, cordeau))


def parse(source: Source) -> list[Loader]:
    layout = vrplib if vrplib.resembles(source) else solomon if solomon.resembles(source) else cordeau
    return [partial(source.build, layout.parse(source))]
