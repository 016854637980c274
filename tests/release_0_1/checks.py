"""Compare results with recorded ones. A later release may have more names, but none fewer.

The tolerances of simulated numbers are five or more standard errors at 400 effective draws, where
a mean has one of 0.05 posterior standard deviations and a 5% quantile one of 0.11.
"""

import json

import pandas as pd
from pytest import approx

from release_0_1.cases import labelled

_DEVIATIONS = {"mean": 0.3, "median": 0.35, "sd": 0.25, "q05": 0.65, "q95": 0.65}
_MDD = {"laplace": 0.05, "bridge": 0.15, "laplace_mcmc": 0.6}  # any other method: 0.35


def assert_holds(found, expected, tolerance, place=()):
    """Every number in the nested dict `expected` is in `found`."""
    if not isinstance(expected, dict):
        assert found == approx(expected, abs=tolerance, nan_ok=True), place
        return
    for key, value in expected.items():
        assert key in found, (*place, key)
        assert_holds(found[key], value, tolerance, (*place, key))


def assert_same_bands(found, expected, widen=1):
    """Rows of means and quantiles. Without a column `sd`, the 90% band gives the scale."""
    found = labelled(found.select_dtypes("number"))
    for name, row in expected.items():
        sd = row.get("sd", (row["q95"] - row["q05"]) / 3.29)
        for column in row.keys() & _DEVIATIONS:
            tolerance = widen * _DEVIATIONS[column] * sd + 1e-6
            assert found[name][column] == approx(row[column], abs=tolerance), (name, column)


def assert_same_posterior(folder, expected):
    """A variant's files, against an entry of `recorded("posteriors")`."""
    for file, columns in expected["columns"].items():
        assert set(columns) <= set(pd.read_csv(folder / file, nrows=0)), file
    assert (folder / "posterior.nc").exists()
    mode = json.loads((folder / "mode.json").read_text("utf-8"))
    assert set(expected["mode_keys"]) <= set(mode)
    assert mode["log_posterior"] == approx(expected["log_posterior"], abs=2e-3)
    for name, value in expected["mode"].items():
        assert mode["parameters"][name] == approx(value, abs=0.05 * expected["summary"][name]["sd"])

    summary = pd.read_csv(folder / "summary.csv", index_col="parameter")
    assert_same_bands(summary, expected["summary"])
    mdd = pd.read_csv(folder / "mdd.csv", index_col="method")["log_mdd"]
    for method, value in expected["mdd"].items():
        assert mdd[method] == approx(value, abs=_MDD.get(method, 0.35)), method

    if "paths" in expected:
        paths = pd.read_csv(folder / "paths.csv", index_col="period").select_dtypes("number")
        assert_holds(labelled(paths), expected["paths"], 0.02)
        responses = pd.read_csv(folder / "impulse_responses.csv").fillna({"regime": ""})
        responses = responses.set_index(["regime", "horizon", "variable", "shock"])
        assert_same_bands(responses, expected["responses"], widen=2)  # from 200 draws, and skewed
    if "forecasts" in expected:
        forecasts = pd.read_csv(folder / "forecasts.csv", index_col=["period", "variable"])
        assert_same_bands(forecasts, expected["forecasts"], widen=0.5)  # mostly the shocks' spread
        found = labelled(forecasts[["actual", "log_score"]])
        for name, row in expected["forecasts"].items():
            assert found[name]["actual"] == approx(row["actual"])
            assert found[name]["log_score"] == approx(row["log_score"], abs=0.2)


def assert_same_ranking(found, old, variants):
    """Two rankings by variant. The old one has a simulation error too."""
    assert set(old) <= set(found)
    assert found.index.tolist() == [name for name in old.index if name in variants]
    assert found["log_mdd"].to_dict() == approx(old["log_mdd"][variants].to_dict(), abs=0.2)
    assert found["probability"].sum() == approx(1)
