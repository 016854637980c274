"""The calls whose results are pinned. `record.py` made them in 0.1.0, and the tests repeat them."""

import json
import shutil

import numpy as np
import pandas as pd
import yaml

import macrobeliefs as mb
from release_0_1.tools import INPUTS, SMALL_DATA, SMALL_MODEL

SCHEMES = ["rational", "adaptive", "switching", "ar", "var", "msv"]
SAMPLERS = ["mixture", "random_walk", "emcee"]
STUDIES = ["us_zlb_nkpc", "us_zlb_smets_wouters", "uk_switching", "australia_learning"]
STUDIES += ["structural_change", "us_inflation", "hyperinflation"]

# On the small model, these give effective samples of several hundred.
SHORT = {
    "search": {"starts": 1, "hops": 0},
    "proposal": {"particles": 400, "rounds": 2},
    "chains": {"count": 2, "draws": 1000, "burn_in": 200, "target_ess": 0},
    "mdd_draws": 1000,
    "forecast_draws": 200,
    "band_draws": 200,
}
# The recorded posteriors come from these, so that their own simulation error hardly counts.
LONG = SHORT | {
    "search": {"starts": 8, "hops": 4},
    "proposal": {"particles": 2000, "rounds": 4},
    "chains": {"count": 4, "draws": 10_000, "burn_in": 1000, "target_ess": 0},
    "mdd_draws": 10_000,
    "forecast_draws": 2000,
    "band_draws": 2000,
}

_SHARE = {"shape": "beta", "mean": 0.3, "sd": 0.1}
_OWN_RULE = {
    "expectations": "rules",
    "rules": {"forecasts": {"pi": "share * pi(-1) + (1 - share) * pi(+1)"}},
    "priors": {"share": _SHARE},
}
_BOUND = {
    "regimes": {
        "normal": {"to": {"bound": "p_enter"}},
        "bound": {
            "to": {"normal": 0.3},
            "parameters": {"rho_r": 0.7, "phi_pi": 1.1, "eta_r": "eta_r_bound"},
            "intercepts": {"r_obs": 0.05},
        },
    },
    "priors": {"p_enter": {"shape": "beta", "mean": 0.02, "sd": 0.01}},
    "calibrate": {"eta_r_bound": 0.03},
}


def _learning(scheme, **options):
    return scheme, {"learning": options}


# Arguments of `under`, for the three-equation model on US data.
MODELS = {scheme: (scheme, {}) for scheme in SCHEMES} | {
    "own_rule": (None, _OWN_RULE),
    "diagnostic": (
        None,
        {
            "expectations": "rules",
            "rules": {
                "forecasts": {"pi": "pi(+1) + 0.3 * (pi(+1) - two_ahead(-1))"},
                "variables": {"two_ahead": "pi(+2)"},
            },
        },
    ),
    "calibrated": (None, {"calibrate": {"tau": 2}, "priors": {"rho_y": _SHARE}, "label": "Mine"}),
    "presample": (None, {"presample": 4}),
    "initial_variance": (None, {"initial_variance": 10}),
    "partly_adaptive": (
        None,
        {
            "expectations": "adaptive",
            "adaptive": {"gains": {"pi": 0.3}, "rational": ["y"]},
            "explosive": True,
            "initial_variance": 2,
        },
    ),
    "explosive": ("adaptive", {"calibrate": {"phi_pi": 0.5, "phi_y": 0}}),
    "explosive_refused": (
        "adaptive",
        {"calibrate": {"phi_pi": 0.5, "phi_y": 0}, "explosive": False},
    ),
    "indeterminate": (None, {"calibrate": {"phi_pi": 0.2, "phi_y": 0}}),
    "regimes": (None, _BOUND),
    "regimes_premixed": (None, _BOUND | {"filter": "premixed"}),
    "switching_premixed": ("switching", {"filter": "premixed", "presample": 4}),
    "regimes_learning": ("ar", _BOUND),
    "learning_presample": ("ar", {"presample": 4, "initial_variance": 5}),
    "learning_by_keys": (
        None,
        {"expectations": "learning", "learning": {"gain": 0.01}, "initial_variance": 1},
    ),
    "two_lags": _learning("ar", lags=2),
    "regressors": _learning("var", regressors=["y", "pi", "r"], shocks=["u_y"]),
    "no_intercept": _learning("ar", intercept=False),
    "lagged_timing": _learning("ar", timing="lagged"),
    "direct_timing": _learning("ar", timing="direct"),
    "decreasing_gain": _learning("ar", decreasing=True),
    "gain_from": _learning("ar", gain_from={"1984Q1": 0.02}),
    "training": ("ar", {"learning": {"initial": "training"}, "presample": 20}),
    "estimated_beliefs": _learning("ar", initial="estimated", initial_sd=0.1),
    "first_pass": _learning("ar", initial="first_pass"),
    "projection": ("ar", {"learning": {"projection": True}, "calibrate": {"learning_gain": 0.1}}),
    "ridge": _learning("var", ridge=0.1),
}
# The same for the small model, which is simulated and estimated.
SMALL_MODELS = {scheme: (scheme, {}) for scheme in SCHEMES} | {
    # Under its default prior the gain has a long tail, whose quantiles short chains miss.
    "adaptive": (
        "adaptive",
        {"priors": {"adaptive_gain": {"shape": "beta", "mean": 0.5, "sd": 0.03}}},
    ),
    "var": _learning("var", lags=2),  # with one lag, it is the same as `ar` here
    "own_rule": (None, _OWN_RULE),
    "regimes": (
        None,
        {
            "regimes": {
                "calm": {"to": {"wild": 0.1}},
                "wild": {"to": {"calm": 0.2}, "parameters": {"e_x": 0.9}},
            },
            "filter": "premixed",
            "presample": 2,
        },
    ),
}
POINT = {"kappa": 0.02, "rho_r": 0.8, "eta_y": 0.6, "beta": 0.98}


