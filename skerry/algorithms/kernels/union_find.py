"""Groups of things that are linked, directly or through others."""

from skerry.algorithms.kernels.compiling import kernel, subroutine
from skerry.problems.base import Array


@kernel
def join(groups: Array, firsts: Array, seconds: Array) -> None:
    """`groups` holds each thing's own number at first, and in the end that of its group's root."""
    for link in range(len(firsts)):
        groups[_root(groups, firsts[link])] = _root(groups, seconds[link])
    for thing in range(len(groups)):
        groups[thing] = _root(groups, thing)


@subroutine
def _root(groups: Array, thing: int) -> int:
    while groups[thing] != thing:
        groups[thing] = groups[groups[thing]]
        thing = groups[thing]
    return thing
