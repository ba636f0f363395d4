"""The beam's inner loop: expand each member of a layer, keep the neighbours of least energy as the next.

A move drops one item and adds another. A weightless, worthless blank stands last in the core, and is always
there to drop or to add, which makes single additions and removals moves too.
"""

from typing import Any, NamedTuple

import numpy as np

from skerry.algorithms.kernels.compiling import kernel, subroutine
from skerry.algorithms.kernels.lanes import (
    WIDTH,
    less_mask,
    load,
    lowest_bit,
    positive_part,
    spread,
    store,
    total,
)
from skerry.algorithms.mkp.instance import Knapsack
from skerry.algorithms.mkp.packing import copy, empty, flip, overfull
from skerry.problems.base import Array

PACKED = 1e30  # added to the energy of adding an item that is already in
STATUS = np.dtype([("record", np.float64), ("first", np.int64), ("size", np.int64), ("expanded", np.int64)])


class Landscape(NamedTuple):
    """A core's energy: the sum of squared positive tensions, less the profit. Tables are padded to lanes."""

    strains: Array  # [item, constraint]: the tension that an item adds
    strains_by_constraint: Array
    limits: Array  # [0, constraint]: the tension at full capacity
    losses: Array  # [0, item]: minus the profit, in units of energy
    curvature: Array  # [dropped, added]: a cautious guess at a move's second-order term
    profits: Array
    energy_per_profit: float
    reference: float  # a value near the best, subtracted so that float32 keeps the differences
    keys: Array


class Layers(NamedTuple):
    """Two layers of members, one in each half of the rows, and a max-heap of the best moves found so far."""

    packed: Array  # [member, item]: 0 or PACKED
    tensions: Array
    values: Array
    hashes: Array
    energies: Array
    moves: Array  # parent, dropped and added, 16 bits each
    slopes: Array  # [0, item]: the energy's gradient at the member being expanded; [1, item]: plus PACKED
    status: Array


class Findings(NamedTuple):
    seen: Array  # fingerprints by hash; a collision forgets the older solution
    best: Array
    trial: Array
    room: Array


@kernel
def search(
    core: Knapsack, landscape: Landscape, layers: Layers, findings: Findings, expansions: int, to_beat: float
) -> int:
    """Expands members until a feasible neighbour is above `to_beat` or none is left. Returns how many."""
    status = layers.status[0]
    for made in range(expansions):
        _expand(core, landscape, layers, findings, status.first + status.expanded)
        status.expanded += 1
        if status.expanded == status.size:
            _next_layer(landscape, layers)
        if status.record > to_beat or status.size == 0:
            return made + 1
    return expansions


@subroutine
def _expand(core: Knapsack, landscape: Landscape, layers: Layers, findings: Findings, member: int) -> None:
    """Screens all moves with a quadratic model, sixteen at a time, and weighs the few that pass exactly."""
    energy = _find_slopes(landscape, layers, member)
    blank, items = len(core.profits), layers.packed.shape[1]
    for first_dropped in range(0, items, WIDTH):
        droppable = less_mask(spread(0), load(layers.packed, member, first_dropped))
        if first_dropped + WIDTH == items:
            droppable |= 1 << (blank - first_dropped)
        while droppable:
            dropped = first_dropped + lowest_bit(droppable)
            droppable &= droppable - 1
            for block in range(0, items, 4 * WIDTH):
                allowance = spread(layers.energies[0] - energy + layers.slopes[0, dropped])
                promising = 0
                for first in range(block, min(block + 4 * WIDTH, items), WIDTH):
                    guesses = load(layers.slopes, 1, first) + load(landscape.curvature, dropped, first)
                    promising |= less_mask(guesses, allowance) << (first - block)
                while promising:
                    _weigh(core, landscape, layers, findings, member, dropped, block + lowest_bit(promising))
                    promising &= promising - 1


