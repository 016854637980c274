"""What Borge, Bårdsen and Maih claim, for the scorecard."""

import pandas as pd

from macrobeliefs.report.claims import Cause, Claim, Comparison, above, below, leads
from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.table import format_number
from macrobeliefs.studies.uk_switching import stored

_DOMESTIC = ("y_obs", "pi_obs", "r_obs", "q_obs", "tot_obs")
_INDEPENDENCE = pd.period_range("1997Q2", "1998Q2", freq="Q")


def _against_half(draws: pd.Series) -> tuple[float, float, float]:
    """The posterior mean of a probability, one half, and the mean's simulation error."""
    return draws.mean(), 0.5, round(draws.sem(), 3)


def _adaptive(results: Results, variant: str, quarters: pd.PeriodIndex) -> pd.DataFrame:
    """The regime's probability by draw and quarter. A quarter outside the sample has none."""
    return stored.adaptive_probabilities(results, variant).reindex(columns=quarters)


def crisis(results: Results) -> list[Comparison]:
    during = _adaptive(results, "switching", pd.period_range("2008Q4", "2009Q1", freq="Q"))
    usual = stored.adaptive_probabilities(results, "switching").mean(axis=1)
    return [
        *(above(f"Probability in {quarter}", *_against_half(x)) for quarter, x in during.items()),
        below("Mean over the sample", *_against_half(usual)),
    ]


def independence(results: Results) -> list[Comparison]:
    mean = _adaptive(results, "switching", _INDEPENDENCE).mean(axis=1, skipna=False)
    return [above("Mean probability", *_against_half(mean))]


def referendum(results: Results) -> list[Comparison]:
    draws = _adaptive(results, "switching_2019", pd.period_range("2016Q3", "2019Q1", freq="Q"))
    likeliest = draws.mean().fillna(2).idxmax()  # or a quarter that is missing
    return [below("Largest probability", *_against_half(draws[likeliest]))]


def _by_vintage(by_case: pd.Series, needed: float, what: str, digits: int, then: str = "") -> Cause:
    """The vintage is the cause if swings in the paper's quarters lift a figure above `needed`."""
    own = by_case.xs(by_case.index[0][1], level=1)
    figures = [format_number(value, digits) for value in own]
    sizes = ", ".join(f"{size:g}" for size in own.index[1:])
    if own.isna().any():
        return Cause("unknown", "The experiment with synthetic swings has unfinished estimates.")
    text = (
        "The paper describes large swings in the terms of trade in 1997–98, which today's series "
        f"lacks. With synthetic swings of {sizes} points added there, {what} goes from "
        f"{figures[0]} to {', '.join(figures[1:])}{then}."
    )
    if own.iloc[0] < needed < own.max():
        return Cause("data vintage", f"{text} The paper's own data are not at hand to confirm it.")
    return Cause("unknown", text)


def cause_of_no_lead(results: Results) -> Cause:
    densities = stored.swing_densities(results)
    ahead, behind = (stored.published(results, x, "mdd.laplace") for x in ("switching", "rational"))
    printed = f", against the published {ahead - behind:.1f}" if pd.notna(ahead - behind) else ""
    lead = densities["switching"] - densities["rational"]
    return _by_vintage(lead, 0, "switching's lead by Laplace's approximation", 1, printed)


def cause_of_no_early_spell(results: Results) -> Cause:
    means = {
        case: path["probability"].reindex(_INDEPENDENCE).mean(skipna=False)
        for case, path in stored.swing_paths(results).items()
    }
    return _by_vintage(pd.Series(means), 0.5, "the mean probability at the modes", 2)


def uncertainty(results: Results) -> list[Comparison]:
    outlook = results.from_draws("switching_2019", "outlook.csv").query("horizon <= 7")
    widths = (outlook["q95"] - outlook["q05"]).groupby([outlook["variable"], outlook["regime"]])
    mean = widths.mean().unstack().reindex(index=_DOMESTIC, columns=["adaptive", "rational"])
    return [above(results.title(name), *mean.loc[name]) for name in _DOMESTIC]


CLAIMS = {
    "uk_switching": [
        leads(
            "Switching expectations fit better than rational ones.",
            "The switching model has the higher marginal density.",
            ("switching", "rational"),
            cause=cause_of_no_lead,
        ),
        leads(
            "Switching expectations fit better than adaptive ones.",
            "The switching model has the higher marginal density.",
            ("switching", "adaptive"),
        ),
        Claim(
            "Expectations are mostly rational, but turned adaptive in the financial crisis.",
            "The adaptive regime's smoothed probability, averaged over the posterior, is above one "
            "half in 2008Q4 and 2009Q1, and below it over the sample as a whole.",
            crisis,
            ["switching"],
        ),
        Claim(
            "They were also adaptive just after the Bank of England became independent.",
            "That probability averages above one half from 1997Q2 to 1998Q2.",
            independence,
            ["switching"],
            cause=cause_of_no_early_spell,
        ),
        Claim(
            "The Brexit referendum brought no new switch.",
            "In the sample to 2019Q1, that probability stays below one half from 2016Q3 on.",
            referendum,
            ["switching_2019"],
        ),
        Claim(
            "The outlook is more uncertain under adaptive expectations.",
            "For most of the five UK series, the 90% band of the forecasts to 2020Q4 is on average "
            "wider in the adaptive regime than in the rational one.",
            uncertainty,
            ["switching_2019"],
            enough=3,
        ),
    ]
}
