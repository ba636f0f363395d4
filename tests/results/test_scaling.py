import pytest

from skerry.results.scaling import scaling_of, with_workers


def run(workers, instance, curve, evaluations=100, maximize=False):
    value = curve[-1][1]
    return {
        "configuration": with_workers("a, b", workers),
        "workers": workers,
        "instance": instance,
        "maximize": maximize,
        "value": value,
        "gap": abs(value - 100) / 100,
        "seconds": 10,
        "evaluations": evaluations,
        "curve": [{"seconds": seconds, "value": reached} for seconds, reached in curve],
    }


def test_speed_up_is_the_time_to_the_fewest_workers_value_as_a_geometric_mean():
    rows = [
        run(1, "least", [(1, 120), (8, 104)]),
        run(4, "least", [(1, 110), (4, 104), (9, 100)], evaluations=400),
        run(1, "most", [(1, 80), (8, 98)], maximize=True),
        run(4, "most", [(1, 99), (2, 100)], evaluations=100, maximize=True),
    ]
    one, four = scaling_of(rows)
    assert one == ("a, b", 1, pytest.approx(3), 1, 1)
    assert four == ("a, b", 4, 0, pytest.approx((2 * 8) ** 0.5), pytest.approx(2))


def test_there_is_no_speed_up_where_more_workers_fall_short():
    assert scaling_of([run(1, "x", [(1, 101)]), run(2, "x", [(1, 102)])])[1].speed_up is None


def test_one_number_of_workers_says_nothing():
    assert scaling_of([run(2, "x", [(1, 101)])]) == []
