import numpy as np
import pytest
from scipy.optimize import nnls

from pcdesk.engine.evidence.nonnegative_least_squares import solve_nonnegative


@pytest.mark.parametrize("seed", range(5))
def test_nonnegative_least_squares_match_scipy(seed):
    random = np.random.default_rng(seed)
    matrix = random.random((40, 25))
    target = matrix @ random.normal(0.3, 1.0, 25)
    solution = np.empty(25)
    solve_nonnegative(matrix.T @ matrix, matrix.T @ target, solution)
    assert solution == pytest.approx(nnls(matrix, target)[0], abs=1e-7)
