import pytest

from skerry.islands.clock import Clock
from skerry.islands.pace import Pace


@pytest.mark.parametrize(("chore", "wait"), [(0.01, 1), (0.5, 5)])
def test_a_slow_chore_comes_round_less_often(chore, wait):
    (clock := Clock()).pause()
    pace = Pace(clock, every=1, share=0.1)
    with pace.timing():
        clock.advance(chore)
    clock.advance(wait - chore - 0.001)
    assert not pace.due
    clock.advance(0.002)
    assert pace.due
