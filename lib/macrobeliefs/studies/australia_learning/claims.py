"""What Jääskelä and McKibbin claim, for the scorecard."""

import math
from functools import partial

import pandas as pd

from macrobeliefs.report.claims import Cause, Claim, Comparison, above, leads
from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.table import format_number
from macrobeliefs.studies.australia_learning.stored import (
    NAMES,
    chance_of_lower_gain,
    half_life,
    responses_at,
    stored_responses,
)

_BOTH = ["rational", "var"]
_REAL_SIDE = ("y", "c", "pi")
_OTHER_READING = "another reading, with trade shares of one and four lagged regressors"
_LONGER, _NO_LONGER = 1.0, 0.5  # quarters of half-life; a gain between the two decides nothing


def frictions(results: Results) -> list[Comparison]:
    rational, learning = map(results.summary, _BOTH)
    return [
        above(what, learning.at[name, "mean"], rational.at[name, "q05"])
        for name, what in (("eta", "Habit"), ("omega", "Share of firms that index"))
    ]


def _name(variable: str) -> str:
    return NAMES[variable].partition(",")[0].partition(" (")[0]


def _quarters(count: float) -> str:
    return f"{count:.1f}" if math.isfinite(count) else "more than 40"


def last_longer(results: Results, variables: tuple[str, ...]) -> list[Comparison]:
    found = []
    for variable in variables:
        rational, learning = (
            half_life(stored_responses(results, name, "e_r").loc[variable]["median"])
            for name in _BOTH
        )
        evidence = (
            f"{_name(variable)}: halved after {_quarters(learning)} quarters under learning, and "
            f"{_quarters(rational)} under rational expectations."
        )
        is_decided = learning - rational > _LONGER or learning - rational < _NO_LONGER
        found.append(Comparison(evidence, learning - rational > _LONGER if is_decided else None))
    return found


def other_readings(results: Results, variables: tuple[str, ...]) -> Cause:
    """No reading can be confirmed, so even one that gives the paper's result shows no cause."""

    def half_lives(reading: str, at: str) -> str:
        paths = responses_at(results, reading, at, "e_r")
        if "last" not in paths:
            return "not available"
        learning, rational = (
            ", ".join(_quarters(half_life(paths[beliefs][name])) for name in variables)
            for beliefs in ("last", "rational")
        )
        return f"{learning} against {rational}"

    return Cause(
        "unknown",
        "At the published estimates, the half-lives under learning and rational expectations are "
        f"{half_lives('var', 'published')}. Under {_OTHER_READING}, they are "
        f"{half_lives('var_four_lags', 'published')} at the published estimates, and "
        f"{half_lives('var_four_lags', 'mode')} at our own mode.",
    )


def other_first_beliefs(results: Results) -> Cause:
    table = pd.read_csv(results.folder / "tasks" / "first_beliefs.csv")
    margins = table["laplace"] - results.mode("rational_loose")["laplace_all_modes"]
    learning, rational = map(results.mode, ("var_four_lags", "rational_unit_shares"))
    other_lead = learning["laplace_all_modes"] - rational["laplace_all_modes"]
    return Cause(
        "a mode" if margins.max() > 0 else "unknown",
        "With first beliefs from each mode of the looser rational posterior, learning's lead by "
        f"Laplace's approximation is {', '.join(format_number(x, 1) for x in margins)}. Under "
        f"{_OTHER_READING}, and the tighter priors, it is {format_number(other_lead, 1)}. "
        "The paper's G7 series are not to be had.",
    )


def lower_after_break(results: Results) -> list[Comparison]:
    share, error = chance_of_lower_gain(results, "var_break_as_printed")
    found = above("Probability under equation (22)", share, 0.5, error)
    proper = chance_of_lower_gain(results, "var_break")[0]
    aside = f"With each observation counted once, it is {proper:.2f}."
    return [Comparison(f"{found.evidence} {aside}", found.holds)]


def lower_in_short_sample(results: Results) -> list[Comparison]:
    share, error = chance_of_lower_gain(results, "var", "var_long")
    return [above("Probability", share, 0.5, error)]


def modes_of_the_gain(results: Results, variant: str) -> Cause:
    """A mode is the cause if the paper's ordering holds at one that the search has found."""
    stored, is_break = results.mode(variant), variant != "var_long"
    short = results.mode("var")["parameters"]["gain"]
    agreeing = [
        mode
        for mode in stored["modes"][1:]
        if mode["parameters"]["gain"] > (mode["parameters"]["gain_2"] if is_break else short)
    ]
    searched = f"{results.labels[variant]}: {stored['optimiser_runs']} optimiser runs"
    if not agreeing:
        return Cause("unknown", f"{searched} found no lower mode with the paper's ordering.")
    depth = stored["log_posterior"] - agreeing[0]["log_posterior"]
    return Cause(
        "a mode",
        f"{searched} found the paper's ordering at a mode that is {depth:.1f} log points below "
        f"the highest, and has {agreeing[0].get('mass', 0):.0%} of the mass.",
    )


CLAIMS = {
    "australia_learning": [
        Claim(
            "Learning does not replace habits and indexation.",
            "For each of the two, the posterior mean under VAR learning is above the 5% quantile "
            "under rational expectations.",
            frictions,
            _BOTH,
        ),
        Claim(
            "Learning prolongs the real exchange rate's response to monetary policy.",
            "The median response to a tightening takes over a quarter longer to halve under VAR "
            "learning. The comparison fails if it takes less than half a quarter longer.",
            partial(last_longer, variables=("dq",)),
            _BOTH,
            cause=partial(other_readings, variables=("dq",)),
        ),
        Claim(
            "Output, consumption and inflation respond for longer too.",
            "The same holds for most of these three.",
            partial(last_longer, variables=_REAL_SIDE),
            _BOTH,
            enough=2,
            cause=partial(other_readings, variables=_REAL_SIDE),
        ),
        leads(
            "Under the looser priors, learning fits somewhat better than rational expectations.",
            "VAR learning has the higher marginal density. The paper claims no lead under its "
            "tighter priors.",
            ("var_loose", "rational_loose"),
            cause=other_first_beliefs,
        ),
        Claim(
            "The gain is lower after 1993: under inflation targeting, agents use a longer history.",
            "With a gain that breaks in 1993, and the paper's equation (22) as the likelihood, the "
            "later gain is more likely than not the lower. The paper compares point estimates.",
            lower_after_break,
            ["var", "var_break", "var_break_as_printed"],
            cause=partial(modes_of_the_gain, variant="var_break_as_printed"),
        ),
        Claim(
            "The gain is also lower in the sample from 1993 than in that from 1984.",
            "Without a break, the shorter sample's gain is more likely than not the lower.",
            lower_in_short_sample,
            ["var", "var_long"],
            cause=partial(modes_of_the_gain, variant="var_long"),
        ),
    ]
}
