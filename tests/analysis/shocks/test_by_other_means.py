"""Against closed forms, the joint normal distribution, and sums over all paths of regimes."""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.stats import norm

from common import AUTOREGRESSION, changed
from macrobeliefs.analysis.shocks import bands
from macrobeliefs.analysis.shocks.frames import ShockAnalysis
from macrobeliefs.api.model import Model
from macrobeliefs.model.dynare.reader import parse_model
from variants import NKPC, NKPC_DATA, likelihood_of

# No observable reads z, or the level p.
UNREAD = """
var x y z p;
varexo e u;
parameters rho mu;
rho = 0.6; mu = 1;
model(linear);
x = mu + rho*x(-1) + e;
y = x;
z = 0.8*z(-1) + 0.5*x + u;
p = p(-1) + x;
end;
shocks; var e; stderr 0.5; var u; stderr 0.3; var y; stderr 0.4; end;
varobs y;
"""
SWITCHING = {
    "low": {"to": {"high": 0.2}},
    "high": {"parameters": {"rho": 0.2, "mu": 40.0, "e": 1.5}, "to": {"low": 0.3}},
}


def dated(values, names=("y",)):
    periods = pd.period_range("2000Q1", periods=len(values), freq="Q", name="period")
    return pd.DataFrame(values, periods, list(names))


def model_of(text, **keys):
    return Model(parse_model(text)).under(**keys)


def joint_normal(structures, data):
    """Means and deviations of x, z and p in `UNREAD`. A structure is (rho, mu, deviation of e)."""
    periods, burn = len(structures), 200
    state, rows = np.zeros((3, 1 + 2 * (burn + periods))), []  # on 1 and on the noise
    for t, (rho, mu, sd) in enumerate([(0.6, 1, 0.5)] * burn + structures):
        state[0] *= rho
        state[0, [0, 1 + 2 * t]] += mu, sd
        state[1] = 0.8 * state[1] + 0.5 * state[0]
        state[1, 2 + 2 * t] += 0.3
        state[2] += state[0] * (t >= burn)
        rows.append(state.copy())
    rows, seen = np.array(rows[burn:]), np.flatnonzero(np.isfinite(data))
    loadings, observed = rows[..., 1:], rows[seen, 0, 1:]
    cross = loadings @ observed.T
    gain = cross @ np.linalg.inv(observed @ observed.T + 0.16 * np.eye(len(seen)))
    variances = (loadings**2).sum(axis=2) - (gain * cross).sum(axis=2)
    return rows[..., 0] + gain @ (data[seen] - rows[seen, 0, 0]), np.sqrt(variances)


@pytest.mark.parametrize("has_timeline", [False, True])
def test_states_that_no_observable_reads_with_changes_in_and_after_the_sample(has_timeline, rng):
    timeline = """
    timeline:
      structures: {second: {mu: 2, e: 1}, third: {rho: 0.1, mu: 0, e: 0.2}}
      reality: {4: second, 11: third}"""
    data = dated(np.where(np.arange(8) == 2, np.nan, 2.5 + rng.standard_normal(8)))
    likelihood = likelihood_of(UNREAD, timeline * has_timeline, data)
    structures = [(0.6, 1, 0.5)] * 12
    if has_timeline:
        (second, third), structures = sorted(likelihood.timeline.reality), structures[:3]
        assert (second, third) == (3, 10)
        structures += [(0.6, 2, 1)] * 7 + [(0.1, 0, 0.2)] * 2
    means, deviations = joint_normal(structures, data["y"].to_numpy())
    analysis = ShockAnalysis(likelihood, likelihood.start, data.index, variables=["x", "z", "p"])
    assert analysis.smooth().to_numpy() == approx(means[:8], abs=1e-9)
    forecast = analysis.forecast(4, {}, rng)
    for statistic, expected in (("mean", means), ("q95", norm.ppf(0.95, means, deviations))):
        assert forecast.xs(statistic, axis=1, level=1).to_numpy() == approx(expected[8:], abs=1e-8)
    parts = analysis.decompose()
    assert parts["p"]["constant"].to_numpy() == approx(2.5 * np.arange(1, 9))
    if has_timeline:
        assert parts["x"]["regimes"].to_numpy() == approx(2.5 * (1 - 0.6 ** np.r_[0, 0, 0:6]))
        assert analysis.variance_shares(1).loc["z", "u"] == approx(0.09 / (0.09 + 0.01))


def test_conditions_without_shocks_are_further_data(rng):
    """The bands are those of an autoregression that is tied down at both ends."""
    data, model = NKPC_DATA.iloc[:20].copy(), model_of(NKPC)
    data.iloc[-1, :2] = np.nan
    paths = pd.DataFrame({"gap_obs": [None, None, 1], "pi_obs": None, "r_obs": [2, None, 0.5]})
    forecast = model.forecast(data, 3, conditions=paths).xs("mean", axis=1, level=1)
    smoothed = model.smooth(dated(np.vstack([data[paths.columns], paths.astype(float)]), paths))
    assert forecast.to_numpy() == approx(smoothed.to_numpy()[-3:], abs=1e-9)
    bridge = model_of(AUTOREGRESSION).forecast(dated([0.0, 3.0]), 2, conditions={"y": {2: 1.0}})
    assert bridge["y"]["q84"].iloc[0] == approx(norm.ppf(0.84, 1 + 1 / 1.25, 1.25**-0.5))


