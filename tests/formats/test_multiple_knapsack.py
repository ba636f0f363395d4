import pytest

import skerry
from skerry.formats.multiple_knapsack.generator import generate
from skerry.problems.multiple_knapsack.generator import pisinger

TEXT = "2\n3\n10\n7.5\n4 40\n5.5 1\n6 30\n"


def read(tmp_path, text):
    (tmp_path / "cargo.txt").write_text(text)
    return skerry.read(tmp_path / "cargo.txt")


@pytest.mark.parametrize("text", [TEXT, "2 3\n10 7.5\n4 40\n5.5 1\n6 30"])
def test_a_file_is_recognised(tmp_path, text):
    problem = read(tmp_path, text)
    assert [array.tolist() for array in (problem.capacities, problem.weights, problem.profits)] == [
        [10, 7.5],
        [4, 5.5, 6],
        [40, 1, 30],
    ]
    assert problem.ids == (1, 2, 3)


def test_a_generated_file_reads_back(tmp_path):
    assert (
        read(tmp_path, generate(30, 4, "weak")).profits.tolist()
        == pisinger(30, 4, "weak", True, 1).profits.tolist()
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("5.5 1", "-5.5 1", "line 6: a weight cannot be negative"),
        ("7.5", "-7.5", "line 4: a capacity cannot be negative"),
        ("5.5 1", "5.5", "line 6: an item's line needs two numbers"),
        ("5.5 1", "5.5 n/a", "line 6: 'n/a' is not a number"),
        ("7.5\n", "", "line 4: expected one of 2 capacities"),
        ("6 30\n", "", "promises 3 items after 2 capacities, and there are 2"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, old, new, cause):
    with pytest.raises(skerry.InputError, match=cause):
        read(tmp_path, TEXT.replace(old, new))
