"""With no budget, a run ends once more search is very unlikely to help."""

import numpy as np
import pytest

import skerry
from skerry.algorithms.catalogue import Standstill, catalogue
from skerry.algorithms.continuous.hybrid import Hybrid
from skerry.algorithms.routing.ruin_recreate import RuinRecreate
from skerry.islands.clock import Clock
from skerry.islands.messages import Improvement, Report
from skerry.islands.record import RunRecord
from skerry.problems.continuous.benchmarks import rastrigin, rosenbrock
from skerry.problems.mkp.generator import chu_beasley
from skerry.problems.multiple_knapsack.generator import pisinger
from skerry.runs.plan import Plan
from skerry.runs.settings import gather
from tests.problems.p_median.samples import scattered
from tests.problems.routing.samples import town
from tests.support import create, spend

BREEDING = [{"breeding": 1}]
UNPROVABLE = [
    town(30),
    chu_beasley(100, 30, 0.25, seed=1),
    pisinger(30, 10, "weak", True, seed=1),
    scattered(50, 5),
]


@pytest.fixture(autouse=True)
def _no_hurry(monkeypatch):
    monkeypatch.setattr("skerry.runs.plan.DEFAULT_SECONDS", 120)


def converges(problem, standstill):
    return catalogue(problem.name).converged(problem, standstill)


@pytest.mark.parametrize("backend", ["inline", "processes"])
def test_rosenbrock_converges_at_its_minimum(backend):
    result = skerry.minimize(rosenbrock, [(-5, 5)] * 4, backend=backend, seed=1)
    assert (result.stop, result.status, result.fun) == ("converged", "feasible", pytest.approx(0, abs=1e-15))


def test_a_small_routing_problem_converges_and_can_be_resumed_for_more(tmp_path):
    early = skerry.solve(town(20), backend="inline", seed=1, out=tmp_path)
    later = skerry.resume(
        tmp_path, callback=lambda progress: progress.evaluations > early.evaluations + 50_000
    )
    assert (early.stop, early.status, later.stop, later.value) == (
        "converged",
        "feasible",
        "callback",
        early.value,
    )


@pytest.mark.parametrize(
    "options",
    [
        {"seconds": 10},
        {"evaluations": 10},
        {"stall": 10},
        {"target": 0},
        {"islands": "golden-ball"},
        {"portfolio": "all"},
    ],
    ids=str,
)
def test_only_the_default_portfolio_with_no_budget_or_target_converges(options):
    assert Plan(town(20), gather()).limits.converged
    assert not Plan(town(20), gather(**options)).limits.converged


@pytest.mark.parametrize("problem", UNPROVABLE, ids=lambda problem: problem.name)
def test_a_standstill_must_be_long_for_the_problem_and_for_the_search_so_far(problem):
    assert converges(problem, Standstill(before=1, since=10**8, feasible=True, metrics=BREEDING))
    assert not converges(problem, Standstill(before=1, since=10**5, feasible=True, metrics=BREEDING))
    assert not converges(problem, Standstill(before=10**8, since=10**8, feasible=True, metrics=BREEDING))
    assert not converges(problem, Standstill(before=1, since=10**8, feasible=False, metrics=BREEDING))


def test_routing_does_not_converge_while_a_plan_is_cooling():
    search = create(RuinRecreate, problem := town(60))
    search.outlook = 10**6
    assert not converges(problem, Standstill(1, 10**8, True, [spend(search, 5000).metrics()]))
    assert converges(problem, Standstill(1, 10**8, True, [spend(search, 200_000).metrics()]))


@pytest.mark.parametrize("problem", [chu_beasley(100, 5, 0.25, seed=1), town(15)], ids=repr)
def test_a_problem_that_may_be_proved_does_not_converge(problem):
    assert not converges(problem, Standstill(1, 10**9, True, BREEDING))


def test_the_evidence_of_islands_adds_up_and_a_teams_counts_once():
    problem = skerry.Continuous(rosenbrock, [(-5, 5)] * 2)
    record = RunRecord(problem, Clock(), simulated=False)
    record.add_islands(Plan(problem, gather()).islands(3))

    def repeats_after(value, product=None):
        for island in range(3):
            found = [Improvement(0, 1, skerry.Candidate(np.ones(2), value))]
            record.count(
                Report(island, 1, improvements=found, best=value, metrics={"repeats": 2}, product=product)
            )
        return record.standstill.total("repeats")

    assert [repeats_after(5), repeats_after(4, product="of a task"), repeats_after(9)] == [6, 2, 2]


def test_every_gain_ends_a_standstill(monkeypatch):
    seen = []
    monkeypatch.setattr("skerry.runs.plan._convergence", lambda *_: seen.append)
    result = skerry.solve(town(100), evaluations=30_000, backend="inline", seed=1)
    last_gain = result.improvements["evaluations"][-1].as_py()
    assert seen[-1].before == min(
        count for count in result.turns["evaluations"].to_pylist() if count >= last_gain
    )
    assert seen[-1].before + seen[-1].since == 30_000


@pytest.mark.parametrize(
    ("function", "dimension", "expected"),
    [
        pytest.param(
            lambda x: (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2, 2, True, id="four minima"
        ),
        pytest.param(lambda x: np.sqrt(abs(x - 1).max()), 2, True, id="a cusp"),
        pytest.param(lambda x: rastrigin(np.roll(x, 1) + x / 3 - 1), 6, False, id="rugged"),
        pytest.param(lambda x: 1.0, 3, False, id="a plateau"),
    ],
)
def test_a_function_converges_only_if_independent_runs_keep_finding_its_best(function, dimension, expected):
    problem = skerry.Continuous(function, [(-5, 5)] * dimension)
    metrics = spend(create(Hybrid, problem), 30_000).metrics()
    assert converges(problem, Standstill(0, 30_000, True, [metrics])) == expected


@pytest.mark.parametrize(("repeats", "runs", "expected"), [(8, 16, True), (7, 7, False), (8, 17, False)])
def test_the_repeats_must_be_many_and_the_rule(repeats, runs, expected):
    standstill = Standstill(0, 30_000, True, [{"repeats": repeats, "independent_runs": runs}])
    assert converges(skerry.Continuous(rosenbrock, [(-5, 5)] * 2), standstill) == expected