def labelled(frame):
    """A table as {row: {column: number}}, with the levels of a label joined by slashes."""

    def label(key):
        return "/".join(map(str, key)) if isinstance(key, tuple) else str(key)

    return {
        label(row): {label(column): float(x) for column, x in values.items()}
        for row, values in frame.iterrows()
    }


def us_model(release, name):
    scheme, keys = MODELS[name]
    return mb.load_model(release / "config/models/nkpc.mod").under(scheme, **keys)


def small_model(name):
    scheme, keys = SMALL_MODELS[name]
    return mb.load_model(SMALL_MODEL).under(scheme, **keys)


def exact_numbers(release, name):
    """All that is not random. A model without a likelihood has no solution to pin."""
    model, file = us_model(release, name), release / "examples/us_data.csv"
    gaps = pd.read_csv(file, index_col="period")
    gaps.iloc[30:34, 0] = gaps.iloc[100, :] = gaps.iloc[-1, 1] = np.nan
    found = {
        "parameters": model.parameters.to_dict(),
        "log_likelihood": {
            "file": model.log_likelihood(file),
            "point": model.log_likelihood(str(file), POINT),
            "gaps": model.log_likelihood(gaps, pd.Series(POINT)),
        },
    }
    # With `gain_from`, 0.1.0 fails in `solve` and `impulse_responses`.
    if np.isfinite(found["log_likelihood"]["point"]) and name != "gain_from":
        responses = model.impulse_responses(POINT, 6)
        found["solve"] = labelled(model.solve(POINT))
        found["impulse_responses"] = labelled(
            responses[responses.index.get_level_values("horizon").isin([0, 6])]
        )
    return found


def simulated_moments(model, seed):
    data = model.simulate(2000, {"kappa": 0.5}, seed=seed)
    pi, x = data["pi_obs"], data["x_obs"]
    return {
        "mean": pi.mean(),
        "sd": pi.std(),
        "sd_x": x.std(),
        "autocorrelation": pi.autocorr(),
        "correlation": pi.corr(x),
    }


def own_fit(settings, sampler):
    """The mean and deviation of a normal sample."""
    x = pd.read_csv(SMALL_DATA)["pi_obs"].to_numpy()

    def log_likelihood(mean, sigma):
        return -0.5 * (len(x) * np.log(2 * np.pi * sigma**2) + ((x - mean) ** 2).sum() / sigma**2)

    priors = {
        "mean": {"shape": "normal", "mean": 0.5, "sd": 1},
        "sigma": {"shape": "inv_gamma", "mean": 1, "sd": 1},
    }
    chains = settings["chains"] | {"sampler": sampler}
    if sampler != "mixture":  # whose draws are less correlated
        chains |= {"draws": 4000, "burn_in": 1000}
    settings = settings | {"chains": chains}
    return mb.estimate(log_likelihood, priors, effort="draft", seed=3, settings=settings)


def loglik_calls(release):
    both = ["loglik", release / "config/models/nkpc.mod", release / "examples/us_data.csv"]
    return {
        "plain": both,
        "at": [*both, "--at", INPUTS / "points.csv"],
        "start": [*both, "--presample", 4, "--initial-variance", 10],
    }


def series_calls(release):
    funds = ["series", release / "data/us_snapshot/FEDFUNDS.csv", "--column", "FEDFUNDS"]
    return {"own": funds} | {f: [*funds, "--frequency", f] for f in "AQM"}


def estimate_call(out, settings=SHORT):
    flags = ["--effort", "draft", "--seed", 2, "--sampler", "mixture", "--forecasts", 2]
    flags += ["--presample", 2, "--initial-variance", 1, "--settings", json.dumps(settings)]
    return ["estimate", SMALL_MODEL, SMALL_DATA, "--out", out, *flags]


def compare_call(out, variants):
    flags = ["--cores", 1, "--effort", "draft", "--variants", variants, "--seed", 1]
    flags += ["--forecasts", 2, "--settings", json.dumps(SHORT)]
    return ["compare", SMALL_MODEL, SMALL_DATA, "--out", out, *flags]


def add_every_key(project):
    """Add the study `every_key` to a project, and all options to the studies with own code."""
    shutil.copy(INPUTS / "every_key.yaml", project / "config/studies")
    shutil.copy(SMALL_MODEL, project / "config/models")
    (project / "mine").mkdir()
    shutil.copy(SMALL_DATA, project / "mine")
    for study, options in yaml.safe_load((INPUTS / "every_option.yaml").read_text()).items():
        file = project / f"config/studies/{study}.yaml"
        content = yaml.safe_load(file.read_text("utf-8")) | {"options": options}
        file.write_text(yaml.dump(content, sort_keys=False), "utf-8")


SIMULATED = ["--config", "effort=draft", "data=simulated"]
EVERY_STUDY = ["--dry-run", *SIMULATED, f"studies={','.join(STUDIES)},every_key"]
