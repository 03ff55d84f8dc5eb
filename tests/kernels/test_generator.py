from collections import Counter

import numpy as np
from scipy.stats import chisquare

from distmorph.kernels.generator import new_generator, shuffle


def test_every_order_is_as_likely():
    rng, orders = new_generator(0), Counter()
    for _ in range(12_000):
        values = np.arange(4)
        shuffle(values, rng)
        orders[tuple(values)] += 1
    assert len(orders) == 24
    assert chisquare(list(orders.values())).pvalue > 0.001


def test_streams_follow_seed_and_identity():
    streams = [new_generator(*key).tobytes() for key in [(0, 0), (0, 1), (1, 0), (0, 0)]]
    assert len(set(streams)) == 3
