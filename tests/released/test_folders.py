"""A run or a comparison that a release has stored opens whole."""

import json
import platform
import shutil

import pyarrow.parquet as pq
import pytest

import skerry
from tests.released import write_folders
from tests.support import ROOT

FIXTURES = ROOT / "tests/fixtures"
RUNS, COMPARISONS = (
    [f"{file.parent.parent.name}/{file.parent.name}" for file in sorted(FIXTURES.glob(f"format-*/*/{name}"))]
    for name in ("run.json", "compare.json")
)


@pytest.fixture
def copied(tmp_path, monkeypatch):
    def copy(fixture):
        folder = shutil.copytree(FIXTURES / fixture, tmp_path / "run")
        monkeypatch.chdir(folder)
        return folder

    return copy


def resume(folder, **options):
    stored_with = json.loads((folder / "run.json").read_text())["versions"]["python"].split(".")
    if (folder / "code.pickle").exists() and tuple(stored_with[:2]) != platform.python_version_tuple()[:2]:
        pytest.skip("users' code resumes only under the Python that stored it")
    return skerry.resume(folder, **{"evaluations": 50, "backend": "inline"} | options)


def test_there_are_fixtures():
    assert (len(RUNS) >= 16, len(COMPARISONS) >= 1) == (True, True)


@pytest.mark.parametrize("fixture", RUNS)
def test_a_stored_run_loads_whole_and_has_its_report(fixture, copied):
    stored = skerry.load(folder := copied(fixture))
    assert stored.to_dict() == json.loads((folder / "solution.json").read_text()) | {"run": str(folder)}
    for name in "improvements", "turns", "migrations", "events":
        rows = sum(pq.read_metadata(part).num_rows for part in folder.glob(f"{name}*.parquet"))
        assert len(getattr(stored, name)) == rows
    assert f"{stored.value:,.12g}" in skerry.report(folder).read_text()


@pytest.mark.parametrize("fixture", RUNS)
def test_a_stored_run_resumes(fixture, copied):
    stored = skerry.load(folder := copied(fixture))
    resumed = resume(folder)
    assert (resumed.status, resumed.evaluations) == ("feasible", stored.evaluations + 50)
    assert resumed.improvements[: len(stored.improvements)].equals(stored.improvements)


def test_a_killed_run_goes_on_from_its_best_and_its_parts_are_merged(copied):
    stored = skerry.load(folder := copied("format-1/killed"))
    assert (stored.stop, bool([*folder.glob("turns.*.parquet")])) == (None, True)
    resumed = resume(folder)
    assert min(resumed.turns["best"][-2:].to_pylist()) == stored.value
    assert pq.read_table(folder / "turns.parquet")[: len(stored.turns)].equals(stored.turns)


def test_a_users_classes_and_policies_resume_on_workers(copied):
    stored = skerry.load(folder := copied("format-1/own-code"))
    resumed = resume(folder, evaluations=2000, backend="processes", workers=2)
    turns = resumed.turns[len(stored.turns) :].to_pylist()
    assert {(turn["algorithm"], *turn["metrics"]) for turn in turns} == {
        ("Flipper", ("flips", 1)),
        ("Flipper", ("flips", 3)),
    }
    assert resumed.value < stored.value


def test_a_lambda_resumes_with_its_arguments_constraints_and_log(copied):
    resumed = resume(copied("format-1/constrained-lambda"), evaluations=3000, backend="processes", workers=1)
    assert resumed.fun == pytest.approx(1.5, abs=1e-3)  # at (1, 1.5, 1.5)
    assert len(resumed.calls) == resumed.evaluations


@pytest.mark.parametrize(("fixture", "least"), [("command", 0), ("library", 7)])
def test_a_command_or_a_file_is_called_again(fixture, least, copied):
    resumed = resume(copied(f"format-1/{fixture}"), evaluations=500, target=least + 1e-6)
    assert (resumed.fun, resumed.failures) == (pytest.approx(least, abs=1e-6), {})


@pytest.mark.parametrize("fixture", COMPARISONS)
def test_a_stored_comparison_has_its_report_and_is_extended(fixture, copied):
    stored = pq.read_table((folder := copied(fixture)) / "runs.parquet")
    assert skerry.report(folder).read_text().count("<table>") == 4
    extended = write_folders.comparison(folder, seeds=3).table
    assert (len(stored), len(extended)) == (8, 12)
    assert extended["seconds"][:8].equals(stored["seconds"])  # so those runs were not repeated
