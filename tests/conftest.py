import os
import shutil
import tempfile
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import settings

from skerry.algorithms.catalogue import catalogue
from skerry.algorithms.kernels.warm_up import compile_all
from skerry.formats.mkp.generator import generate
from skerry.hosts.ray.relay import private_environment
from skerry.problems.families import FAMILIES

pytest.register_assert_rewrite("tests.support", "tests.hosts.contract", "tests.hosts.functions")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _compiled():
    # Two test processes start from opposite ends.
    for family in sorted(FAMILIES, reverse=os.environ.get("PYTEST_XDIST_WORKER") == "gw1"):
        compile_all(catalogue(family).algorithms)


@pytest.fixture
def knapsack_file(tmp_path):
    path = tmp_path / "hard.txt"
    path.write_text(generate(items=150, constraints=20, seed=1))
    return path


@pytest.fixture(scope="session")
def ray_environment():
    """One for all clusters, since Ray keeps the first token that it reads."""
    home = Path(tempfile.mkdtemp(prefix="ray", dir="/tmp"))
    yield private_environment(home) | {
        "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME", str(Path.home() / ".cache"))
    }
    shutil.rmtree(home, ignore_errors=True)


@pytest.fixture(scope="module")
def ray_cluster(ray_environment):
    """A real Ray, initialised in this process, that stays on loopback and contacts nobody."""
    with mock.patch.dict(os.environ, ray_environment):
        import ray

        context = ray.init(
            "local",
            num_cpus=2,
            include_dashboard=False,
            object_store_memory=10**8,
            _temp_dir=ray_environment["HOME"],
        )
        yield context.address_info["gcs_address"]
        ray.shutdown()
