"""Random instances."""

import math

import numpy as np

from skerry.errors import InputError
from skerry.options import Count, Natural, convert

_SIDE, _DAY, _LONGEST, _SERVICE, _CAPACITY = 100, 720, 480, 10, 150
_MOST_CUSTOMERS = 10**6


def generate(customers: int = 100, depots: int = 3, windows: bool = True, seed: int = 0) -> str:
    """A multi-depot routing problem, as a Cordeau file.

    Half the customers lie in clusters on a 100 by 100 map. A day has 720 minutes, a route at most 480,
    a stop 10 and a window 90 to 240. The fleet can carry about twice the demand.
    """
    customers, depots = convert("customers", customers, Count), convert("depots", depots, Count)
    if max(customers, depots) > _MOST_CUSTOMERS:
        raise InputError(f"customers and depots must not exceed {_MOST_CUSTOMERS:,}")
    rng = np.random.default_rng(convert("seed", seed, Natural))
    centres = rng.uniform(0, _SIDE, (1 + math.isqrt(customers) // 2, 2))
    points, clustered = rng.uniform(0, _SIDE, (customers, 2)), rng.random((customers, 1)) < 0.5
    points = np.where(clustered, rng.normal(rng.choice(centres, customers), 4), points).clip(0, _SIDE)
    demands = rng.integers(1, 25, customers, endpoint=True)
    opens = rng.integers(60, 420, customers)
    closes = opens + rng.integers(90, 240, customers)

    vehicles = 1 + math.ceil(2 * demands.sum() / _CAPACITY / depots)
    lines = [f"{6 if windows else 2} {vehicles} {customers} {depots}", *[f"{_LONGEST} {_CAPACITY}"] * depots]
    for row, (x, y) in enumerate(points):
        window = f" {opens[row]} {closes[row]}" * windows
        lines.append(f"{row + 1} {x:.2f} {y:.2f} {_SERVICE} {demands[row]} 1 0{window}")
    for number, (x, y) in enumerate(rng.uniform(0.2 * _SIDE, 0.8 * _SIDE, (depots, 2)), customers + 1):
        lines.append(f"{number} {x:.2f} {y:.2f} 0 0 0 0" + f" 0 {_DAY}" * windows)
    return "\n".join(lines) + "\n"
