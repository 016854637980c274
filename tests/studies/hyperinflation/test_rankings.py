"""Rankings of made-up fits: what leaves one open, and which cause a failure gets."""

import pandas as pd
import pytest

from macrobeliefs.report.results import Results
from macrobeliefs.storage.files import write_json
from macrobeliefs.studies.hyperinflation.claims import ranking_cause, rankings

COUNTRIES = ["argentina", "brazil", "chile", "peru"]


def made_up(folder, lower_mass=0.0, adjusted=10.0, published=10.0):
    """In Peru alone the model beats its rival's 5: with 10 at its highest mode, and not with 0."""

    def fit(*modes):
        listed = [{"log_likelihood": value, "mass": mass} for value, mass in modes]
        return {"log_likelihood": modes[0][0], "parameters": {}, "peaks": listed}

    for name in COUNTRIES:
        own = [(10, 1 - lower_mass), (0, lower_mass)] if name == "peru" else [(0, 1)]
        fits = {
            f"{x}.{ar}": fit((5, 1))
            for x in ("unadjusted", "adjusted")
            for ar in ("ar_2", "ar_2x2")
        }
        fits |= {"unadjusted.model": fit(*own), "adjusted.model": fit((adjusted, 1))}
        write_json(folder / name / "fits.json", {"fits": fits})
        write_json(folder / name / "mode.json", {"months": 100})
    rows = [("peru", "schwarz.model", published), ("peru", "schwarz.ar_2x2", 11.0)]
    printed = pd.DataFrame(rows, columns=["variant", "quantity", "published"])
    return Results(folder, {}, {name: name for name in COUNTRIES}, [], [], printed)


@pytest.mark.parametrize(("lower_mass", "holds"), [(0.01, False), (0.3, None)])
def test_only_a_mode_of_real_mass_leaves_a_ranking_open(tmp_path, lower_mass, holds):
    found = rankings("ar_2x2", made_up(tmp_path, lower_mass))
    assert [one.holds for one in found] == [True, True, True, holds]


@pytest.mark.parametrize(
    ("changes", "kind"),
    [({}, "unknown"), ({"published": 1.0}, "a mode"), ({"adjusted": 4.0}, "data vintage")],
)
def test_the_cause_follows_the_experiments(tmp_path, changes, kind):
    cause = ranking_cause("ar_2x2", made_up(tmp_path, **changes))
    assert cause.kind == kind
    assert "In peru" in cause.experiment and "10.0 against 5.0" in cause.experiment
