"""The best packing that takes each group of knapsacks in which two differ whole from one or the other."""

import numpy as np

from skerry.algorithms.kernels.union_find import join
from skerry.problems.base import Array


def merge(profits: Array, own: Array, other: Array, knapsacks: int) -> Array:
    """Knapsacks are in one group where an item has moved between them. A tie goes to `other`."""
    groups, moved = np.arange(knapsacks + 1), (own > 0) & (other > 0)
    join(groups, own[moved].astype(np.intp), other[moved].astype(np.intp))
    homes = groups[np.where(own > 0, own, other)]
    gains = np.bincount(homes, profits * (other > 0) - profits * (own > 0))
    return np.where(gains[homes] >= 0, other, own)
