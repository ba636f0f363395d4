"""A real head and real worker nodes, in network namespaces, started by cluster.yaml's own commands."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import skerry
from tests.cluster.network import CONFIG, ISOLATED
from tests.cluster.scenario import SECONDS
from tests.support import ROOT

pytestmark = pytest.mark.slow


def why_not():
    for tool in "ip", "unshare", "nsenter":
        if not shutil.which(tool):
            return f"{tool} is not installed"
    trial = subprocess.run(
        [*ISOLATED, "ip", "link", "add", "trial", "type", "bridge"], capture_output=True, text=True
    )
    return (
        trial.returncode
        and f"network namespaces cannot be made here, which needs root: {trial.stderr.strip()}"
    )


@pytest.fixture(scope="module")
def folder():
    if reason := why_not():
        (pytest.fail if os.environ.get("SKERRY_TEST_EVERYTHING") else pytest.skip)(reason)
    with tempfile.TemporaryDirectory(dir="/tmp", prefix="c") as name:  # short, for Ray's sockets
        command = [*ISOLATED, sys.executable, "-m", "tests.cluster.scenario", name]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=400)
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
        yield Path(name)


@pytest.fixture
def log(folder):
    return json.loads((folder / "log.json").read_text())


def test_cluster_yaml_fits_rays_schema_and_asks_for_a_token():
    subprocess.run(
        [
            sys.executable,
            "-c",
            "import json, sys; from ray.autoscaler._private import util; "
            "util.validate_config(util.prepare_config(json.load(sys.stdin)))",
        ],
        input=json.dumps(CONFIG),
        text=True,
        check=True,
    )
    assert CONFIG["auth_mode"] == "token"


def test_a_run_outlives_a_dead_node_and_a_cut_link_and_uses_a_new_node(folder, log):
    result, (messages, code) = skerry.load(folder / "work/run"), log["faults"]
    assert (code, result.stop) == (0, "seconds"), messages
    assert result.seconds < SECONDS + 0.5
    assert not skerry.read(folder / "work/hard.txt").violations(result.x)
    assert result.value >= log["before"]

    events = result.events.to_pylist()
    for kind, address in [
        ("restarted", 2),
        ("restarted", 3),
        ("node lost", 2),
        ("node lost", 3),
        ("node joined", 4),
    ]:
        assert any(event["kind"] == kind and f"10.77.0.{address}" in event["detail"] for event in events), (
            events
        )
    assert "retired" not in result.events["kind"].to_pylist(), events
    assert not any("on 10.77.0.4 was silent" in event["detail"] for event in events), events
    last = [turn for turn in result.turns.to_pylist() if turn["seconds"] > SECONDS - 5]
    assert {turn["island"] for turn in last} >= {0, 1, 2}


def test_the_users_own_module_reaches_nodes_that_cannot_see_it(folder, log):
    result = skerry.load(folder / "work/own")
    assert (log["own module"][1], result.evaluations, result.failures, len(result.events)) == (0, 300, {}, 0)
    assert set(result.turns["island"].to_pylist()) == {0, 1, 2}


def test_a_wrong_token_is_named(log):
    messages, code = log["wrong token"]
    assert code == 1
    assert "token" in messages.splitlines()[-1]


def test_a_node_without_skerry_is_named(log):
    messages, code = log["bare"]
    assert code == 1
    assert "10.77.0.5 cannot import Skerry" in messages
