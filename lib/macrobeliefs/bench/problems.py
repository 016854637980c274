"""The shipped models on the shipped data, each at a point near its posterior's mode."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from macrobeliefs.data.formulas import build_observables, series_names
from macrobeliefs.data.readers.reader import read_series
from macrobeliefs.likelihoods.base import ModelLikelihood, Sample
from macrobeliefs.likelihoods.rational import RationalLikelihood
from macrobeliefs.model.dynare.reader import read_model
from macrobeliefs.model.model import Model
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.documents import Document
from macrobeliefs.workflow.planning.config import Config
from macrobeliefs.workflow.planning.published import published_estimates
from macrobeliefs.workflow.planning.study import read_study
from macrobeliefs.workflow.project import shipped_root

# fmt: off
_SMETS_WOUTERS = {
    "eta_a": 0.45, "eta_b": 0.24, "eta_g": 0.52, "eta_i": 0.45, "eta_r": 0.24, "eta_p": 0.14,
    "eta_w": 0.25, "rho_a": 0.96, "rho_b": 0.19, "rho_g": 0.98, "rho_i": 0.70, "rho_r": 0.13,
    "rho_p": 0.93, "rho_w": 0.98, "mu_p": 0.76, "mu_w": 0.89, "varphi": 5.54, "sigma_c": 1.38,
    "lambda": 0.72, "xi_w": 0.73, "sigma_l": 1.96, "xi_p": 0.63, "iota_w": 0.61, "iota_p": 0.23,
    "psi": 0.55, "phi_p": 1.63, "r_pi": 2.05, "rho": 0.81, "r_y": 0.09, "r_dy": 0.22,
    "pi_bar": 0.68, "beta_bar": 0.14, "l_bar": 0.96, "gamma_bar": 0.43, "rho_ga": 0.52,
    "alpha": 0.19,
}
# fmt: on


class Problem(NamedTuple):
    model: Model
    data: pd.DataFrame
    point: Floats

    def likelihood(self) -> RationalLikelihood:
        return RationalLikelihood(self.model, Sample(self.data.to_numpy()))


def smets_wouters() -> Problem:
    """The model of 2007, with its 36 estimated parameters, on its 160 quarters."""
    study = "us_zlb_smets_wouters"
    return _problem("smets_wouters_2007", study, "1965Q1", "2004Q4", _SMETS_WOUTERS)


def nkpc() -> Problem:
    """The three-equation model at its file's initial values, on 204 quarters."""
    return _problem("nkpc", "us_zlb_nkpc", "1966Q1", "2016Q4", {})


def simulated_variant(name: str, variant: str) -> tuple[ModelLikelihood, Floats]:
    """A study's variant at its published estimates, on a sample of its own length drawn there."""
    study = read_study(name, Config(studies=[name]), shipped_root() / "config", Path())
    estimation = study.estimations[variant]
    if estimation.parent:
        reference = published_estimates(study.published, "rational")  # empty if the paper has none
        estimation = replace(estimation, reference=reference, parent=None)
    assert estimation.variant.sample
    periods = len(estimation.variant.sample.periods) + estimation.variant.presample
    frame = pd.DataFrame(np.nan, range(periods), list(estimation.model.observables))
    blank, published = estimation.likelihood(frame), published_estimates(study.published, variant)
    point = np.array([published.get(x, y) for x, y in zip(blank.priors, blank.start, strict=True)])
    frame[:] = blank.simulate(point, np.random.default_rng(0))
    return estimation.likelihood(frame), point


def _problem(name: str, study: str, start: str, end: str, values: Mapping[str, float]) -> Problem:
    config, snapshot = shipped_root() / "config", shipped_root() / "data" / "us_snapshot"
    model = read_model(config / "models" / f"{name}.mod")
    declared = Document(config / "studies" / f"{study}.yaml").content["observables"]
    formulas = {observable: declared[observable] for observable in model.observables}
    codes = {code for formula in formulas.values() for code in series_names(formula)}
    series = {code: read_series(snapshot / f"{code}.csv", code) for code in codes}
    data = build_observables(formulas, series, pd.Period(start), pd.Period(end))
    point = {**model.starts, **values}
    return Problem(model, data, np.array([point[parameter] for parameter in model.priors]))
