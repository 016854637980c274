"""The `assess` command."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    import pandas as pd

    from macrobeliefs.api.fit import Fit

_LARGEST = 5  # periods that are listed


def assess(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="From 'estimate', or a variant's in a comparison.")
    ],
    against: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Another estimate on the same data.")
    ] = None,
    parameters: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAMES",
            show_default="the scheme's own",
            help="The parameters whose priors are tightened and widened.",
        ),
    ] = None,
) -> None:
    """Check an estimate by predictive checks, other priors and the accuracy of its forecasts."""
    from macrobeliefs.api.fit import load_fit
    from macrobeliefs.errors import InputError

    fit, rival = load_fit(folder), load_fit(against) if against else None
    names = " ".join(parameters or ()).replace(",", " ").split()
    if names:
        fit.prior_sensitivity(names)  # an unknown name is refused, and not merely noted
    parts: dict[str, Callable[[], pd.DataFrame]] = {
        "Posterior predictive checks": lambda: fit.predictive_checks,
        "Log marginal data density under other priors": lambda: fit.prior_sensitivity(names),
        "Recursive forecasts": lambda: fit.forecast_accuracy(rival),
    }
    if rival:
        parts["Gain in log predictive density, and its largest periods"] = lambda: _gain(fit, rival)
    texts = [repr(fit).removeprefix("<Fit: ").removesuffix(">")]
    for title, make in parts.items():
        try:
            text = make().to_string(float_format="{:.3f}".format, na_rep="")
        except InputError as error:
            text = f"Not available: {error}"
        texts.append(f"{title}\n{text}")
    typer.echo("\n\n".join([texts[0][0].upper() + texts[0][1:], *texts[1:]]))


def _gain(fit: "Fit", rival: "Fit") -> "pd.DataFrame":
    import pandas as pd

    from macrobeliefs.analysis.checks.densities import TOTAL

    gains = fit.predictive_gains(rival)
    largest = gains.loc[gains[TOTAL].abs().nlargest(_LARGEST).index].rename(index=str)
    return pd.concat([gains.sum().to_frame("all periods").T, largest])
