"""Matplotlib figures as images inside the page, and the pictures of solutions."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

import matplotlib
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from skerry.errors import printable
from skerry.formats.pictures import Bars, Map

_COLOURS = "#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9 #6b5b95 #8c6d31 #7f7f7f #17becf".split()  # noqa: SIM905
_MOST_BARS, _MOST_NAMES, _MOST_SHAPES = 40, 25, 3000
_STYLE: Any = {
    "svg.fonttype": "none",  # the browser draws the text, in any script
    "font.family": "sans-serif",
    "font.size": 9,
    "text.parse_math": False,
    "text.usetex": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
}


@contextmanager
def house_style() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def colour(number: int) -> str:
    return _COLOURS[number % len(_COLOURS)]


def label(name: str) -> str:
    text = printable(name)
    return text if len(text) <= 40 else f"{text[:39]}…"


def canvas(height: float) -> Figure:
    return Figure(figsize=(9.2, height), layout="constrained")


def image(figure: Figure, description: str) -> str:
    file = io.BytesIO()
    figure.savefig(file, format="svg", dpi=150, metadata={"Date": None})
    content = base64.b64encode(file.getvalue()).decode()
    return f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{content}">'


def draw(picture: Map | Bars) -> str:
    return image(_map(picture) if isinstance(picture, Map) else _bars(picture), picture.caption)


def _map(picture: Map) -> Figure:
    order = slice(None, None, -1 if picture.geographic else 1)
    points, hubs, dense = picture.points[:, order], picture.hubs[:, order], len(picture.points) > _MOST_SHAPES
    stretch = 1 / max(0.1, np.cos(np.radians(points[:, 1].mean()))) if picture.geographic else 1
    width, height = np.ptp(np.vstack([points, hubs]), axis=0) + 1e-9
    axes = (figure := canvas(float(np.clip(8.5 * stretch * height / width, 3, 6)))).subplots()
    lines = [line[:, order] for group in picture.groups for line in group]
    colours = [colour(number) for number, group in enumerate(picture.groups) for _ in group]
    thin = len(lines) > len(picture.groups)
    axes.add_collection(
        LineCollection(lines, colors=colours, linewidths=0.4 if thin else 1.1, rasterized=dense)
    )
    axes.scatter(
        points[:, 0],
        points[:, 1],
        s=min(14, 0.3 + 2000 / len(points)),
        color="#44505c",
        linewidths=0,
        zorder=2,
        rasterized=dense,
    )
    axes.scatter(
        hubs[:, 0],
        hubs[:, 1],
        s=min(50, 2 + 1500 / len(hubs)),
        marker="s",
        color="black",
        edgecolors="white",
        linewidths=0.5,
        zorder=3,
    )
    backing = {"boxstyle": "round,pad=0.15", "facecolor": "white", "alpha": 0.85, "linewidth": 0}
    for name, hub in zip(picture.hub_names, hubs, strict=True) if len(hubs) <= _MOST_NAMES else ():
        axes.annotate(label(name), hub, xytext=(6, 6), textcoords="offset points", bbox=backing)
    axes.set_aspect(stretch, adjustable="datalim")
    axes.set(
        xlabel="longitude" if picture.geographic else "x", ylabel="latitude" if picture.geographic else "y"
    )
    return figure


def _bars(picture: Bars) -> Figure:
    count = len(picture.names)
    if count > _MOST_BARS:
        axes = (figure := canvas(3)).subplots()
        axes.stairs(
            100 * picture.shares,
            np.arange(count + 1),
            fill=True,
            color=colour(0),
            rasterized=count > _MOST_SHAPES,
        )
        axes.set(
            ylabel="%",
            xlabel=f"{label(picture.names[0])} to {label(picture.names[-1])}",
            ylim=(0, 100),
            xlim=(0, count),
        )
        return figure
    axes = (figure := canvas(0.5 + 0.27 * count)).subplots()
    track = axes.barh(range(count), 1, 0.7, color="#e6ebf1")
    axes.barh(range(count), picture.shares, 0.7, color=colour(0))
    axes.bar_label(track, picture.notes, padding=6)
    axes.set_yticks(range(count), [*map(label, picture.names)])
    axes.set(xticks=[], xlim=(0, 1.4), ylim=(count - 0.4, -0.6), frame_on=False)
    axes.tick_params(length=0)
    return figure
