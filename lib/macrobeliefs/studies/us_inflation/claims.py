"""What Zha claims of the US inflation model, for the scorecard."""

import math

from macrobeliefs.inference.optimise.maximum_likelihood import schwarz
from macrobeliefs.report.claims import Claim, Comparison, above, below, leads
from macrobeliefs.report.results import Results
from macrobeliefs.studies.us_inflation.stored import at_mode, monthly, rmse


def _error(results: Results, column: str) -> float:
    paths = monthly(results, "learning")
    return rmse(paths["inflation"] - paths[column])


def tracks_inflation(results: Results) -> list[Comparison]:
    return [below("RMSE", _error(results, "inflation_forecast"), _error(results, "random_walk"))]


def restrictions(results: Results) -> list[Comparison]:
    unrestricted = _error(results, "unrestricted_forecast")
    return [above("RMSE", unrestricted, _error(results, "random_walk"))]


def odds(results: Results) -> list[Comparison]:
    own, var = results.mode("learning"), results.mode("bvar")
    extra = var["free_parameters"] - len(own["parameters"])
    rival = schwarz(var.get("maximum_log_likelihood", math.nan), extra, own["periods"])
    return [above("Schwarz criterion", own["log_likelihood"], rival)]


def two_years(results: Results) -> list[Comparison]:
    own, var = monthly(results, "learning"), monthly(results, "bvar")
    later = own["inflation"][own["two_year_forecast"].notna()]
    return [below("RMSE", *(rmse(later - paths["two_year_forecast"]) for paths in (own, var)))]


def peaks_and_decline(results: Results) -> list[Comparison]:
    table, found = at_mode(results, "learning", "dynamic_forecasts.csv"), []
    for start, moves in (("1973-01", above), ("1977-01", above), ("1980-01", below)):
        median = table["median"][table["start"] == start].reset_index(drop=True)
        found.append(moves(f"From {start}", median.get(24, math.nan), median.get(0, math.nan)))
    return found


def nash(results: Results) -> list[Comparison]:
    rates = at_mode(results, "learning", "equilibria.csv").set_index("economy")
    own, printed = rates.reindex(["published"]).iloc[0][["self_confirming", "printed_nash"]]
    return [below(f"Distance of {own:.2f} from {printed:.2f}", abs(own - printed), printed / 10)]


CLAIMS = {
    "us_inflation": [
        Claim(
            "The choices of a government that learns track US inflation.",
            "At the mode, their one-step RMSE in the sample is below a random walk's.",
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
            "The model's criterion is the higher, with the likelihood's full constant.",
            odds,
            ["learning", "bvar"],
        ),
        leads(
            "So does the marginal data density.",
            "The model's marginal density is the higher.",
            ("learning", "bvar"),
        ),
        Claim(
            "The model forecasts inflation two years ahead better than the BVAR.",
            "Its RMSE is the lower. The parameters of both have seen the whole sample.",
            two_years,
            ["learning", "bvar"],
        ),
        Claim(
            "It foresees the two run-ups of the 1970s, and the decline after 1980.",
            "After two years, the median dynamic forecast is above its first month's from 1973-01 "
            "and 1977-01, and below it from 1980-01.",
            peaks_and_decline,
            ["learning"],
        ),
        Claim(
            "Mean inflation in the self-confirming equilibrium is the Nash rate of equation (35).",
            "At the published estimates, the two differ by less than a tenth of the Nash rate.",
            nash,
            ["learning"],
        ),
    ]
}
