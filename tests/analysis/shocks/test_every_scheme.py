"""What must hold under every scheme of expectations."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from macrobeliefs.analysis.shocks import frames
from macrobeliefs.analysis.shocks.conditions import read_conditions
from macrobeliefs.analysis.shocks.motion import Motion
from macrobeliefs.analysis.shocks.projection import Projection
from macrobeliefs.analysis.shocks.smoothing import last_states
from macrobeliefs.api.model import Model
from macrobeliefs.model.dynare.reader import parse_model
from macrobeliefs.schemes import all_presets
from variants import NKPC, NKPC_DATA

EQUATIONS = parse_model(NKPC)
PRESETS = list(all_presets(EQUATIONS, pd.DataFrame()))
DATA = NKPC_DATA[list(EQUATIONS.observables)]


@cache
def analysis_of(scheme):
    return Model(EQUATIONS, scheme)._analysis(DATA, None, False)


def on(analysis, scheme, values):
    """The same variant, on other data."""
    periods = pd.period_range("1966Q1", periods=len(values), freq="Q", name="period")
    frame = pd.DataFrame(values, periods, DATA.columns)
    return replace(
        analysis, likelihood=Model(EQUATIONS, scheme)._at(None, frame)[0], periods=periods
    )


@pytest.mark.parametrize("scheme", PRESETS)
@settings(max_examples=4)
@given(seed=st.integers(0, 2**32), periods=st.integers(2, 40), gaps=st.sampled_from([0, 0.2]))
def test_the_parts_sum_to_the_whole(scheme, seed, periods, gaps):
    rng, usual = np.random.default_rng(seed), analysis_of(scheme)
    values = np.where(rng.random((periods, 3)) < gaps, np.nan, DATA.iloc[:periods])
    point = usual.points * rng.uniform(0.9, 1.0, len(usual.points))
    analysis = replace(on(usual, scheme, values), points=point)
    assume(analysis.likelihood.evaluate(point[None])[1][0] == 0)
    smoothed, parts = analysis.smooth(), analysis.decompose()
    for name in EQUATIONS.variables:
        assert parts[name].sum(axis=1).to_numpy() == approx(smoothed[name].to_numpy(), abs=1e-9)
    seen = np.isfinite(values)
    assert smoothed[DATA.columns].to_numpy()[seen] == approx(values[seen], abs=1e-8)

    # One part takes up what the others leave, so the sum alone proves little. But an equation
    # without forecasts must hold for each part by itself, whatever agents believe.
    rho = dict(zip(analysis.likelihood.priors, point, strict=True))["rho_y"]
    innovations = (parts["u_y"] - rho * parts["u_y"].shift()).iloc[1:]
    assert innovations.pop("eta_y").to_numpy() == approx(smoothed["eta_y"].to_numpy()[1:], abs=1e-9)
    approximate = innovations.pop("regimes") if "regimes" in innovations else 0.0
    assert abs(innovations.to_numpy()).max() < 1e-9 and np.abs(approximate).mean() < 0.05
    assert analysis.variance_shares(8).sum(axis=1).to_numpy() == approx(1)


@pytest.mark.parametrize("scheme", PRESETS)
def test_simulated_shocks_are_recovered_where_the_data_reveal_them(scheme, rng):
    """The simulated periods follow the real ones, while beliefs go on updating."""
    analysis = analysis_of(scheme)
    model, motion = analysis.likelihood.model, Motion.of(analysis.likelihood, analysis.points)
    free = read_conditions({}, model, pd.period_range("2017Q1", periods=20, freq="Q"))
    path = next(Projection(motion, 20, free, free.values).paths(1, rng))
    longer = np.vstack([DATA, path[:, analysis.likelihood.program.observed]])
    smoothed = on(analysis, scheme, longer).smooth().iloc[-20:]
    found, true = smoothed[list(model.shocks)].to_numpy(), path[:, -motion.shocks :]
    slopes = motion.original[..., : -motion.shocks]
    if len(model.shocks) > len(model.observables) or not np.allclose(slopes, slopes[0]):
        assert np.corrcoef(found.ravel(), true.ravel())[0, 1] > 0.8  # a shock or a regime is hidden
    else:
        # A slow state, such as an anchor, may not be quite known even after the real periods.
        doubt = np.sqrt(abs(last_states(motion)[1].covariance).max())
        assert doubt < 0.02 and found == approx(true, abs=1e-7 + 3 * doubt)
        assert smoothed[list(EQUATIONS.variables)].to_numpy() == approx(
            path[:, :8], abs=1e-7 + 3 * doubt
        )


@pytest.mark.parametrize("scheme", PRESETS)
def test_forecasts_begin_at_the_prediction_and_meet_their_conditions(scheme, rng, monkeypatch):
    analysis = replace(analysis_of(scheme), variables=list(DATA))
    weights, means, covariances = analysis.likelihood.predict(analysis.points)
    first = analysis.forecast(1, {}, rng).iloc[0].unstack()
    deviations = np.sqrt(weights @ np.diagonal(covariances, axis1=1, axis2=2))
    exact = len(weights) == 1
    assert first["mean"].to_numpy() == approx(weights @ means, abs=1e-9 if exact else 0.02)
    if exact:
        assert (first["q95"] - first["q05"]).to_numpy() == approx(3.29 * deviations, rel=0.06)

    monkeypatch.setattr(frames, "_PAIRS", 20)
    for shocks in (None, "eta_r"):
        fixed = analysis.forecast(4, ({"r_obs": [0.5, None, 1.0]}, shocks), rng)["r_obs"]
        assert fixed.iloc[[0, 2]].to_numpy() == approx(np.repeat([[0.5], [1.0]], 6, axis=1))
        assert (fixed["q95"] - fixed["q05"]).iloc[[1, 3]].min() > 0.1


HAWKS = {
    "usual": {"to": {"hawk": 0.1}},
    "hawk": {"parameters": {"phi_pi": 2.5}, "to": {"usual": 0.2}},
}
TRENDING = NKPC + "observation_trends; pi_obs (0.01); end;"
STATIC = "var y z; varexo e; model; y = 1 + e; z = 0.5*z(+1) + y; end; shocks; var e = 1; end;"


@pytest.mark.parametrize(
    ("text", "scheme", "keys", "own_parts"),
    [
        (TRENDING, "ar", {"regimes": HAWKS}, ["beliefs", "regimes"]),
        (NKPC, "rational", {"regimes": HAWKS, "filter": "premixed"}, ["regimes"]),
        (NKPC, "ar", {"surveys": {"survey": {"variable": "pi_obs", "horizon": 2}}}, ["beliefs"]),
        (TRENDING + "estimation(diffuse_filter);", "diagnostic", {}, []),
        (STATIC + "varobs y;", "rational", {}, []),
    ],
    ids=["learning under regimes", "premixed", "survey", "diffuse with own states", "no states"],
)
def test_combinations(text, scheme, keys, own_parts, monkeypatch):
    monkeypatch.setattr(frames, "_PAIRS", 20)
    model, data = Model(parse_model(text), scheme, keys), DATA.iloc[:30]
    data, name = data.assign(y=data["gap_obs"], survey=0.6), model._varied.observables[0]
    analysis = model._analysis(data, None, "estimation(" in text)
    parts, seen = analysis.decompose(), list(model._equations.observables)
    assert list(parts[name])[len(model._equations.shocks) :] == ["initial", "constant", *own_parts]
    totals = parts.T.groupby("variable").sum().T
    assert totals[seen].to_numpy() == approx(data[seen].to_numpy(), abs=1e-8)
    fixed = analysis.forecast(3, {seen[-1]: [None, 2]}, np.random.default_rng(0))
    assert fixed[seen[-1]].iloc[1].tolist() == approx([2] * 6)
    for horizon in (3, None):
        assert model.variance_shares(horizon=horizon).loc[name].sum() == approx(1)
