"""Prior sensitivity, predictive densities and predictive checks, against independent answers."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.tsa.stattools import acf

import macrobeliefs as mb
from common import AUTOREGRESSION, REFERENCE, SMALLEST_SETTINGS, US_DATA
from macrobeliefs.analysis.checks.densities import COMOVEMENT, TOTAL, predictive_densities
from macrobeliefs.analysis.checks.replications import predictive_checks, statistics
from macrobeliefs.analysis.checks.sensitivity import pareto_shape, rescaled, reweighted
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.rational import RationalLikelihood
from macrobeliefs.model.dynare.reader import parse_model
from macrobeliefs.model.priors import make_prior

STANDARD = make_prior("normal", 0, 1)


def after_observing(y, noise, rng, factor):
    """Reweighting for y ~ N(x, noise²) and x ~ N(0, 1), and the exact answer."""
    variance = 1 / (1 + noise**-2)
    draws = rng.normal(variance * y / noise**2, math.sqrt(variance), (4, 2000))
    found = reweighted({"x": draws}, {"x": STANDARD}, {"x": rescaled(STANDARD, factor)}, 8000)
    old, new = stats.norm(0, np.hypot([1, factor], noise)).logpdf(y)
    return found, new - old


@pytest.mark.parametrize("factor", [0.5, 2])
def test_reweighting_gives_the_marginal_density_under_the_other_prior(rng, factor):
    found, exact = after_observing(1.0, 0.4, rng, factor)
    assert not found.doubt and 0 < found.standard_error < 0.02
    assert found.change == pytest.approx(exact, abs=4 * found.standard_error)


@pytest.mark.parametrize(("y", "noise", "factor"), [(7, 0.7, 0.5), (0, 30, 8)])
def test_reweighting_declines_where_the_new_posterior_lies_elsewhere(rng, y, noise, factor):
    found, _ = after_observing(y, noise, rng, factor)
    assert found.doubt and math.isnan(found.change)


def test_a_wider_support_cannot_be_reached(rng):
    prior = make_prior("uniform", low=0, high=1)
    draws = {"x": rng.random((2, 4000))}
    assert "added range" in reweighted(draws, {"x": prior}, {"x": rescaled(prior, 2)}, 8000).doubt
    tighter = reweighted(draws, {"x": prior}, {"x": rescaled(prior, 0.5)}, 8000)
    assert tighter.change == pytest.approx(0, abs=0.04)


@pytest.mark.parametrize("shape", ["normal", "gamma", "beta", "uniform", "inv_gamma2", "weibull"])
@pytest.mark.parametrize("factor", [0.5, 2])
def test_a_rescaled_prior_keeps_its_mean(shape, factor):
    values = rescaled(make_prior(shape, 0.4, 0.05), factor).quantile(np.arange(0.5, 1e4) / 1e4)
    assert (values.mean(), values.std()) == pytest.approx((0.4, 0.05 * factor), rel=0.01)


def test_a_widened_prior_stays_finite():
    assert rescaled(make_prior("beta", 0.5, 0.2), 2).sd == pytest.approx(12**-0.5)
    assert rescaled(make_prior("beta", 0.1, 0.05), 2).a == pytest.approx(1)
    assert rescaled(make_prior("gamma", 3, 1.5, low=1), 2).a == pytest.approx(1)


@pytest.mark.parametrize("shape", [-0.3, 0.2, 0.9])
def test_the_shape_of_a_pareto_tail(rng, shape):
    weights = stats.genpareto(shape).rvs(400_000, random_state=rng)
    assert pareto_shape(weights) == pytest.approx(shape, abs=0.1)


@pytest.mark.parametrize("scheme", ["rational", "switching", "ar"])
def test_each_observables_density_is_the_likelihood_of_it_alone(scheme):
    model = mb.load_model(REFERENCE / "nkpc.mod").under(scheme, presample=2)
    data = pd.read_csv(US_DATA, index_col="period")[:14]
    data.iloc[5, 1] = np.nan
    likelihood, point = model._at(None, data)
    found = predictive_densities(likelihood, point[None], data.index)
    assert found[TOTAL].sum() == pytest.approx(model.log_likelihood(data))
    np.testing.assert_allclose(found.drop(columns=TOTAL).sum(axis=1), found[TOTAL])
    assert found.loc[data.index[5], data.columns[1]] == 0 and found[COMOVEMENT].abs().min() > 0
    for name in data:
        alone = data.copy()
        alone.loc[data.index[-1], data.columns != name] = np.nan
        exact = model.log_likelihood(alone) - model.log_likelihood(data[:-1])
        assert found[name].iloc[-1] == pytest.approx(exact)


def test_statistics_are_the_usual_ones(rng):
    values = rng.standard_normal(50).cumsum()
    found = statistics(values[None, :, None], np.ones((50, 1), bool))[0, :, 0]
    np.testing.assert_allclose(found, [values.std(ddof=1), *acf(values, nlags=4)[[1, 4]]])


def test_the_p_value_of_white_noise_is_that_of_chi_squared(rng):
    model = parse_model(AUTOREGRESSION).calibrated({"rho": 0, "mu": 0})
    data = 1.1 * rng.standard_normal((24, 1))
    data[:4], data[9] = 100, np.nan  # neither the presample nor a gap counts
    table = predictive_checks(RationalLikelihood(model, Sample(data, 4)), np.ones((1500, 1)), rng)
    squares = 18 * np.nanvar(data[4:], ddof=1)
    assert table["p_value"][0] == pytest.approx(stats.chi2(18).sf(squares), abs=0.04)
    assert table["q95"][0] == pytest.approx(math.sqrt(stats.chi2(18).ppf(0.95) / 18), rel=0.03)


def test_fits_and_the_command(tmp_path, rng, command):
    (file := tmp_path / "m.mod").write_text(AUTOREGRESSION)
    model, data = mb.load_model(file), pd.DataFrame({"y": 1 + rng.standard_normal(30)})
    data.loc[20, "y"] = 9
    options = {"effort": "draft", "settings": SMALLEST_SETTINGS}
    narrow, free = (
        model.under(calibrate={"e": 1}).estimate(data, **options),
        model.estimate(data, **options),
    )
    gains = free.predictive_gains(narrow)[TOTAL]
    assert gains.argmax() == 20 and gains.max() > gains.sum() > 0
    assert narrow.predictive_checks.at[("standard deviation", "y"), "p_value"] < 0.05
    with pytest.raises(mb.InputError, match="other data"):
        free.predictive_gains(model.estimate(data + 1, **options))
    with pytest.raises(mb.InputError, match="adds none"):
        free.prior_sensitivity()
    free.save(tmp_path / "free")
    narrow.save(tmp_path / "narrow")
    done = command(
        "assess", tmp_path / "free", "--against", tmp_path / "narrow", "--parameters", "mu"
    )
    assert done.status == 0 and "1905Q1" in done.out and "tighter" in done.out
    assert "Did you mean 'mu'" in command("assess", tmp_path / "free", "--parameters", "muu").err
