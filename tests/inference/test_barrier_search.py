"""Maximum likelihood, its bootstrap, and the search for a break, against closed forms."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import chi2, kstest

from macrobeliefs.inference.bootstrap import account, critical_value, p_value, replicate
from macrobeliefs.inference.breaks import likelihood_ratio, profile_dates, search_dates
from macrobeliefs.inference.optimise.barrier_search import EDGE, limits_reached, refit
from macrobeliefs.inference.optimise.maximum_likelihood import FitFailure
from macrobeliefs.inference.settings import SearchSettings
from timelines import THREE_EQUATIONS, likelihood_of

NOISE = """\
var y; varexo e; parameters mu; mu = 0;
model(linear); y = mu + e; end;
shocks; var e; stderr 1; end;
estimated_params; mu, , -3, 3; stderr e, , 0, 5; end;
varobs y;
"""


def changing(text, change, date, periods):
    timeline = f"timeline: {{structures: {{after: {change}}}, reality: {{{date}: after}}}}"
    return likelihood_of(text, timeline, periods)


def test_the_search_for_a_shift_in_a_mean_is_least_squares_at_every_date(rng):
    data = rng.standard_normal(60) + 1.5 * (np.arange(60) >= 33)
    dates = range(20, 45)
    changes = [changing(NOISE, "{mu: estimate}", t + 1, 60).with_data(data[:, None]) for t in dates]
    profile = search_dates(changes, SearchSettings(starts=1, hops=0), rng, changes[0].start)
    variances = np.array([(t * data[:t].var() + (60 - t) * data[t:].var()) / 60 for t in dates])
    expected = -30 * (np.log(2 * np.pi * variances) + 1)
    np.testing.assert_allclose(profile.heights, expected, atol=0.01)
    assert profile.date == expected.argmax()
    date = dates[profile.date]
    closed = [data[:date].mean(), variances.min() ** 0.5, data[date:].mean()]
    np.testing.assert_allclose(profile.best.point, closed, atol=1e-3)

    null = likelihood_of(NOISE, "timeline: {}", 60).with_data(data[:, None])
    ratio = likelihood_ratio(null, changes, np.array([0, 1, 0]), null.start)
    assert ratio == pytest.approx(60 * np.log(data.var() / variances.min()), abs=1e-3)


def test_the_bootstrap_gives_the_standard_errors_of_two_means(rng):
    likelihood = changing(NOISE, "{mu: {estimate: 1}}", 81, 100)

    def estimate(data):
        fit = profile_dates([likelihood.with_data(data)], likelihood.start).best
        return dict(zip(likelihood.priors, fit.point, strict=True))

    draws = replicate(lambda: likelihood.simulate(likelihood.start, rng), estimate, 200, rng)
    np.testing.assert_allclose(draws[["mu", "mu_after"]].std(), [80**-0.5, 20**-0.5], rtol=0.15)


def test_the_likelihood_ratio_test_has_its_nominal_size(rng):
    null = likelihood_of(THREE_EQUATIONS, "timeline: {}", 120)
    changed = changing(THREE_EQUATIONS, "{phi: estimate, target: estimate}", 61, 120)
    origins, ratios = np.array([0, 1, 2, 0, 2]), []
    for _ in range(400):
        data = null.simulate(null.start, rng)
        alternatives = [changed.with_data(data)]
        ratios.append(likelihood_ratio(null.with_data(data), alternatives, origins, null.start))
    size = np.mean(np.array(ratios) > chi2.isf(0.05, 2))
    assert size == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / 400))
    assert kstest(ratios, chi2(2).cdf).pvalue > 0.01


def test_a_climb_slides_along_the_edge_of_determinacy(rng):
    """With a response to the gap, the edge is phi + phi_x (1 - β) / κ = 1, on no axis."""
    text = THREE_EQUATIONS.replace("phi*(p - target)", "phi*(p - target) + phi_x*x")
    text = text.replace("shift;", "shift phi_x; phi_x = 1;").replace("phi = 1.5", "phi = 0.951")
    likelihood = likelihood_of(text.replace("rho, ,", "phi_x, , 0, 3; rho, ,"), "timeline: {}", 100)
    truth = likelihood.start
    samples = (likelihood.with_data(likelihood.simulate(truth, rng)) for _ in range(20))
    fits = ((sample, refit(sample, np.array([2.0, 0.5, 0.3, 1.0]))) for sample in samples)
    sample, fit = next(pair for pair in fits if EDGE in limits_reached(*pair))

    def on_the_edge(others):
        return -sample.evaluate(np.array([[1.00002 - 0.05 * others[0], *others]]))[0][0]

    best = minimize(on_the_edge, truth[1:], method="Nelder-Mead", options={"fatol": 1e-7})
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=0.01)


def test_a_climb_leaves_a_bound_unless_the_peak_is_beyond_it(rng):
    likelihood, data = likelihood_of(NOISE, "timeline: {}", 50), rng.standard_normal((50, 1))
    inside, beyond = likelihood.with_data(data), likelihood.with_data(data + 4)
    fit = refit(inside, np.array([3.0, 1.0]))
    assert fit.point[0] == pytest.approx(data.mean(), abs=1e-3)
    assert limits_reached(inside, fit) == []
    assert limits_reached(beyond, refit(beyond, beyond.start)) == ["mu"]


def test_a_failed_replication_keeps_its_row_and_its_reason(rng):
    likelihood = likelihood_of(THREE_EQUATIONS, "timeline: {}", 20)
    samples, starts = iter([1.0, np.inf, 1.0]), iter([1.5, 0.5])

    def estimate(data):
        point = np.array([next(starts), 0.6, 2])
        return {"height": refit(likelihood.with_data(data), point).log_likelihood}

    rows = replicate(lambda: next(samples) * rng.standard_normal((20, 3)), estimate, 3, rng)
    assert list(rows["height"].notna()) == [True, False, False]
    for part in ("3 replications, of which 2 failed", "not finite", "indeterminacy"):
        assert part in account(rows)
    with pytest.raises(FitFailure, match="indeterminacy"):
        refit(likelihood, np.array([0.5, 0.6, 2]))


def test_a_failed_replication_counts_in_favour_of_the_null():
    simulated = np.arange(1.0, 100.0)
    assert critical_value(0.05, simulated) == 95
    assert (p_value(95.5, simulated), p_value(95, simulated)) == (0.05, 0.06)
    simulated[0] = np.nan
    assert (critical_value(0.05, simulated), p_value(95.5, simulated)) == (96, 0.06)
    assert np.isnan(critical_value(0.05, simulated[1:10]))
