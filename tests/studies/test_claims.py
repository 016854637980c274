"""Every paper's claims, on made-up results that bear them all out, and on some that bear out none.

Each function below writes a study's files. `pick(a, b)` is a in the first case and b in the second.
"""

from dataclasses import dataclass, field
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
import yaml

from common import ROOT
from macrobeliefs.report.claims import scorecard
from macrobeliefs.report.results import Results
from macrobeliefs.storage.files import write_json, write_text

QUARTERS = pd.period_range("1997Q2", "2019Q1", freq="Q")
MONTHS = pd.period_range("1990-01", periods=120, freq="M")
NOISE = np.tile([-1.0, 1.0], 60)


@dataclass
class MadeUp(Results):
    chains: dict = field(default_factory=dict)

    def draws(self, variant):
        return self.chains

    def store(self, file, **columns):
        write_text(self.folder / f"{file}.csv", pd.DataFrame(columns).to_csv(index=False))

    def store_grid(self, file, levels, **columns):
        grid = pd.MultiIndex.from_product(levels.values(), names=levels).to_frame(index=False)
        self.store(file, **grid.assign(**columns))

    def store_densities(self, **values):
        for name, value in values.items():
            estimate = {"log_mdd": value, "standard_error": 0.1, "warning": ""}
            self.store(f"{name}/mdd", method=["bridge"], **estimate)
            self.store(f"{name}/summary", parameter=["rho"], r_hat=1, converged=True)


def uk_switching(found, pick):
    found.store_densities(rational=0, adaptive=0, switching=pick(5, -5))
    adaptive = (QUARTERS <= "1998Q2") | QUARTERS.astype(str).isin(["2008Q4", "2009Q1"])
    found.store_densities(switching_2019=0)
    levels = {"variant": ["switching", "switching_2019"], "draw": [0, 1], "period": QUARTERS}
    probability = np.tile(1.0 * pick(adaptive, ~adaptive), 4)
    found.store_grid("tasks/adaptive_probability", levels, probability=probability)
    variables = ["y_obs", "pi_obs", "r_obs", "q_obs", "tot_obs"]
    levels = {"variable": variables, "regime": ["adaptive", "rational"]}
    found.store_grid("switching_2019/outlook", levels, horizon=1, q05=0, q95=[pick(3, 1), 2] * 5)


def australia_learning(found, pick):
    found.store_densities(rational_loose=0, var_loose=pick(5, -5))
    for name, mean, decay in (("rational", 0.6, 0.7), ("var", pick(0.55, 0.1), pick(0.9, 0.7))):
        summary = {"mean": mean, "q05": mean - 0.1, "ess_bulk": 1000, "converged": True}
        found.store(f"{name}/summary", parameter=["eta", "omega", "gain"], **summary)
        found.store_grid(
            f"tasks/responses_{name}",
            {"variable": ["dq", "y", "c", "pi"], "horizon": range(21)},
            shock="e_r",
            scheme=name,
            median=np.tile(-(decay ** np.arange(21)), 4),
        )
    gains = np.linspace(0, 1, 1000)
    for name in ("var_long", "var_break", "var_break_as_printed"):
        found.store(f"{name}/summary", parameter=["gain", "gain_2"], ess_bulk=1000)
    found.draws = lambda name: {
        "gain": gains * (pick(0.5, 2) if name == "var" else 1),
        "gain_2": pick(0.4, 0.6),
    }


def us_zlb_nkpc(found, pick):
    densities = {"rational": 0, "switching": 5, "msv": 3, "var": 10, "ar": 15}
    found.store_densities(**{name: pick(x, -x) for name, x in densities.items()})
    for name, density in densities.items():
        write_json(found.folder / "tasks" / f"nearest_{name}.json", {"laplace": density})
    found.store("tasks/vintage", variant=[], data=[], laplace=[])
    found.published = pd.DataFrame(columns=["variant", "quantity", "published"])
    found.store(
        "tasks/e_stability",
        variant="no_lags",
        equilibrium=["bound", "restricted perceptions"],
        intercepts=[1.2, 0.9],
        slopes=[0.5, pick(0.5, 1.1)],
    )


