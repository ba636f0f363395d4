import math
import tracemalloc

import numpy as np
import pytest

import skerry
from skerry.algorithms.routing.breeding import Found
from skerry.algorithms.routing.crossover import merge
from skerry.algorithms.routing.elites import Elite
from skerry.algorithms.routing.exact_cover import cheapest_cover
from skerry.algorithms.routing.pool import Pool
from skerry.algorithms.routing.ruin_recreate import RuinRecreate
from skerry.problems.routing.encoding import Route, join
from tests.problems.routing.samples import roads, shortest_plan, town
from tests.support import create, spend, story, warm_workers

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
    result = skerry.solve(problem, islands="ruin-recreate", evaluations=20_000, backend="inline", seed=0)
    assert (result.value if result.success else math.inf) == pytest.approx(shortest_plan(problem))


def test_merging_takes_the_better_region_of_each_plan():
    assert merge(TWO_TOWNS, GOOD_EAST, GOOD_WEST).routes == BEST


def test_the_pool_puts_together_routes_that_were_never_in_one_plan():
    pool = Pool()
    pool.add(GOOD_WEST)
    pool.add(GOOD_EAST)
    assert sorted(pool.partition(TWO_TOWNS, GOOD_EAST)) == BEST


@pytest.mark.parametrize("seed", range(30))
def test_the_cheapest_cover_is_that_of_brute_force_within_fleets_and_throughputs(seed):
    rng = np.random.default_rng(seed)
    fleets = [skerry.Fleet(depot, capacity=9, count=2) for depot in (0, 1)]
    problem = skerry.Routing([0, 0, *[1] * 7], fleets, coordinates=rng.random((9, 2)), throughputs={0: 3})
    groups = (rng.choice(range(2, 9), rng.integers(1, 4), replace=False).tolist() for _ in range(70))
    routes = [Route(int(rng.integers(2)), tuple(stops)) for stops in groups]
    costs = dict(zip(routes, np.sort(1 + rng.random(70)), strict=True))
    routes = sorted(costs, key=costs.get)

    def covers(chosen, left):
        if not left:
            yield chosen
        for route in routes if left and len(chosen) < 4 else []:
            if min(left) in route.stops and left >= set(route.stops):
                yield from covers([*chosen, route], left - set(route.stops))

    allowed = (plan for plan in covers([], set(range(2, 9))) if not problem.violations(join(plan)))
    best = min(allowed, key=lambda plan: sum(map(costs.get, plan)), default=[])
    prices = np.array([*map(costs.get, routes)])  # at duals of 0, they are the reduced costs too
    assert sorted(cheapest_cover(problem, routes, prices, prices, 0.0, 99.0)) == sorted(best)


def test_the_founders_of_a_small_population_begin_apart():
    search = create(RuinRecreate, town(60))
    search.outlook = 10**6
    spend(search, 1 + 30 * 60)
    assert {type(search.assign(1, 10**6, 1).task) for _ in range(8)} == {Found}


def test_a_course_is_set_anew_when_many_workers_join_early():
    def founds_after_joining(workers):
        search = create(RuinRecreate, town(60))
        search.outlook = 20_000  # too little for a population
        spend(search, 1 + 30 * 60 + 100)
        search.outlook = 10**6
        return isinstance(search.assign(1, 10**6, workers).task, Found)

    assert [founds_after_joining(workers) for workers in (1, 16)] == [False, True]


def test_a_fleet_with_no_room_to_spare_is_filled():
    rng = np.random.default_rng(0)
    demands = np.concatenate([rng.multinomial(100, [0.2] * 5) for _ in range(10)])
    problem = skerry.Routing([0, *demands], skerry.Fleet(0, 100, 10), coordinates=rng.random((51, 2)))
    assert skerry.solve(problem, evaluations=100_000, backend="inline", seed=0).status == "feasible"


def test_a_deterministic_run_is_the_same_on_processes():
    options = {"evaluations": 500_000, "deterministic": True, "seed": 1, "islands": ["ruin-recreate:count=2"]}
    runs = [skerry.solve(roads(40, 1), backend=backend, **options) for backend in ("inline", "processes")]
    assert story(runs[0]) == story(runs[1])


def test_a_team_searches_the_same_when_a_worker_is_killed():
    problem, options = town(600), {"evaluations": 150_000, "deterministic": True, "seed": 1, "workers": 2}
    workers = warm_workers(problem)

    def kill_a_worker(progress):
        if progress.evaluations > 50_000 and len(workers) == 2:
            workers.pop().kill()

    disturbed = skerry.solve(problem, backend="processes", callback=kill_a_worker, **options)
    assert "restarted" in disturbed.events["kind"].to_pylist()
    assert story(disturbed) == story(skerry.solve(problem, backend="inline", **options))


def test_a_team_that_is_stopped_and_resumed_searches_as_one_that_is_not(tmp_path):
    options = {"evaluations": 150_000, "deterministic": True, "seed": 1, "backend": "inline"}
    skerry.solve(town(600), out=tmp_path, callback=lambda progress: progress.evaluations > 60_000, **options)
    assert skerry.resume(tmp_path).solution == skerry.solve(town(600), **options).solution


def test_the_work_of_a_team_adds_up():
    options = {"deterministic": True, "seed": 1, "backend": "inline", "evaluations": 400_000}
    options |= {"islands": "ruin-recreate:count=8", "adaptive": False}
    together, apart = (
        skerry.solve(town(2000, 25), topology=name, **options).value for name in ("ring", "none")
    )
    assert together < 0.99 * apart


def test_many_places_with_latitudes_and_a_speed_need_no_matrix():
    rng, size = np.random.default_rng(0), 13_000
    tracemalloc.start()
    problem = skerry.Routing(
        [0, *[1] * size],
        skerry.Fleet(0, capacity=30, max_duration=150),
        coordinates=rng.uniform((50, 4), (51, 5), (size + 1, 2)).round(5) * 0.5 + (25.25, 2.25),
        geographic=True,
        speed=80,
        service_times=2,
    )
    result = skerry.solve(problem, evaluations=5000, backend="inline", seed=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (result.status, peak < size**2) == ("feasible", True)
    for route in result.solution["routes"]:
        minutes = route["length"] * 60 / 80 + 2 * len(route["stops"])
        assert route["end"] - route["start"] == pytest.approx(minutes)
