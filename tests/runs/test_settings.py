import pytest

import skerry
from skerry.runs.plan import Plan
from skerry.runs.settings import gather
from tests.support import hard_knapsack

CONFIG = """
seconds = 3
seed = 5
out = "runs/a"
islands = ["beam:count=2", {algorithm = "wcea", population = 50}]

[migration]
topology = [[0, 1]]
migrants = 2
"""


@pytest.fixture
def config(tmp_path):
    (tmp_path / "run.toml").write_text(CONFIG, encoding="utf-8-sig")
    return tmp_path / "run.toml"


def test_a_config_file_gives_the_settings(config):
    settings = gather(config)
    assert (settings.seconds, settings.seed, settings.out) == (3, 5, config.parent / "runs/a")
    assert [(island.algorithm, island.count, island.parameters) for island in settings.islands] == [
        ("beam", 2, {}),
        ("wcea", None, {"population": 50}),
    ]
    assert settings.migration == skerry.Migration([(0, 1)], migrants=2)


def test_options_win_over_the_file(config):
    settings = gather(config, seconds=1, topology="full", portfolio="all", seed=None)
    assert (settings.seconds, settings.seed, settings.islands) == (1, 5, ())
    assert settings.migration == skerry.Migration("full", migrants=2)


@pytest.mark.parametrize(
    ("options", "seconds"), [({}, 10), ({"target": 5}, 10), ({"evaluations": 5}, None), ({"stall": 5}, None)]
)
def test_with_no_budget_a_run_gets_ten_seconds(options, seconds):
    assert Plan(hard_knapsack(), gather(**options)).limits.seconds == seconds


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("second = 3", "did you mean 'seconds'"),
        ("seconds = = 3", "line 1"),
        ("workers = 1.5", "workers cannot be 1.5"),
        ("[migration]\nmigrant = 2", "did you mean 'migrants'"),
        ("[[islands]]\ncount = 2", "names no algorithm"),
    ],
)
def test_a_bad_config_names_the_file_and_the_cause(config, text, cause):
    config.write_text(text)
    with pytest.raises(skerry.InputError, match=rf"run\.toml: .*{cause}"):
        gather(config)
