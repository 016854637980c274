import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import logsumexp, multigammaln

from macrobeliefs.analysis.forecasts import _log_density
from macrobeliefs.bench.plain.bvar import recursive_log_mdd
from macrobeliefs.bvar import sims_zha
from macrobeliefs.bvar.posterior import Bvar
from macrobeliefs.bvar.sims_zha import QUARTERLY, Freedom, Hyperparameters
from macrobeliefs.bvar.spec import BvarSpec
from macrobeliefs.errors import InputError
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.workflow.planning.samples import estimation_sample, forecast_samples

MU = Hyperparameters(0.8, 0.4, 0.7, 1.5, 2.0, 3.0)


def walk(periods, size, seed=1):
    rng = np.random.default_rng(seed)
    shocks = rng.standard_normal((periods, size)) @ rng.uniform(0.2, 1, (size, size))
    return 2 + shocks + 0.3 * shocks.cumsum(axis=0)


def conjugate_prior(data, lags, mu):
    """The variances of A, and the precision of F given A, written out from Sims and Zha."""
    size, scales = data.shape[1], sims_zha.residual_scales(data, lags)
    deviations = [
        mu.overall * mu.lagged / (s * lag**mu.decay) for lag in range(1, lags + 1) for s in scales
    ]
    precision = np.diag(1 / np.array([*deviations, mu.overall * mu.constant]) ** 2)
    level = data[:lags].mean(axis=0)
    dummies = [mu.sum_of_coefficients * np.r_[np.tile(level * e, lags), 0] for e in np.eye(size)]
    dummies.append(mu.initial_observation * np.r_[np.tile(level, lags), 1])
    return (mu.overall / scales) ** 2, precision + sum(np.outer(d, d) for d in dummies)


def normal_inverse_wishart(data, lags, mu):
    """With every entry of A free, A A' is Wishart with as many degrees of freedom as variables."""
    y, n = data[lags:], data.shape[1]
    x = np.array([np.r_[data[t - lags : t][::-1].ravel(), 1] for t in range(lags, len(data))])
    variances, precision = conjugate_prior(data, lags, mu)
    rows = np.eye(len(y)) + x @ np.linalg.solve(precision, x.T)
    errors, scale = y - x[:, :n], np.diag(1 / variances)
    return (
        multigammaln((n + len(y)) / 2, n)
        - multigammaln(n / 2, n)
        - y.size / 2 * np.log(np.pi)
        + n / 2 * (np.linalg.slogdet(scale)[1] - np.linalg.slogdet(rows)[1])
        - (n + len(y)) / 2 * np.linalg.slogdet(scale + errors.T @ np.linalg.solve(rows, errors))[1]
    )


def test_chib_matches_the_normal_inverse_wishart_within_its_error(rng):
    data = walk(25, 2)
    var = Bvar(data, 2, MU, [Freedom(np.eye(2), np.eye(5))] * 2)
    estimate = var.marginal_density(20_000, rng)
    assert 0.001 < estimate.standard_error < 0.05
    assert abs(estimate.log_mdd - normal_inverse_wishart(data, 2, MU)) < 3 * estimate.standard_error


@pytest.mark.parametrize(("size", "lags"), [(1, 1), (3, 4)])
def test_chib_is_exact_for_a_recursive_var(size, lags, rng):
    data = walk(70, size)
    estimate = Bvar(data, lags, MU).marginal_density(200, rng)
    assert estimate.log_mdd == pytest.approx(recursive_log_mdd(data, lags, MU), abs=1e-7)
    assert estimate.standard_error < 1e-9
    if size == 1:
        assert estimate.log_mdd == pytest.approx(normal_inverse_wishart(data, lags, MU), abs=1e-8)


