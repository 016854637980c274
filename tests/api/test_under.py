"""Calls of `under` add up."""

import pytest

import macrobeliefs as mb
from common import ROOT, US_DATA

MODEL = mb.load_model(ROOT / "config" / "models" / "nkpc.mod")
SLOW, FIXED = {"calibrate": {"learning_gain": 0.001}}, {"calibrate": {"kappa": 0.1}}
PRIOR = {"priors": {"learning_gain": {"shape": "beta", "mean": 0.01, "sd": 0.005, "start": 0.01}}}
RULES = {"expectations": "rules", "rules": {"forecasts": {"pi": "0.5 * pi(+1)"}}}


@pytest.mark.parametrize(
    ("first", "second", "together"),
    [
        (("ar", {}), (None, {"presample": 4}), ("ar", {"presample": 4})),
        ((None, {"presample": 4}), ("ar", {}), ("ar", {"presample": 4})),
        (("var", {}), (None, {"learning": {"lags": 2}}), ("var", {"learning": {"lags": 2}})),
        (("ar", SLOW), (None, PRIOR), ("ar", PRIOR)),
        (("ar", SLOW), ("msv", {}), ("msv", SLOW)),
        (("ar", SLOW | {"learning": {"lags": 2}}), ("adaptive", {}), ("adaptive", {})),
        (("switching", FIXED), ("rational", {}), ("rational", FIXED)),
        (("ar", {"presample": 2}), (None, RULES), (None, RULES | {"presample": 2})),
    ],
)
def test_two_calls_equal_one(first, second, together):
    twice = MODEL.under(first[0], **first[1]).under(second[0], **second[1])
    once = MODEL.under(together[0], **together[1])
    assert repr(twice) == repr(once) and twice.parameters.equals(once.parameters)
    assert twice.log_likelihood(US_DATA) == once.log_likelihood(US_DATA)
    assert twice.log_likelihood(US_DATA) != MODEL.log_likelihood(US_DATA)


def test_a_gain_that_breaks_leaves_the_first_beliefs_alone():
    breaking = MODEL.under("ar", learning={"gain_from": {"1990Q1": 0.02}})
    assert breaking.solve().equals(MODEL.under("ar").solve())
