import math

import numpy as np
import pytest

import skerry
from skerry.algorithms.kernels.randomness import random_words
from skerry.algorithms.routing.crossover import merge
from skerry.algorithms.routing.elites import Elite
from skerry.algorithms.routing.episode import Episode
from skerry.algorithms.routing.layout import lay_out
from skerry.algorithms.routing.pool import Pool
from skerry.problems.routing.encoding import Route
from tests.problems.routing.samples import roads, shortest_plan
from tests.support import story

# Two groups of four customers, far apart, each best served as (1, 2), (3, 4).
TWO_TOWNS = skerry.Routing(
    [0, *[1] * 8],
    skerry.Fleet(0, capacity=2),
    coordinates=[(0, 0), *((side * 50, y) for side in (1, -1) for y in (20, 19, -19, -20))],
)
GOOD_EAST = Elite(TWO_TOWNS, [Route(0, stops) for stops in [(1, 2), (3, 4), (5, 7), (6, 8)]])
GOOD_WEST = Elite(TWO_TOWNS, [Route(0, stops) for stops in [(1, 3), (2, 4), (5, 6), (7, 8)]])
BEST = [Route(0, stops) for stops in [(1, 2), (3, 4), (5, 6), (7, 8)]]


@pytest.mark.parametrize("seed", range(12))
def test_small_problems_end_as_brute_force_does(seed):
    problem = roads(6, seed, asymmetric=seed % 2 == 0, windows=seed % 3 > 0, spare=1.1)
    result = skerry.solve(problem, evaluations=20_000, backend="inline", seed=0)
    assert (result.value if result.success else math.inf) == pytest.approx(shortest_plan(problem))


def test_merging_takes_the_better_region_of_each_plan():
    assert merge(TWO_TOWNS, GOOD_EAST, GOOD_WEST).routes == BEST


def test_the_pool_puts_together_routes_that_were_never_in_one_plan():
    pool = Pool()
    pool.add(GOOD_WEST)
    assert sorted(pool.partition(TWO_TOWNS, GOOD_EAST)) == BEST


def test_a_fleet_with_no_room_to_spare_is_filled():
    rng = np.random.default_rng(0)
    demands = np.concatenate([rng.multinomial(100, [0.2] * 5) for _ in range(10)])
    problem = skerry.Routing([0, *demands], skerry.Fleet(0, 100, 10), coordinates=rng.random((51, 2)))
    assert skerry.solve(problem, evaluations=100_000, backend="inline", seed=0).status == "feasible"


def test_a_deterministic_run_is_the_same_on_processes():
    options = {"evaluations": 500_000, "deterministic": True, "seed": 1, "islands": ["ruin-recreate:count=2"]}
    runs = [skerry.solve(roads(40, 1), backend=backend, **options) for backend in ("inline", "processes")]
    assert story(runs[0]) == story(runs[1])


def test_a_cooling_lengthens_when_more_proves_affordable():
    problem, stream = roads(40, 1), random_words(np.random.default_rng(0))
    plan = lay_out(problem, [], np.flatnonzero(problem.is_customer), stream)
    episode = Episode(problem, plan, stream, heat=1.0, iterations=10**6, share=0.5)
    made = episode.advance(problem, 10**6, outlook=20_000)
    assert made + episode.left == 10_000
    while episode.left:
        made += episode.advance(problem, 10**6, outlook=60_000 - made)
    assert made == 30_000