@subroutine
def _find_slopes(landscape: Landscape, layers: Layers, member: int) -> float:
    """Fills in the gradient, and returns the member's energy."""
    items = layers.packed.shape[1]
    energy = (landscape.reference - layers.values[member]) * landscape.energy_per_profit
    for first in range(0, items, WIDTH):
        store(layers.slopes, 0, first, load(landscape.losses, 0, first))
    for constraint in range(len(landscape.strains_by_constraint)):
        tension = layers.tensions[member, constraint]
        if tension > 0:
            energy += tension * tension
            for first in range(0, items, WIDTH):
                push = spread(2 * tension) * load(landscape.strains_by_constraint, constraint, first)
                store(layers.slopes, 0, first, load(layers.slopes, 0, first) + push)
    for first in range(0, items, WIDTH):
        store(layers.slopes, 1, first, load(layers.slopes, 0, first) + load(layers.packed, member, first))
    return float(energy)


@subroutine
def _weigh(
    core: Knapsack,
    landscape: Landscape,
    layers: Layers,
    findings: Findings,
    member: int,
    dropped: int,
    added: int,
) -> None:
    squares, overloaded = spread(0), 0
    for first in range(0, layers.tensions.shape[1], WIDTH):
        tensions = _moved(landscape, layers, member, dropped, added, first)
        squares = squares + positive_part(tensions) * positive_part(tensions)
        overloaded |= less_mask(load(landscape.limits, 0, first), tensions)
    value = layers.values[member] + landscape.profits[added] - landscape.profits[dropped]
    if (overloaded == 0) & (value > layers.status[0].record):
        _confirm(core, layers, findings, member, dropped, added)
    energy = total(squares) + (landscape.reference - value) * landscape.energy_per_profit
    if energy < layers.energies[0]:
        hashed = layers.hashes[member] ^ landscape.keys[dropped] ^ landscape.keys[added]
        place, fingerprint = hashed & np.uint64(len(findings.seen) - 1), np.uint16(hashed >> np.uint64(48))
        if findings.seen[place] != fingerprint:
            findings.seen[place] = fingerprint
            _replace_top(layers, energy, member << 32 | dropped << 16 | added)


@subroutine
def _moved(landscape: Landscape, layers: Layers, member: int, dropped: int, added: int, first: int) -> Any:
    change = load(landscape.strains, added, first) - load(landscape.strains, dropped, first)
    return load(layers.tensions, member, first) + change


@subroutine
def _confirm(
    core: Knapsack, layers: Layers, findings: Findings, member: int, dropped: int, added: int
) -> None:
    """Float32 only nominates a record. Exact arithmetic decides."""
    empty(core, findings.trial, findings.room)
    value = 0.0
    for item in range(len(core.profits)):
        if item == added or (layers.packed[member, item] and item != dropped):
            value += flip(core, item, findings.trial, findings.room)
    if not overfull(findings.room):
        copy(findings.trial, findings.best)
        layers.status[0].record = value


@subroutine
def _replace_top(layers: Layers, energy: float, move: int) -> None:
    energies, place = layers.energies, 0
    while 2 * place + 2 < len(energies):  # the heap's size is odd, so children come in pairs
        child = 2 * place + 1 + (energies[2 * place + 2] > energies[2 * place + 1])
        if energies[child] <= energy:
            break
        energies[place], layers.moves[place] = energies[child], layers.moves[child]
        place = child
    energies[place], layers.moves[place] = energy, move


@subroutine
def _next_layer(landscape: Landscape, layers: Layers) -> None:
    status, blank = layers.status[0], len(landscape.profits) - 1
    status.first, status.size, status.expanded = len(layers.energies) - status.first, 0, 0
    for place in range(len(layers.energies)):
        move = layers.moves[place]
        layers.energies[place], layers.moves[place] = PACKED / 2, -1
        if move < 0:
            continue
        parent, dropped, added = move >> 32, move >> 16 & 0xFFFF, move & 0xFFFF
        child = status.first + status.size
        for first in range(0, layers.packed.shape[1], WIDTH):
            store(layers.packed, child, first, load(layers.packed, parent, first))
        layers.packed[child, dropped] = 0
        layers.packed[child, added] = PACKED if added != blank else 0
        for first in range(0, layers.tensions.shape[1], WIDTH):
            store(layers.tensions, child, first, _moved(landscape, layers, parent, dropped, added, first))
        layers.values[child] = layers.values[parent] + landscape.profits[added] - landscape.profits[dropped]
        layers.hashes[child] = layers.hashes[parent] ^ landscape.keys[dropped] ^ landscape.keys[added]
        status.size += 1