def test_chib_under_restrictions_matches_an_average_over_the_prior(rng):
    """Three simultaneous equations in a cycle, with restricted lags, on a very short sample."""
    data, names = walk(6, 3), ["a", "b", "c"]
    restrictions = {"a": ["c", "b(lags)"], "b": ["a", {"a(-1)": 1, "c(-1)": -1}], "c": ["b"]}
    freedoms = BvarSpec(contemporaneous="free", restrictions=restrictions).freedoms(names, 1)
    variances, precision = conjugate_prior(data, 1, MU)
    gap = np.hstack([np.eye(4), -np.eye(4, 3)])
    joint = gap.T @ precision @ gap + np.diag([0, 0, 0, 0, *1 / variances])
    columns = []
    for freedom in freedoms:
        basis = sims_zha.block_diag(freedom.lagged, freedom.current)
        covariance = basis @ np.linalg.solve(basis.T @ joint @ basis, basis.T)
        columns.append(rng.multivariate_normal(np.zeros(7), covariance, 400_000))
    draws = np.stack(columns, axis=2)
    assert np.abs(draws[:, 0, 1] - draws[:, 2, 1]).max() < 1e-6
    shocks = np.hstack([-data[:-1], -np.ones((5, 1)), data[1:]]) @ draws
    fits = 5 * np.linalg.slogdet(draws[:, 4:])[1] + stats.norm.logpdf(shocks).sum(axis=(1, 2))
    estimate = Bvar(data, 1, MU, freedoms).marginal_density(8000, rng)
    assert estimate.log_mdd == pytest.approx(logsumexp(fits) - np.log(len(fits)), abs=0.15)


def test_the_predictive_density_is_a_ratio_of_marginal_densities(rng, monkeypatch):
    data = walk(40, 3)
    monkeypatch.setattr(sims_zha, "residual_scales", lambda data, lags: np.ones(3))
    before, after = Bvar(data[:-1], 2, QUARTERLY), Bvar(data, 2, QUARTERLY)
    gain = after.marginal_density(80, rng).log_mdd - before.marginal_density(80, rng).log_mdd
    prediction = before.predict(before.pooled_sample(20_000, rng))
    assert _log_density(prediction, data[-1], np.arange(3)) == pytest.approx(gain, abs=0.02)


def test_a_flat_prior_gives_least_squares(rng):
    data = walk(80, 3)
    var = Bvar(data, 2, None)
    state = var.mode(rng)[None]
    coefficients = np.linalg.lstsq(var.x[:-1], var.y, rcond=None)[0]
    errors = var.y - var.x[:-1] @ coefficients
    fit = stats.multivariate_normal(cov=errors.T @ errors / len(errors)).logpdf(errors).sum()
    assert var.log_peak(state)[0] == pytest.approx(fit)
    assert (var.lagged(state) @ np.linalg.inv(var.impact(state)))[0] == pytest.approx(coefficients)


@pytest.mark.parametrize(
    ("restrictions", "message"),
    [
        ({"rates": ["gap"]}, "Did you mean 'rate'"),
        ({"rate": ["gap(-3)"]}, "not a term of the VAR"),
        ({"rate": [{"gap": 1, "gap(-1)": 1}]}, "cannot join"),
        ({"rate": ["rate"]}, "from its own equation"),
    ],
)
def test_bad_restrictions_are_refused(restrictions, message):
    with pytest.raises(InputError, match=message):
        BvarSpec(restrictions=restrictions).freedoms(["gap", "rate"], 2)


@pytest.mark.parametrize("presample", [0, 2, 6])
def test_lags_before_the_sample_change_no_observation(presample):
    series = {"x": pd.Series(walk(240, 1)[:, 0], pd.period_range("1990-01", periods=240, freq="M"))}
    spans = {"sample": {"start": "1995Q1", "end": "2005Q4"}, "presample": presample}
    spans["forecasts"] = {"start": "2004Q1", "end": "2004Q2"}
    model = Variant(observables={"y": "demean(mean(x))"}, **spans)
    var = model.model_copy(update={"method": "bvar"})
    own, shared = estimation_sample(var, series), estimation_sample(model, series)
    assert own.index[0] == pd.Period("1995Q1") - max(4, presample)
    assert own.loc[shared.index].equals(shared)
    quarters = series["x"].groupby(series["x"].index.asfreq("Q")).mean()
    assert np.ptp(own["y"] - quarters[own.index]) < 1e-12
    origins = forecast_samples(model, series)
    assert forecast_samples(var, series).loc[origins.index].equals(origins)
