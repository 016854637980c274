"""What Borge, Bårdsen and Maih claim, for the scorecard."""

import pandas as pd

from macrobeliefs.report.claims import Claim, Comparison, above, below, leads
from macrobeliefs.report.results import Results

_DOMESTIC = ("y_obs", "pi_obs", "r_obs", "q_obs", "tot_obs")


def _adaptive(results: Results, variant: str, first: str, last: str) -> pd.Series:
    """The regime's smoothed probability. A quarter outside the sample has none."""
    quarters = pd.period_range(first, last, freq="Q")
    return results.paths(variant)["smoothed.adaptive"].reindex(quarters)


def crisis(results: Results) -> list[Comparison]:
    during = _adaptive(results, "switching", "2008Q4", "2009Q1")
    usual = results.paths("switching")["smoothed.adaptive"].mean()
    return [
        *(above(f"Probability in {quarter}", value, 0.5) for quarter, value in during.items()),
        below("Mean over the sample", usual, 0.5),
    ]


def independence(results: Results) -> list[Comparison]:
    mean = _adaptive(results, "switching", "1997Q2", "1998Q2").mean(skipna=False)
    return [above("Mean probability", mean, 0.5)]


def referendum(results: Results) -> list[Comparison]:
    largest = _adaptive(results, "switching_2019", "2016Q3", "2019Q1").max(skipna=False)
    return [below("Largest probability", largest, 0.5)]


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
        ),
        leads(
            "Switching expectations fit better than adaptive ones.",
            "The switching model has the higher marginal density.",
            ("switching", "adaptive"),
        ),
        Claim(
            "Expectations are mostly rational, but turned adaptive in the financial crisis.",
            "At the mode, the adaptive regime's smoothed probability is above one half in 2008Q4 "
            "and 2009Q1, and below it on average.",
            crisis,
            ["switching"],
        ),
        Claim(
            "They were also adaptive just after the Bank of England became independent.",
            "That probability averages above one half from 1997Q2 to 1998Q2.",
            independence,
            ["switching"],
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
