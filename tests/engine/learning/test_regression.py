import numpy as np
import pytest

from sakiyomi.engine.learning.regression import fit


def test_the_fit_solves_the_normal_equations():
    rng = np.random.default_rng(1)
    indices, targets, start = rng.integers(30, size=(400, 5)), rng.random(400), rng.random(32)
    signs = np.array([1, 1, -1, 1, -1])
    design = np.stack([np.bincount(row, signs, 32) for row in indices])
    known = np.linalg.solve(design.T @ design + 3 * np.eye(32), design.T @ targets + 3 * start)
    assert fit(indices, targets, start, 3.0, 100, signs) == pytest.approx(known)


def test_no_examples_change_nothing_and_a_stray_index_is_refused():
    start = np.arange(3.0)
    assert (fit(np.zeros((0, 2), int), np.zeros(0), start, 1.0, 5) == start).all()
    with pytest.raises(ValueError, match="outside"):
        fit(np.array([[3]]), np.zeros(1), start, 1.0, 5)
