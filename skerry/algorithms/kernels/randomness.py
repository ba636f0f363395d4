"""SplitMix64 for kernels. Its state is a one-word array, so it pickles with the algorithm that owns it."""

import math

import numpy as np

from skerry.algorithms.kernels.compiling import subroutine
from skerry.problems.base import Array


def random_words(rng: np.random.Generator, count: int = 1) -> Array:
    """One word seeds a stream; one word an item gives the keys of a Zobrist hash."""
    return rng.integers(2**64, size=count, dtype=np.uint64)


@subroutine
def random_bits(stream: Array) -> np.uint64:
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    word: np.uint64 = stream[0]
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@subroutine
def uniform(stream: Array) -> float:
    return float(random_bits(stream) >> np.uint64(11)) * 2.0**-53


@subroutine
def below(stream: Array, limit: int) -> int:
    return int(uniform(stream) * limit)


@subroutine
def normal(stream: Array) -> float:
    return math.sqrt(-2 * math.log(1 - uniform(stream))) * math.cos(2 * math.pi * uniform(stream))


@subroutine
def misses(stream: Array, probability: float) -> int:
    """How many trials fail before one succeeds: visits rare events without a draw for each trial."""
    if probability <= 0:
        return 2**40
    return int(min(math.log(1 - uniform(stream)) / math.log1p(-probability), 2.0**40))


@subroutine
def toss_coins(stream: Array, coins: Array) -> None:
    for start in range(0, len(coins), 64):
        word = random_bits(stream)
        for offset in range(min(64, len(coins) - start)):
            coins[np.uint64(start + offset)] = (word >> np.uint64(offset)) & np.uint64(1)


@subroutine
def draw_next(stream: Array, deck: Array, position: int) -> int:
    """One step of a shuffle: calls with position 0, 1, 2 ... deal the deck without repeats."""
    other = position + below(stream, len(deck) - position)
    deck[position], deck[other] = deck[other], deck[position]
    card: int = deck[position]
    return card
