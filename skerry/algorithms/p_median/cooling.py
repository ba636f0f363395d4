"""Annealing in which a step moves one facility to its best site, once noise is added to their worth."""

import math

import numpy as np

from skerry.algorithms.kernels.compiling import kernel, subroutine
from skerry.algorithms.kernels.randomness import below, uniform
from skerry.algorithms.p_median.instance import Instance
from skerry.algorithms.p_median.shortlist import Lists
from skerry.algorithms.p_median.tables import Tables, list_extras, swap
from skerry.problems.base import Array

COURSE = np.dtype(
    [
        *((name, np.float64) for name in ("temperature", "cooling", "noise")),
        *((name, np.int64) for name in ("hot_steps", "idle_steps", "slot", "neediest", "guided_steps")),
    ]
)
_HOPELESS = 6  # temperatures behind the best
_PROBES = 3  # random sites a step, in search of the greatest gain


@kernel
def cool(
    instance: Instance, lists: Lists, tables: Tables, courses: Array, guide: Array, stream: Array, steps: int
) -> int:
    """Stops at a local optimum once it is cold, and returns the steps that it took.

    The guided steps come first. They relink: each closes a site that `guide` does not mark, and opens one
    that it does.
    """
    course, count = courses[0], len(tables.sites)
    for step in range(steps):
        if course.idle_steps >= count:
            return step
        course.slot = (course.slot + 1) % count
        slot, guided = course.slot, course.guided_steps > 0
        if guided and guide[tables.sites[slot]]:
            continue
        temperature = course.temperature if course.hot_steps > 0 and not guided else 0.0
        for _ in range(_PROBES):
            probe = lists.listed[below(stream, len(lists.listed))]
            if tables.gains[probe] > tables.gains[course.neediest]:
                course.neediest = probe
        touched = list_extras(lists, tables, slot)
        tables.touched[touched] = course.neediest
        staying = -np.inf if guided else course.noise + _jitter(temperature, stream)
        best, chosen = staying + tables.losses[slot], -1
        for site in tables.touched[: touched + 1]:
            worth, tables.extras[site] = tables.gains[site] + tables.extras[site], 0
            if (
                worth > best - _HOPELESS * temperature
                and tables.slots[site] == count
                and (not guided or guide[site])
            ):
                worth += _jitter(temperature, stream)
                if worth > best:
                    best, chosen = worth, site
        if chosen >= 0:
            swap(instance, lists, tables, slot, chosen)
        if guided:
            course.guided_steps -= 1
        elif course.hot_steps > 0:
            course.hot_steps, course.temperature = course.hot_steps - 1, temperature * course.cooling
        else:
            course.idle_steps = 0 if chosen >= 0 else course.idle_steps + 1
    return steps


@subroutine
def _jitter(temperature: float, stream: Array) -> float:
    return -temperature * math.log(1 - uniform(stream)) if temperature else 0.0
