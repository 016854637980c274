"""Likelihoods from a model's text and a variant's YAML, as a study would build them."""

import numpy as np
import pandas as pd
import yaml

from common import ROOT, US_DATA
from macrobeliefs.estimation.likelihood import build_likelihood
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.estimation.variation import vary_model
from macrobeliefs.inference.optimise.search import find_modes
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.settings import SearchSettings
from macrobeliefs.model.dynare.reader import parse_model
from macrobeliefs.workflow.planning.config import Config
from macrobeliefs.workflow.planning.study import read_study

NKPC = (ROOT / "config" / "models" / "nkpc.mod").read_text()
NKPC_DATA = pd.read_csv(US_DATA, index_col="period")


def likelihood_of(text, variant, data):
    """`data` is a frame, or a number of periods in which nothing is observed."""
    spec = Variant.model_validate(yaml.safe_load(variant) or {})
    model = vary_model(parse_model(text), spec)
    frame = blank(model, data) if isinstance(data, int) else data
    return build_likelihood(model, spec, frame, {})


def blank(model, periods):
    index = pd.period_range("1950Q1", periods=periods, freq="Q").astype(str)
    return pd.DataFrame(np.nan, index, list(model.observables))


def framed(likelihood, values):
    frame = blank(likelihood.model, len(values))
    frame[:] = values
    return frame


def value_at(likelihood, point=None):
    (value,), (code,) = likelihood.evaluate((likelihood.start if point is None else point)[None])
    assert code == 0
    return value


def shipped(name):
    return read_study(name, Config(studies=[name]), ROOT / "config", ROOT / "results")


def errors_of_mode(likelihood, truth, rng):
    """The mode, and its distance from the truth in posterior deviations."""
    best = find_modes(Posterior(likelihood), SearchSettings(starts=0, hops=0), rng)[0]
    return best.point, (best.point - truth) / best.fit.deviations
