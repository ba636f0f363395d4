"""What the kernels keep up step by step, held against routes that are driven from scratch."""

import numpy as np
import pytest
from hypothesis import given, settings

from skerry.algorithms.kernels.randomness import random_words
from skerry.algorithms.routing.episode import Episode, Temperatures
from skerry.algorithms.routing.golden_ball import GoldenBall
from skerry.algorithms.routing.layout import lay_out, routes_of
from skerry.problems.routing.encoding import join, split
from tests.problems.routing.samples import any_roads, length_if_feasible
from tests.support import create, spend

problems = any_roads(most_customers=30)


def assert_true_to_its_routes(problem, plan):
    routes, status = routes_of(plan), plan.status[0]
    sent = np.zeros(len(problem.ids))
    for route, kept in zip(routes, plan.routes[plan.routes["size"] > 0], strict=True):
        feasible = length_if_feasible(problem, *route) is not None
        assert feasible == (not kept["overload"] and not kept["overtime"])
        assert kept["length"] == pytest.approx(problem.value(join([route])))
        assert kept["load"] == problem.demands[list(route.stops)].sum()
        sent[kept["depot"]] += kept["load"]
    assert status["length"] == pytest.approx(problem.value(join(routes)))
    assert status["absent"] == len(problem.left_out(join(routes)))
    assert status["late"] == np.count_nonzero(plan.routes["overtime"])
    assert status["overloaded"] == np.count_nonzero(plan.routes["overload"])
    assert plan.spare == pytest.approx(problem.throughputs - sent, abs=1e-6)


@settings(max_examples=60)
@given(problems)
def test_annealing_keeps_true_costs_through_feasible_and_infeasible_plans(problem):
    stream = random_words(np.random.default_rng(0))
    plan = lay_out(problem, [], np.flatnonzero(problem.is_customer), stream)
    episode = Episode(problem, plan, stream, Temperatures(5, 0.1), iterations=600, stage=600)
    while episode.left:
        assert_true_to_its_routes(problem, plan)
        episode.advance(problem, 40)
    best = episode.take_best()
    assert best is None or all(length_if_feasible(problem, *route) is not None for route in split(best))


@settings(max_examples=40)
@given(problems)
def test_training_keeps_true_costs_and_every_limit(problem):
    team = create(GoldenBall, problem)
    for _ in range(5):
        problem.verify(spend(team, 300).best())
        assert_true_to_its_routes(problem, team.plan)
