import numpy as np
import pytest

from distmorph.sampling.ladder import Ladder


def round_trips(rejections, scans):
    rungs, rng = len(rejections) + 1, np.random.default_rng(0)
    ladder = Ladder.geometric(rungs, 2.0)
    for scan in range(scans):
        ladder.swap(scan, [1 - r for r in rejections], rng.random(rungs))
    return ladder.round_trips


@pytest.mark.parametrize("rungs", [2, 3, 4, 7])
def test_round_trips_when_every_swap_is_accepted(rungs):
    for scans in range(0, 40, 2):
        assert round_trips([0] * (rungs - 1), scans) == max(0, scans // 2 - rungs + 1)


@pytest.mark.parametrize("rejections", [[0.3], [0.1, 0.5, 0.2], [0.4] * 5])
def test_the_rate_of_round_trips_with_independent_rejections(rejections):
    expected = 1 / (2 + 2 * sum(r / (1 - r) for r in rejections))
    assert round_trips(rejections, 60_000) / 60_000 == pytest.approx(expected, rel=0.03)


def test_refitting_makes_all_pairs_reject_alike():
    # A normal in 20 dimensions, whose rungs reject alike when they are geometric.
    ladder, rng, spreads = Ladder.geometric(5, 5.0), np.random.default_rng(0), []
    ladder.betas = [1.0, 0.95, 0.9, 0.85, 0.2]
    for _ in range(6):
        for scan in range(1000):
            at_rung = -rng.chisquare(20, 5) / 2 / np.array(ladder.betas)
            by_slot = at_rung[np.argsort(ladder.slots)]
            ladder.swap(scan, ladder.acceptances(by_slot, 1.0), rng.random(5))
        spreads.append(np.ptp(ladder.rejection_rates()))
        ladder.refit()
    assert spreads[0] > 0.7
    assert spreads[-1] < 0.08
    assert (ladder.betas[0], ladder.betas[-1]) == (1.0, 0.2)
