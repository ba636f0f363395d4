"""A program written against a release keeps working."""

import inspect

import pytest

import skerry
from tests.released.interface import NEEDS, facts
from tests.support import ROOT, Bowl, Walker

RELEASES = sorted((ROOT / "tests/fixtures/interface").glob("*.txt"))


@pytest.fixture(scope="module")
def current():
    return facts()


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return set(request.param.read_text().splitlines())


def test_a_release_is_pinned():
    assert RELEASES


def test_every_released_name_argument_flag_and_key_is_still_there(released, current):
    assert sorted(fact for fact in released - current if NEEDS not in fact) == []


def test_nothing_released_asks_more_of_its_callers(released, current):
    demands = (fact for fact in current - released if NEEDS in fact)
    subjects = {fact.partition(NEEDS)[0]: fact for fact in demands}
    assert [
        fact for name, fact in subjects.items() if any(old.startswith(f"{name} ") for old in released)
    ] == []


def test_minimize_takes_every_option_of_solve():
    options = dict.fromkeys(list(inspect.signature(skerry.solve).parameters)[1:])
    options |= {"evaluations": 5, "backend": "inline"}
    assert skerry.minimize(lambda x: x[0], (0, 1), **options).nfev == 5


def test_a_users_problem_adds_files_to_the_run_and_reads_its_own(tmp_path):
    class Filed(Bowl):
        def exports(self, solution):
            return super().exports(solution) | {"place.txt": " ".join(map(repr, solution.tolist()))}

        def parse_solution(self, text, name):
            return self.encode({"x": [*map(float, text.split())]}), None

    options = {"islands": [Walker], "evaluations": 5, "backend": "inline"}
    first = skerry.solve(Filed(), out=tmp_path, **options)
    second = skerry.solve(Filed(), start=tmp_path / "place.txt", **options)
    assert second.improvements["value"][0].as_py() == first.value


def test_a_built_in_problem_presents_its_own_answers_also_for_a_subclass():
    class Deliveries(skerry.Routing):
        name = "deliveries"

    problem = Deliveries([0, 1], skerry.Fleet(0, 1), coordinates=[(0, 0), (3, 4)], ids=["yard", "shop"])
    described = {"routes": [{"depot": "yard", "stops": ["shop"]}]}
    solution = problem.encode(described)
    parsed, claimed = problem.parse_solution(problem.exports(solution)["solution.sol"], "plan.sol")
    assert (parsed.tolist(), claimed) == (solution.tolist(), 10)
    assert problem.summarise(problem.describe(solution))["routes"] == ["from yard, load 1, length 10: shop"]
    assert problem.picture(solution).hub_names == ["yard"]
