import numpy as np
import pytest
from numba import njit
from numba.core.errors import TypingError

from distmorph.kernels.vectors import (
    BYTES,
    LANES,
    add_lanes,
    load,
    new_rows,
    repeated,
    store,
    vector_of,
)


@njit
def multiply_and_add(rows, scale):
    vector = load(rows[0]) * repeated(scale) + vector_of((rows[1, 0], rows[1, 1]))
    store(rows[2], vector)
    return vector[3], add_lanes(vector)


def test_vectors_round_as_floats_do():
    rows = new_rows(3)
    rows[:2] = np.random.default_rng(0).random((2, LANES))
    expected = rows[0] * 0.1 + np.pad(rows[1, :2], (0, LANES - 2))
    lane, total = multiply_and_add(rows, 0.1)
    assert np.array_equal(rows[2], expected) and lane == expected[3]
    halves = expected[:4] + expected[4:]
    assert total == (halves[0] + halves[2]) + (halves[1] + halves[3])


def test_rows_start_where_lines_of_the_cache_do():
    for count in range(1, 20):
        rows = new_rows(count)
        assert rows.shape == (count, LANES) and rows.ctypes.data % BYTES == 0


def test_a_row_of_other_numbers_is_refused():
    with pytest.raises(TypingError):
        multiply_and_add(np.zeros((3, LANES), np.float32), 0.1)
