import numpy as np
import pytest

from variants import NKPC, NKPC_DATA, likelihood_of


@pytest.mark.parametrize("keys", ["rule: ar, decreasing: true", "rule: var, timing: direct"])
def test_going_on_from_a_short_sample_retraces_the_long_one(keys):
    text = f"expectations: learning\nlearning: {{{keys}, gain: 0.03}}"
    long, short = (likelihood_of(NKPC, text, NKPC_DATA.iloc[:n]) for n in (40, 30))
    laws, onward = long.laws_in_force(long.start), short.onward(short.start, 2)
    states = long.history(long.start).trace.means[:, 0, :, 0]
    assert len(laws) == 40
    np.testing.assert_allclose(laws[30, 0], np.hstack(short.laws(short.start)["learning"]))
    for t in range(30, 40):
        np.testing.assert_allclose(onward.laws()[1], laws[t], atol=1e-10)
        onward.advance(np.array([0 * states[t], states[t]]), states[[t, t + 1]])
