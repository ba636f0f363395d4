"""Random instances."""

import numpy as np

from skerry.errors import InputError
from skerry.options import Count, Natural, convert

_MOST_NODES, _MOST_POINTS, _SIDE = 10_000, 10**6, 10_000


def generate(nodes: int = 100, p: int = 10, points: bool = False, seed: int = 0) -> str:
    """A p-median problem: a graph in OR-Library's layout, or with --points a TSPLIB file.

    The graph is connected, with lengths from 1 to 100 and up to 20 edges a node. Half the points lie in
    clusters. A TSPLIB file has no place for p, so give --p when solving it.
    """
    nodes, p = convert("nodes", nodes, Count), convert("p", p, Count)
    rng = np.random.default_rng(convert("seed", seed, Natural))
    if not 2 <= nodes <= (most := _MOST_POINTS if points else _MOST_NODES):
        raise InputError(f"nodes cannot be {nodes}: expected 2 to {most:,}")
    if not points and p > nodes:
        raise InputError(f"p cannot be {p}: expected 1 to {nodes}, the number of nodes")
    return "\n".join(_points(nodes, rng) if points else _graph(nodes, p, rng)) + "\n"


def _graph(nodes: int, p: int, rng: np.random.Generator) -> list[str]:
    tree = np.column_stack([rng.integers(np.arange(1, nodes)), np.arange(1, nodes)])
    others = np.sort(rng.integers(nodes, size=(nodes * min(nodes // 50, 19), 2)), axis=1)
    edges = 1 + np.unique(np.vstack([tree, others[others[:, 0] != others[:, 1]]]), axis=0)
    return [f"{nodes} {len(edges)} {p}", *(f"{one} {other} {rng.integers(1, 101)}" for one, other in edges)]


def _points(nodes: int, rng: np.random.Generator) -> list[str]:
    centres = rng.uniform(0, _SIDE, (1 + int(nodes**0.5) // 2, 2))
    clustered = rng.normal(rng.choice(centres, nodes), _SIDE / 50)
    points = np.where(rng.random((nodes, 1)) < 0.5, clustered, rng.uniform(0, _SIDE, (nodes, 2)))
    rows = (f"{number} {x:.1f} {y:.1f}" for number, (x, y) in enumerate(points.tolist(), 1))
    return [
        "TYPE : TSP",
        f"DIMENSION : {nodes}",
        "EDGE_WEIGHT_TYPE : EUC_2D",
        "NODE_COORD_SECTION",
        *rows,
        "EOF",
    ]
