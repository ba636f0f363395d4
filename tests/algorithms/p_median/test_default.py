import numpy as np
import pytest
from hypothesis import given, settings

import skerry
from skerry.algorithms.p_median import interchange
from skerry.algorithms.p_median.lagrangian import Lagrangian
from tests.problems.p_median.samples import optimum, scattered, small_problems
from tests.support import create, spend


@settings(max_examples=200)
@given(small_problems(most=12))
def test_the_bound_is_never_above_the_optimum_and_closes_on_it(sample):
    search, best = create(Lagrangian, sample[0]), optimum(*sample)
    for evaluations in 5, 20, 100, 10**6 if np.isfinite(best) else 1:
        bound = spend(search, evaluations).bound()
        assert bound is None or bound <= best * (1 + 1e-9) + 1e-9
    if np.isfinite(best):
        assert search.best().value == pytest.approx(best)
        assert bound in (None, sample[0].value(search.best().solution))


@pytest.mark.parametrize("seed", range(8))
def test_branching_proves_what_the_relaxation_cannot(seed):
    costs = np.random.default_rng(seed).integers(1, 1000, (60, 22))
    problem = skerry.PMedian(costs, 4)
    result = skerry.solve(problem, islands="lagrangian", evaluations=10**7, backend="inline", seed=seed)
    assert (result.status, result.value) == ("optimal", optimum(problem, costs))
    assert dict(result.turns["metrics"][-1].as_py())["nodes"] > 1


def test_a_sample_of_the_sites_serves_where_all_their_lists_would_not_fit(monkeypatch):
    problem = scattered(500, 8)
    best = skerry.solve(problem, backend="inline", seconds=60, seed=1)
    monkeypatch.setattr(interchange, "MOST_ENTRIES", 40_000)
    search = spend(create(interchange.Interchange, problem), 20_000)
    assert search.shortlist.lists.sites.size <= 40_000
    assert best.status == "optimal"
    assert search.best().value < 1.005 * best.value


def test_a_migrants_sites_join_the_few_that_most_episodes_keep_to():
    problem = scattered(600, 40)
    migrant = spend(create(interchange.Interchange, problem, seed=1), 5000).best()
    search = spend(create(interchange.Interchange, problem, seed=2), 300)
    assert not set(migrant.solution) <= {site for elite in search.elites for site in elite.sites}
    search.accept(migrant, 0)
    while search.episodes < 2:
        search.advance(100)
    assert set(migrant.solution) <= set(search.shortlist.listed)
    assert len(search.shortlist.listed) < 200


def test_the_relaxations_solution_is_tried_before_its_ascent_has_ended():
    search = create(Lagrangian, scattered(1500, 60))
    while search.core is None:
        search.advance(100)
    assert not search.tree.nodes
    before = search.best().value
    while search.starts or search.tables:
        search.advance(100)
    assert search.best().value < before
