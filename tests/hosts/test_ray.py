"""Real actors on a Ray that the test has started."""

import json
import socket
import time

import numpy as np
import pytest

import skerry
from skerry import Island
from tests.hosts.contract import HeadStartContract, HostContract, RemoteHostContract, metric
from tests.hosts.functions import GuardedFunctionContract
from tests.problems.routing.samples import town
from tests.support import Bowl, Walker, hard_knapsack, wait_until

pytestmark = pytest.mark.slow


class TestAlreadyInitialised(RemoteHostContract, HeadStartContract, GuardedFunctionContract):
    @pytest.fixture
    def host(self, ray_cluster):
        return {"workers": 2}


class TestByAddress(HostContract, HeadStartContract):
    @pytest.fixture
    def host(self, ray_cluster):
        return {"address": ray_cluster, "workers": 2}


@pytest.mark.parametrize("by_address", [False, True])
def test_each_island_is_an_actor_and_the_cluster_is_left_as_found(ray_cluster, by_address):
    import ray

    address = ray_cluster if by_address else None
    result = skerry.solve(Bowl(), islands=[Island(Walker, count=3)], evaluations=3000, address=address)
    assert len(set(zip(result.turns["island"].to_pylist(), metric(result, "pid"), strict=True))) == 3
    assert len(set(metric(result, "pid"))) == 3
    wait_until(lambda: ray.available_resources().get("CPU") == 2)


def test_an_address_where_nobody_answers_is_named(ray_cluster, monkeypatch):
    monkeypatch.setattr("skerry.hosts.ray.relay._JOIN_WITHIN", 3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(skerry.RunError, match=address):
            skerry.solve(Bowl(), islands=[Walker], address=address, seconds=120)


def test_a_different_skerry_on_a_node_is_named(ray_cluster, monkeypatch):
    monkeypatch.setattr("skerry.hosts.ray.api.release", lambda: "0.0.1")
    with pytest.raises(skerry.RunError, match=r"node 127.0.0.1 has Skerry .*, and the driver has 0.0.1"):
        skerry.solve(Bowl(), islands=[Walker], seconds=120)


def test_a_slow_objective_is_not_mistaken_for_a_death(ray_cluster, monkeypatch):
    monkeypatch.setattr("skerry.hosts.ray.actors._SILENT", 2)
    result = skerry.minimize(lambda x: time.sleep(7) or 1.0, (0, 1), evaluations=1)
    assert (result.value, len(result.events)) == (1, 0)


def test_a_comparison_runs_on_ray_with_the_same_results(ray_cluster):
    options = {
        "configurations": {"beam": {"islands": "beam", "deterministic": True}},
        "seeds": 3,
        "evaluations": 300,
    }
    here, there = (
        skerry.compare({"hard": hard_knapsack()}, **options, **place).table
        for place in ({"backend": "inline"}, {"address": ray_cluster})
    )
    assert here["value"] == there["value"]


def test_a_portfolio_that_began_before_the_cluster_answered_grows_to_fill_it(
    ray_cluster, monkeypatch, tmp_path
):
    monkeypatch.setattr("skerry.hosts.ray.relay.RelayHost.provisional_workers", 1)
    result = skerry.solve(
        town(40),
        address=ray_cluster,
        seconds=120,
        out=tmp_path,
        callback=lambda progress: progress.islands[-1].turns > 5 and len(progress.islands) == 2,
    )
    described = json.loads((tmp_path / "run.json").read_text())
    assert (result.stop, described["workers"], len(described["islands"]), len(result.events)) == (
        "callback",
        2,
        2,
        0,
    )


def test_a_functions_large_array_reaches_its_forked_child(ray_cluster):
    (weights := np.ones(10**6)).flags.writeable = False
    assert skerry.minimize(lambda x: weights.sum(), (0, 1), evaluations=1).fun == 10**6
