import numpy as np
import pytest

from distmorph.sampling.diagnostics import diagnose

CUTS = [np.array([True, True, False]), np.array([True, False, False])]


def test_chains_in_different_modes_get_a_high_r_hat():
    draws = np.random.default_rng(0).normal(size=(2, 500))
    mixed, apart = diagnose(draws, CUTS), diagnose(draws + np.array([[0], [10]]), CUTS)
    assert mixed["r_hat"] < 1.02 < 1.5 < apart["r_hat"]
    assert mixed["ess"] > 700 > 10 > apart["ess"]
    assert mixed["agreement"] == pytest.approx(2 / 3)


def test_what_cannot_be_computed_is_none():
    assert set(diagnose(np.array([[1.0, 2.0]]), CUTS[:1]).values()) == {None}