def us_zlb_smets_wouters(found, pick):
    us_zlb_nkpc(found, pick)
    growth = [f"{name}_growth" for name in ("output", "consumption", "investment")]
    for name in ("switching", "ar", "var", "msv"):
        rise, error = (2, 0.5) if name == "switching" else pick((1.5, -0.1), (2.5, -0.6))
        same = {"shock": "eta_g", "horizon": 0, "holds": True, "e_g": 1, "mode": 1}
        found.store(f"tasks/responses_{name}", regime=["normal", "bound"], y=[1, rise], **same)
        errors = dict.fromkeys(growth, np.where(QUARTERS.year < 2009, 9, error))
        found.store(f"tasks/errors_{name}", period=QUARTERS, mode=1, **errors)
        write_json(found.folder / name / "mode.json", {"parameters": {}})


def structural_change(found, pick):
    for name, parameter in (("disinflation", "rho_final"), ("slowdown", "g_temporary")):
        write_json(found.folder / name / "mode.json", {"truth": {"parameters": {parameter: 3}}})
        columns = {f"correct.{parameter}": NOISE + pick(3.5, 1), "truth.log_likelihood": 100}
        found.store(f"{name}/monte_carlo", **columns, **{"correct.log_likelihood": 108 + NOISE})
    other = NOISE * pick(2, 0.5)
    found.store(
        "disinflation/bootstrap", rho_pi=NOISE, rho_pi_final=other, pi_bar=other, pi_bar_final=NOISE
    )
    rows = [
        (name, f"log_likelihood.{key}", value)
        for name in ("disinflation", "slowdown")
        for key, value in (("true", 50), ("mle", pick(60, 70)))
    ]
    found.published = pd.DataFrame(rows, columns=["variant", "quantity", "published"])


def us_inflation(found, pick):
    found.store_densities(learning=pick(5, -5), bvar=0)
    good, bad = pick((1, 3), (3, 1))
    columns = {"inflation_forecast": good, "two_year_forecast": good, "unrestricted_forecast": bad}
    found.store("learning/paths", period=MONTHS, inflation=0, random_walk=2, **columns)
    found.store("bvar/paths", period=MONTHS, two_year_forecast=2)
    own = {"parameters": {}, "periods": 100, "log_likelihood": pick(90, 70)}
    for name in ("learning", "full"):
        write_json(found.folder / name / "mode.json", own)
    found.store("learning/two_year_errors", rmse=[good - 0.01, good + 0.01])
    rival = {"free_parameters": 10, "maximum_log_likelihood": 100}  # which Schwarz makes 77
    write_json(found.folder / "bvar" / "mode.json", rival)
    levels = {"start": ["1973-01", "1977-01", "1980-01"], "month": range(25)}
    medians = np.outer([1, 1, pick(-1, 1)], range(25)).ravel()
    found.store_grid("learning/dynamic_forecasts", levels, median=medians, q16=0, q84=1, draws=100)
    rates = {"self_confirming": pick(5.1, 9), "printed_nash": 5, "nash": 9}
    found.store("learning/equilibria", economy=["published"], **rates)


def hyperinflation(found, pick):
    for name in ("argentina", "bolivia", "brazil", "chile", "peru"):
        folder = found.folder / name
        values = {"model": 0, "ar_2": 5 if name == "brazil" else -5, "ar_2x2": 9}
        modes = {model: {"log_likelihood": pick(x, -x)} for model, x in values.items()}
        fits = {
            f"{prices}.{model}": {**mode, "parameters": {}, "peaks": [mode]}
            for model, mode in modes.items()
            for prices in ("unadjusted", "adjusted")
        }
        write_json(folder / "fits.json", {"fits": fits})
        share, gap = pick((0.9, 1), (0.1, 3))
        findings = {"largest_escape": share, "late_calm": share, "gap_to_rational": gap}
        findings |= {"worst_month": "1992-07", "mean_error": 2}
        write_json(folder / "mode.json", {"months": 120, "modes": [findings]})


@pytest.mark.parametrize("borne_out", [True, False])
@pytest.mark.parametrize("file", sorted(ROOT.glob("config/studies/*.yaml")), ids=lambda f: f.stem)
def test_each_verdict_follows_the_results(file, borne_out, tmp_path):
    spec = yaml.safe_load(file.read_text("utf-8"))
    claims = import_module(f"macrobeliefs.studies.{spec['code']}.claims").CLAIMS[file.stem]
    found = MadeUp(tmp_path, {}, {name: name for name in spec["variants"]}, [], [], pd.DataFrame())
    globals()[file.stem](found, lambda one, other: one if borne_out else other)
    decided = "reproduced" if borne_out else "not reproduced"
    expected = [decided if claim.test else "not testable here" for claim in claims]
    assert scorecard(found, claims)["verdict"].tolist() == expected
