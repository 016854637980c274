"""What Kulish and Pagan claim of their two examples, for the scorecard."""

import math
from functools import partial

import pandas as pd

from macrobeliefs.inference.bootstrap import succeeded
from macrobeliefs.report.claims import Claim, Comparison, below
from macrobeliefs.report.replications import read_replications
from macrobeliefs.report.results import Results

_EXAMPLES = ["disinflation", "slowdown"]


def _replicated(results: Results, variant: str, kind: str, columns: list[str]) -> pd.DataFrame:
    return succeeded(read_replications(results, variant, kind, columns))[columns].astype(float)


def recovered(results: Results, variant: str, structure: str) -> list[Comparison]:
    truth = results.mode(variant)["truth"]["parameters"]
    names = [name for name in truth if name.endswith(f"_{structure}")]
    draws = _replicated(results, variant, "monte_carlo", [f"correct.{name}" for name in names])
    return [
        below(f"Bias of {name}", abs(values.median() - truth[name]), values.std())
        for name, (_, values) in zip(names, draws.items(), strict=True)
    ]


def more_precise(results: Results, name: str, other: str) -> list[Comparison]:
    draws = _replicated(results, "disinflation", "bootstrap", [name, other])
    spreads = draws.std()
    error = math.hypot(*spreads) / math.sqrt(2 * max(len(draws) - 1, 1))
    return [below(f"{name} vs {other}", spreads[name], spreads[other], error)]


def gains(results: Results) -> list[Comparison]:
    printed, found = results.published.set_index(["variant", "quantity"])["published"], []
    for variant in _EXAMPLES:
        columns = ["truth.log_likelihood", "correct.log_likelihood"]
        ours = _replicated(results, variant, "monte_carlo", columns).diff(axis=1).iloc[:, 1]
        start, peak = (
            printed.get((variant, f"log_likelihood.{key}"), math.nan) for key in ("true", "mle")
        )
        what = (
            f"{results.labels[variant]}, distance of the published {peak - start:.1f} from our mean"
        )
        found.append(below(what, abs(peak - start - ours.mean()), 3 * ours.std()))
    return found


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
        ),
        Claim(
            "The point estimates are those of Tables 2 and 4.",
            "They come from simulated samples whose seeds are not published.",
        ),
    ]
}
