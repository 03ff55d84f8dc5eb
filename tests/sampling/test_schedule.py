import pytest

from distmorph.sampling.schedule import Schedule


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"kind": "constant"}, [1, 1, 1, 1, 1, 1]),
        ({"kind": "linear", "start": 4, "fraction": 0.5}, [4, 2.5, 1, 1, 1, 1]),
        ({"kind": "geometric", "start": 4, "fraction": 0.5}, [4, 2, 1, 1, 1, 1]),
        ({"points": [[0.25, 1], [0.5, 3], [1, 2]]}, [1, 1, 3, 2.5, 2, 2]),
    ],
)
def test_temperatures_by_sweep_and_past_the_end(settings, expected):
    schedule = Schedule(length=5, **settings)
    assert [schedule.temperature(0, sweep) for sweep in range(1, 7)] == pytest.approx(expected)


def test_chains_take_their_own_schedules_in_turn():
    kinds = ["linear", "constant", "points"]
    schedule = Schedule(length=9, kind=kinds, start=[3, 4], points=[[0, 5], [1, 1]])
    assert [schedule.temperature(chain, 1) for chain in range(4)] == [3, 1, 5, 4]