def test_regimes_that_the_data_reveal(rng):
    text, is_high = changed(UNREAD, "var y; stderr 0.4;", ""), np.array([0, 0, 1, 1, 1, 0, 1, 0, 0])
    shocks, x = rng.standard_normal(9) * np.where(is_high, 1.5, 0.5), [2.5]
    for high, shock in zip(is_high, shocks, strict=True):
        x.append((40 + 0.2 * x[-1] if high else 1 + 0.6 * x[-1]) + shock)
    model = model_of(text, regimes=SWITCHING)
    smoothed, parts = model.smooth(dated(x)), model.decompose(dated(x))["y"]
    assert smoothed["e"].to_numpy()[1:] == approx(shocks, abs=1e-7)
    assert smoothed["p"].to_numpy() == approx(np.cumsum(x), abs=1e-7)
    assert (smoothed["z"] - 0.8 * smoothed["z"].shift())[1:].tolist() == approx(
        0.5 * np.array(x[1:])
    )
    rho, rest = np.where(is_high, 0.2, 0.6), (0.6 + 0.4 * 40) / (1 - 0.6 * 0.6 - 0.4 * 0.2)
    moves = parts.to_numpy()[1:] - rho[:, None] * parts.to_numpy()[:-1]
    assert parts["constant"].to_numpy() == approx(rest) and moves[:, 0] == approx(shocks, abs=1e-7)
    assert moves[:, -1] == approx(np.where(is_high, 40, 1) + rho * rest - rest, abs=1e-6)

    chain, level, expected = np.array([[0.8, 0.2], [0.3, 0.7]]), np.array([x[-1], 0.0]), []
    chances = np.array([1.0, 0.0])
    for _ in range(3):
        chances = chances @ chain
        level = chances * [1, 40] + level @ chain * [0.6, 0.2]
        expected.append(level.sum())
    assert model.forecast(dated(x), 3)["y"]["mean"].tolist() == approx(expected, abs=1.5)


def test_variance_shares_over_all_paths_of_regimes():
    model, chain, variance = model_of(UNREAD, regimes=SWITCHING), [[0.8, 0.2], [0.3, 0.7]], 0.0
    for path in product((0, 1), repeat=4):
        chance = (0.6, 0.4)[path[0]] * np.prod([chain[i][j] for i, j in pairwise(path)])
        x, z = np.zeros((2, 4))
        for t, regime in enumerate(path):
            x = (0.6, 0.2)[regime] * x + (0.5, 1.5)[regime] * (np.arange(4) == t)
            z = 0.8 * z + 0.5 * x
        variance += chance * z @ z
    own = 0.09 * (0.64 ** np.arange(4)).sum()
    assert model.variance_shares(horizon=4).at["z", "u"] == approx(own / (own + variance))
    long_run, far = model.variance_shares(), model.variance_shares(horizon=300)
    assert long_run.loc["z"].tolist() == approx(far.loc["z"].tolist())
    assert long_run.loc["p"].isna().all()


def test_beliefs_have_what_their_revisions_do_without_any_shock():
    model, data = Model(parse_model(NKPC), "ar"), NKPC_DATA.iloc[:60]
    assert abs(model.decompose(data, {"learning_gain": 0.0})["y"]["beliefs"]).max() < 1e-12
    analysis = model._analysis(data, {"learning_gain": 0.03}, False)
    likelihood, path = analysis.likelihood, []
    state = np.zeros(len(lagged := likelihood.program.lagged))
    for law in likelihood.laws_in_force(analysis.points)[:, 0]:
        path.append(law[:, 0] + law[:, 1 : 1 + len(state)] @ state)
        state = path[-1][lagged]
    parts = replace(analysis, variables=["pi_obs"]).decompose()["pi_obs"]
    assert (parts["constant"] + parts["beliefs"]).tolist() == approx([x[6] for x in path])
    assert parts["constant"].to_numpy() == approx(0.62) and abs(parts["beliefs"]).max() > 0.01


@given(st.integers(0, 2**32), st.integers(1, 30))
def test_bands_are_those_of_numpy(seed, count):
    draws = np.random.default_rng(seed).standard_normal((count, 2, 3))
    draws[1:][draws[1:] > 1] = np.nan
    quantiles = np.nanquantile(draws, [0.5, 0.05, 0.16, 0.84, 0.95], axis=0)
    assert bands.sample_bands(draws, count) == approx(np.array([np.nanmean(draws, 0), *quantiles]))
