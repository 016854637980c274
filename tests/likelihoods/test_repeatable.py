"""A search turns a difference in the last digit into another result, so there must be none.

A compiler may vectorise a loop only if its arrays lie far apart, and then round otherwise.
"""

import numpy as np
import pytest

from macrobeliefs.bench.problems import simulated_variant
from macrobeliefs.inference.posterior import Posterior


@pytest.mark.parametrize(
    ("study", "variant"),
    [
        ("us_zlb_nkpc", "rational"),
        ("us_zlb_nkpc", "switching"),
        ("us_zlb_nkpc", "var"),
        ("uk_switching", "switching"),
    ],
)
def test_the_last_digit_does_not_depend_on_where_arrays_lie_in_memory(study, variant, rng):
    likelihood, point = simulated_variant(study, variant)
    clutter, found = {}, set()
    for _ in range(1000):
        clutter.update({place: np.empty(rng.integers(600)) for place in rng.integers(300, size=8)})
        found.add(likelihood.evaluate(point[None])[0][0])
    assert len(found) == 1 and np.isfinite(found.pop())


@pytest.mark.parametrize("variant", ["rational", "switching", "msv"])
def test_the_last_digit_does_not_depend_on_the_batch(variant, rng):
    likelihood, _ = simulated_variant("us_zlb_nkpc", variant)
    likelihood.sample.data[100, 1] = np.nan
    points = Posterior(likelihood).draw_prior(rng, 40)
    alone = [likelihood.evaluate(point[None])[0][0] for point in points]
    np.testing.assert_array_equal(likelihood.evaluate(points[::-1])[0][::-1], alone)
