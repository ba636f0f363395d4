import pytest
from hypothesis import given
from hypothesis import strategies as st

import skerry

BODY = "10 20.5 30\n1 2 3\n4 5 6\n4 9\n"
SINGLE = "3 2 0\n" + BODY
OTHER = "1 1 7\n7\n1\n1\n"
OPTIMUM_LAST = "2 3\n10 20.5 30\n4 9\n1 2 3\n4 5 6\n\n30.5\n"
TITLED = f"""Some prose, with 2 numbers: 48.
 ++++
 1 1 // a commented example
 7 1 1 7
 ++++
 problem FIRST.DAT
 ++++
 1 1
 7 1 1 7
 ++++
 problem SECOND.DAT
 ++++
{OPTIMUM_LAST}"""


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def read(content, **options):
        path = folder / "items.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return skerry.read(path, **options)

    folder = tmp_path_factory.mktemp("formats")
    return read


@pytest.mark.parametrize(
    ("content", "index"),
    [
        (SINGLE, None),
        (SINGLE, 0),
        (" ".join(SINGLE.split()), None),
        ("\n".join(SINGLE.split()), None),
        ("1\n" + SINGLE, None),
        ("2\n" + OTHER + SINGLE, 1),
        (" ".join(("2\n" + OTHER + SINGLE).split()), 1),
        (OPTIMUM_LAST, None),
        (TITLED, 1),
        ("3 2\n" + BODY, None),
        ("3 2\n10 20.5 30\n1 4\n2 5\n3 6\n4 9\n", None),
        ("# a note\n\n" + SINGLE.replace(" ", "\t"), None),
        (SINGLE.replace("\n", "\r\n") + "\x1a", None),
        (SINGLE.replace("\n", "\r").replace(" ", "\xa0"), None),
        *(
            (f"# café\n{SINGLE}".encode(code), None)
            for code in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
        ),
    ],
)
def test_every_layout_gives_the_same_problem(read, content, index):
    problem = read(content, index=index)
    assert problem.profits.tolist() == [10, 20.5, 30]
    assert problem.weights.tolist() == [[1, 2, 3], [4, 5, 6]]
    assert problem.capacities.tolist() == [4, 9]
    assert problem.ids == (1, 2, 3)


@pytest.mark.parametrize(
    ("content", "index", "cause"),
    [
        ("", None, "the file is empty"),
        (b"GIF8\0\0\0\x08", None, "not a text file"),
        (SINGLE[:-4], None, "line 4: the data ends early.*lacks 2 numbers"),
        (SINGLE + "1\n", None, "line 6: 1 number left over"),
        (SINGLE.replace("5 6", "five 6"), None, "line 4: 'five' is not a number"),
        (SINGLE.replace("5 6", "nan 6"), None, "line 4: 'nan' is not a number"),
        (SINGLE.replace("20.5", "20,500"), None, "line 2: '20,500'.*--decimal"),
        (SINGLE.replace("5 6", "-5 6"), None, "line 4: a weight cannot be negative"),
        ("3 2.5 0\n" + BODY, None, "line 1: the number of constraints must be a whole number"),
        ("999999999999 999999 0\n1 2", None, "line 2: the data ends early"),
        ("3\n" + OTHER + SINGLE, 0, "line 10: the data ends where the number of items of instance 2"),
        ("2\n" + OTHER + SINGLE, None, "holds 2 instances; choose one with --index 0 to 1"),
        ("2\n" + OTHER + SINGLE, 2, "no index 2"),
        (SINGLE, -1, "no index -1"),
        ("3 2\n" + " ".join(BODY.split()), None, "by constraint or by item"),
        (TITLED.replace("4 9", "4 x"), 1, "line 15: 'x' is not a number"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause_and_place(read, content, index, cause):
    with pytest.raises(skerry.InputError, match=rf"items\.txt.*{cause}"):
        read(content, index=index)


@given(st.sampled_from([SINGLE, TITLED, OPTIMUM_LAST, "1\n" + SINGLE]), st.data())
def test_damaged_text_gives_a_problem_or_one_clear_line(read, text, data):
    start = data.draw(st.integers(0, len(text)))
    damaged = (
        text[:start]
        + data.draw(st.text("0123456789 \n-.e,x", max_size=4))
        + text[start + data.draw(st.integers(0, 20)) :]
    )
    try:
        outcome = read(damaged, index=0).name
    except skerry.InputError as error:
        outcome = str(error)
    assert outcome == "mkp" or ("items.txt" in outcome and "\n" not in outcome)
