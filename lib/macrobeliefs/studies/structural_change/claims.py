"""What Kulish and Pagan claim of their two examples, for the scorecard."""

import math
from functools import partial

import pandas as pd

from macrobeliefs.inference.bootstrap import succeeded
from macrobeliefs.report.claims import Cause, Claim, Comparison, below
from macrobeliefs.report.replications import read_replications
from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.table import format_number

_EXAMPLES = ["disinflation", "slowdown"]


def _replicated(results: Results, variant: str, kind: str, columns: list[str]) -> pd.DataFrame:
    return succeeded(read_replications(results, variant, kind, columns))[columns].astype(float)


def recovered(results: Results, variant: str, structure: str) -> list[Comparison]:
    truth = results.mode(variant)["truth"]["parameters"]
    names = [name for name in truth if name.endswith(f"_{structure}")]
    draws = _replicated(results, variant, "monte_carlo", [f"correct.{name}" for name in names])
    # In a normal sample, the median has the variance π σ² / 2n and the deviation σ² / 2n.
    error = math.sqrt((math.pi + 1) / (2 * max(len(draws), 1)))
    return [
        below(f"Bias of {name}", abs(x.median() - truth[name]), x.std(), error * x.std())
        for name, (_, x) in zip(names, draws.items(), strict=True)
    ]


def more_precise(results: Results, name: str, other: str) -> list[Comparison]:
    draws = _replicated(results, "disinflation", "bootstrap", [name, other])
    spreads = draws.std()
    error = math.hypot(*spreads) / math.sqrt(2 * max(len(draws) - 1, 1))
    return [below(f"{name} vs {other}", spreads[name], spreads[other], error)]


def _log_likelihoods(results: Results, variant: str) -> pd.DataFrame:
    """At the true values and at the maximum, and the gain, in each of our samples."""
    columns = {"truth.log_likelihood": "true", "correct.log_likelihood": "mle"}
    ours = _replicated(results, variant, "monte_carlo", list(columns)).rename(columns=columns)
    return ours.assign(gain=ours["mle"] - ours["true"])


def _printed(results: Results, variant: str) -> pd.Series:
    """The same three, as published."""
    printed = results.published.set_index(["variant", "quantity"])["published"]
    found = {k: printed.get((variant, f"log_likelihood.{k}"), math.nan) for k in ("true", "mle")}
    return pd.Series({**found, "gain": found["mle"] - found["true"]})


def _gain(results: Results, variant: str) -> Comparison:
    ours, printed = _log_likelihoods(results, variant)["gain"], _printed(results, variant)["gain"]
    what = f"{results.labels[variant]}, distance of the published {printed:.1f} from our mean"
    error = ours.std() * math.sqrt((1 + 3**2 / 2) / max(len(ours), 1))
    return below(what, abs(printed - ours.mean()), 3 * ours.std(), error)


def gains(results: Results) -> list[Comparison]:
    return [_gain(results, variant) for variant in _EXAMPLES]


def wrong_likelihood(results: Results) -> Cause:
    """A misprint, if the paper's own estimates imply an ordinary gain and not the printed one."""
    implied = pd.read_csv(results.folder / "tasks" / "implied_gains.csv", index_col="variant")
    variant = next(name for name in _EXAMPLES if _gain(results, name).holds is False)
    ours, printed = _log_likelihoods(results, variant), _printed(results, variant)
    gain, distances = implied["published"][variant], (printed - ours.mean()) / ours.std()
    is_ordinary = abs(gain - ours["gain"].mean()) < 3 * ours["gain"].std()
    maximum, truth = (format_number(distances[at], 1) for at in ("mle", "true"))
    return Cause(
        "a misprint" if is_ordinary else "unknown",
        f"In samples drawn at the published estimates, these lead the true values by {gain:.1f} "
        f"on average, and not by {printed['gain']:.1f}. Our mean gain is "
        f"{ours['gain'].mean():.1f}. The published maximum lies {maximum} standard deviations "
        f"from our mean, and the value at the truth {truth}.",
    )


CLAIMS = {
    "structural_change": [
        Claim(
            "Maximum likelihood recovers a change that was announced in advance.",
            "Over simulated samples, each parameter of the final policy rule has a median bias "
            "below its standard deviation.",
            partial(recovered, variant="disinflation", structure="final"),
            ["disinflation"],
        ),
        Claim(
            "It also recovers a temporary change that agents never notice.",
            "The same holds for each parameter of the temporary structure.",
            partial(recovered, variant="slowdown", structure="temporary"),
            ["slowdown"],
        ),
        Claim(
            "The response to inflation is estimated more precisely in the longer, first regime.",
            "Its bootstrap standard error is smaller before the disinflation than after it.",
            partial(more_precise, name="rho_pi", other="rho_pi_final"),
            ["disinflation"],
        ),
        Claim(
            "Yet the inflation target is estimated more precisely in the short, final regime.",
            "Its bootstrap standard error is smaller after the disinflation than before it.",
            partial(more_precise, name="pi_bar_final", other="pi_bar"),
            ["disinflation"],
        ),
        Claim(
            "The likelihood gains as much at its maximum as Tables 2 and 4 report.",
            "Each published gain over the true values is within three standard deviations of our "
            "mean gain in simulated samples.",
            gains,
            _EXAMPLES,
            cause=wrong_likelihood,
        ),
        Claim(
            "The point estimates are those of Tables 2 and 4.",
            "They come from simulated samples whose seeds are not published.",
        ),
    ]
}
