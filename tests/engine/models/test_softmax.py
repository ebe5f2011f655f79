import numpy as np
import pytest

from sakiyomi.engine.models.softmax import CANDIDATES, softmax
from sakiyomi.engine.native.intrinsics import cell
from sakiyomi.engine.native.kernel import kernel, new_record

TABLE = (100, 2, 3, 4)


@kernel
def place(first, second, third):
    return cell(TABLE, first, second, third)


def test_a_cell_lies_within_its_table():
    assert place(1, 2, 1) == 100 + np.ravel_multi_index((1, 2, 1), TABLE[1:])
    assert place(0, 9, -1) == place(0, 2, 3)


@pytest.mark.parametrize(("amplification", "exponent"), [(0.0, 2.0), (0.22, 2.0), (0.5, 1.5)])
def test_gaps_are_amplified_as_in_the_paper(amplification, exponent):
    candidates, scores = new_record(CANDIDATES), np.array([1.0, 3.0, -0.5, 2.5])
    candidates["count"], candidates["scores"][:4] = 4, scores
    softmax(candidates, 1, 1.1, amplification, exponent)
    weights = np.exp((scores - amplification * (scores.max() - scores) ** exponent) / 1.1)
    assert candidates["chances"][:4] == pytest.approx(weights / weights.sum(), rel=1e-4)
