"""What Zha claims of the US inflation model, for the scorecard."""

import math
from functools import partial
from typing import Any

from macrobeliefs.report.claims import (
    Cause,
    Claim,
    Comparison,
    above,
    across_modes,
    below,
    higher_fit,
    leads,
    without_search,
)
from macrobeliefs.report.results import Results
from macrobeliefs.studies.us_inflation.stored import (
    at_mode,
    monthly,
    omitted_constant,
    over_posterior,
    rival_schwarz,
    rmse,
)


def _error(results: Results, column: str) -> float:
    paths = monthly(results, "learning")
    return rmse(paths["inflation"] - paths[column])


def tracks_inflation(results: Results) -> list[Comparison]:
    return [below("RMSE", _error(results, "inflation_forecast"), _error(results, "random_walk"))]


def restrictions(results: Results) -> list[Comparison]:
    unrestricted = _error(results, "unrestricted_forecast")
    return [above("RMSE", unrestricted, _error(results, "random_walk"))]


def _criteria(results: Results) -> dict[str, float]:
    """For the model at low rank, and at full rank if the study has that, the VAR's criterion."""
    names = [name for name in ("learning", "full") if name in results.labels]
    return {name: rival_schwarz(results.mode(name), results.mode("bvar")) for name in names}


def odds(results: Results) -> list[Comparison]:
    def compare(label: str, rival: float, mode: dict[str, Any]) -> Comparison:
        return higher_fit(label, mode["log_likelihood"], rival)

    return [
        across_modes(results, [name], partial(compare, results.labels[name], rival))
        for name, rival in _criteria(results).items()
    ]


def _constant(results: Results, own: float, rival: float, quantity: str) -> Cause:
    """A misprint, if the printed constant reverses our verdict and the published figure needs it.

    At a maximum of the likelihood each ζ Σz² equals T, so the two precisions give its value.
    """
    months = results.mode("learning")["periods"]
    rows = results.published.reindex(columns=["variant", "quantity", "published"])
    printed = dict(rows[rows["variant"] == "learning"][["quantity", "published"]].to_numpy())
    zetas = [printed.get(f"zeta{i}.mode", math.nan) for i in (1, 2)]
    most = sum(months / 2 * (math.log(zeta / (2 * math.pi)) - 1) for zeta in zetas)
    theirs, misprinted = printed.get(quantity, math.nan), own + omitted_constant(months)
    text = (
        f"Equation (36) has the constant of one equation for two. With it, our figure would be "
        f"{misprinted:.1f} against the BVAR's {rival:.1f}."
    )
    if math.isfinite(theirs + most):
        text += (
            f" With the right constant, the published precisions imply a log likelihood of "
            f"{most:.1f}, and the published figure is {theirs:.2f}."
        )
    return Cause("a misprint" if misprinted > rival and theirs > most else "unknown", text)


def constant_in_schwarz(results: Results) -> Cause:
    name, rival = list(_criteria(results).items())[-1]
    return _constant(results, results.mode(name)["log_likelihood"], rival, "schwarz")


def constant_in_density(results: Results) -> Cause:
    own, rival = (results.best_mdd(name)["log_mdd"] for name in ("learning", "bvar"))
    return _constant(results, own, rival, "mdd.chib")


def two_years(results: Results) -> list[Comparison]:
    own, var = monthly(results, "learning"), monthly(results, "bvar")
    later = own["inflation"][own["two_year_forecast"].notna()]
    ours, theirs = (rmse(later - paths["two_year_forecast"]) for paths in (own, var))
    error = over_posterior(results, "learning", "two_year_errors.csv")["rmse"].sem()
    return [below("RMSE", ours, theirs, error)]


def run_ups_and_decline(results: Results) -> list[Comparison]:
    table, found = over_posterior(results, "learning", "dynamic_forecasts.csv"), []
    for start, moves in (("1973-01", above), ("1977-01", above), ("1980-01", below)):
        fan = table[table["start"] == start].reset_index(drop=True).reindex([0, 24])
        # The standard error of a median, as if each draw had given one normal path.
        errors = math.sqrt(math.pi / 2) * (fan["q84"] - fan["q16"]) / 2 / fan["draws"] ** 0.5
        first, later = fan["median"]
        found.append(moves(f"From {start}", later, first, math.hypot(*errors)))
    return found


def _published_rates(results: Results) -> dict[str, float]:
    rates = at_mode(results, "learning", "equilibria.csv").set_index("economy")
    return dict(rates.reindex(["published"]).iloc[0])


def nash(results: Results) -> list[Comparison]:
    rates = _published_rates(results)
    own, printed = rates["self_confirming"], rates["printed_nash"]
    what = f"Distance of {own:.2f} from {printed:.2f}"
    return without_search(below(what, abs(own - printed), printed / 10))


def truncated_sum(results: Results) -> Cause:
    rates = _published_rates(results)
    own, whole = rates["self_confirming"], rates["nash"]
    text = (
        "Equation (35) counts a surprise's effect on unemployment in two months only. With all "
        "months, and expectations that follow the government's rule, the Nash rate is "
        f"{whole:.2f}, against {own:.2f} in the self-confirming equilibrium."
    )
    return Cause("a misprint" if abs(own - whole) < whole / 10 else "unknown", text)


CLAIMS = {
    "us_inflation": [
        Claim(
            "The choices of a government that learns track US inflation.",
            "Averaged over the posterior, their one-step RMSE in the sample is below a random "
            "walk's.",
            tracks_inflation,
            ["learning"],
        ),
        Claim(
            "That fit needs the cross-equation restrictions.",
            "With P and V fitted to the government's regression alone, the RMSE is above a random "
            "walk's.",
            restrictions,
            ["learning"],
        ),
        Claim(
            "Schwarz's criterion favours the model over a BVAR(13).",
            "The model's criterion is the higher, with the likelihood's full constant, both at "
            "low and at full rank of P and V.",
            odds,
            ["learning", "bvar"],
            cause=constant_in_schwarz,
        ),
        leads(
            "So does the marginal data density.",
            "The model's marginal density is the higher.",
            ("learning", "bvar"),
            cause=constant_in_density,
        ),
        Claim(
            "The model forecasts inflation two years ahead better than the BVAR.",
            "The median forecast over its posterior has the lower RMSE. The parameters of both "
            "have seen the whole sample.",
            two_years,
            ["learning", "bvar"],
        ),
        Claim(
            "It foresees the two run-ups of the 1970s, and the decline after 1980.",
            "After two years, the median forecast over the posterior is above its first month's "
            "from 1973-01 and 1977-01, and below it from 1980-01.",
            run_ups_and_decline,
            ["learning"],
        ),
        Claim(
            "Mean inflation in the self-confirming equilibrium is the Nash rate of equation (35).",
            "At the published estimates, the two differ by less than a tenth of the Nash rate.",
            nash,
            ["learning"],
            cause=truncated_sum,
        ),
    ]
}
