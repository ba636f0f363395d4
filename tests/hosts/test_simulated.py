import json
import subprocess
import sys
import time

import numpy as np
import pytest

import skerry
from skerry import Island
from skerry.hosts.simulated import LATENCY
from tests.hosts.contract import HostContract
from tests.hosts.functions import FunctionContract
from tests.support import Bowl, Walker, run_skerry


class TestSimulated(HostContract, FunctionContract):
    @pytest.fixture
    def host(self):
        return {"backend": "simulated", "workers": 3}


def simulate(workers, islands=None, **options):
    napping = Island(Walker, nap=0.005, count=islands or workers)
    return skerry.solve(Bowl(), islands=napping, backend="simulated", workers=workers, **options)


def most_at_once(result):
    ends, durations = (result.turns[name].to_numpy() for name in ("seconds", "duration"))
    middles = ends - durations / 2
    return max(np.count_nonzero((ends - durations < moment) & (moment < ends)) for moment in middles)


def test_turns_overlap_and_each_is_charged_its_time_and_two_messages():
    result = simulate(8, seconds=0.15)
    assert most_at_once(result) > 4
    for island in range(8):
        turns = [turn for turn in result.turns.to_pylist() if turn["island"] == island]
        waits = np.diff([0, *(turn["seconds"] for turn in turns)])
        assert (waits >= [turn["duration"] + 2 * LATENCY for turn in turns]).all()


def test_more_islands_than_workers_take_turns():
    result = simulate(2, islands=6, evaluations=120)
    assert sum(result.turns["duration"].to_pylist()) <= 2 * result.seconds


def test_the_coordinator_is_charged_its_own_time():
    result = simulate(8, evaluations=40, callback=lambda _: time.sleep(0.02))
    assert result.seconds >= 0.02 * (len(result.turns) - 8) > 0.2


WATCH_IMPORTS = """
import sys, numpy as np, skerry
from skerry.islands.clock import Clock

def watch(method):
    def watched(clock):
        print(method.__name__, *(name for name in ("numba", "scipy.spatial") if name in sys.modules))
        method(clock)
    return watched

Clock.pause, Clock.resume = watch(Clock.pause), watch(Clock.resume)
places = np.random.default_rng(0).random((20, 2))
problem = skerry.Routing([0] + [1] * 19, skerry.Fleet(0, capacity=5), coordinates=places)
skerry.solve(problem, backend="simulated", workers=2, evaluations=10)
"""


def test_the_first_run_of_a_process_loads_its_libraries_while_the_clock_stands_still():
    lines = subprocess.check_output([sys.executable, "-c", WATCH_IMPORTS], text=True).splitlines()
    assert lines[0] == "pause"
    assert next(line for line in lines if "resume" in line) == "resume numba scipy.spatial"


def test_a_result_says_that_it_was_simulated_also_once_resumed_for_real(knapsack_file, tmp_path):
    flags = ["--backend=simulated", "--workers=5", "--evaluations=500", "--out", tmp_path / "run"]
    assert "simulated seconds" in run_skerry("solve", knapsack_file, *flags).stdout
    assert json.loads((tmp_path / "run/solution.json").read_text())["simulated"]
    assert "simulated seconds" in skerry.report(tmp_path / "run").read_text()
    assert skerry.resume(tmp_path / "run", evaluations=5, backend="inline").simulated
    assert not skerry.solve(Bowl(), islands=Walker, evaluations=5, backend="inline").simulated


def test_a_timeout_that_it_could_not_keep_is_refused():
    with pytest.raises(skerry.InputError, match=r"evaluation_timeout .* simulated"):
        skerry.minimize(sum, (0, 1), evaluation_timeout=1, backend="simulated")
