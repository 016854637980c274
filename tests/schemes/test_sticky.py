"""Sticky information, and the likelihood from autocovariances that it needs."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import multivariate_normal

import macrobeliefs as mb
from common import US_DATA
from forward_looking import NKPC, linear_model, under
from macrobeliefs.filters.toeplitz import toeplitz_likelihood


@given(st.integers(0, 10**6), st.integers(1, 3), st.integers(1, 12), st.floats(0, 0.5))
def test_autocovariances_give_the_density_of_the_whole_sample(seed, p, periods, missing):
    rng = np.random.default_rng(seed)
    weights = rng.standard_normal((4, p, p + 1))
    lags = [sum(weights[h] @ weights[h + j].T for h in range(4 - j)) + np.zeros((p, p))
            for j in range(periods)]  # fmt: skip
    dense = np.block(
        [[lags[j - i] if j >= i else lags[i - j].T for j in range(periods)] for i in range(periods)]
    )
    data = rng.standard_normal((periods, p))
    data.flat[1:] = np.where(rng.random(data.size - 1) < missing, np.nan, data.flat[1:])
    seen = np.isfinite(data).ravel()
    expected = multivariate_normal(cov=dense[np.ix_(seen, seen)]).logpdf(data.ravel()[seen])
    assert toeplitz_likelihood(np.hstack(lags), data) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("share", [0.2, 0.45, 0.9])
def test_the_filter_agrees_with_gaps_and_measurement_errors(share):
    data = pd.read_csv(US_DATA, index_col=0)[:60]
    data.iloc[:15, 1] = data.iloc[30] = np.nan
    model = mb.load_model(NKPC).under("sticky", presample=3)
    likelihood, point = model._at({"update_share": share, "r_obs": 0.1}, data)
    quick = likelihood.evaluate(point[None])[0][0]
    assert quick == pytest.approx(likelihood.by_period(point).sum(), abs=1e-7)


def test_the_phillips_curve_of_mankiw_and_reis(tmp_path):
    """Those who have not just learnt the news act on last period's average forecast."""
    equations = """
        growth = 0.5*growth(-1) + e; m = m(-1) + growth; best = p + 0.1*(m - p);
        planned = best(+1); p = 0.25*best + 0.75*planned(-1); pi = p - p(-1);"""
    model = linear_model(tmp_path, "growth m best planned p pi", equations)
    found = under(model, "sticky", update_share=0.25).impulse_responses()["e", "pi"]
    expected = [0.032258, 0.075989, 0.138129, 0.158673]
    np.testing.assert_allclose(found[[0, 1, 4, 8]], expected, atol=1e-6)
    assert found.idxmax() == 7
