"""The general rules of the scorecard, on made-up results."""

import math

import pandas as pd
import pytest

from macrobeliefs.report.claims import (
    Cause,
    Claim,
    Comparison,
    above,
    across_modes,
    below,
    leads,
    scorecard,
    verdict,
    without_search,
)
from macrobeliefs.report.pages.render import write_page
from macrobeliefs.report.results import Results
from macrobeliefs.storage.files import write_json

YES, NO, OPEN = "reproduced", "not reproduced", "not testable here"
LEAD = leads("A fits better.", "It has the higher density.", ("a", "b"))


def results_of(folder, lead, error=0.1, r_hat=1.0, laplace=0.0, marks=()):
    """`laplace` is how far that value lies from the bridge estimate of `a`."""
    for name, value in (("a", -100 + lead), ("b", -100)):
        (folder / name).mkdir()
        rows = [("bridge", value, error, ""), ("laplace", value + laplace, math.nan, "")]
        columns = ["method", "log_mdd", "standard_error", "warning"]
        pd.DataFrame(rows, columns=columns).to_csv(folder / name / "mdd.csv")
        own = r_hat if name == "a" else 1.0
        summary = {"parameter": ["rho"], "r_hat": own, "converged": own <= 1.01}
        pd.DataFrame(summary).to_csv(folder / name / "summary.csv")
    return Results(folder, {}, {"a": "A", "b": "B"}, ["a", "b"], marks, pd.DataFrame())


@pytest.mark.parametrize(
    ("value", "error", "is_above", "is_below"),
    [
        (2.0, 0.0, True, False),
        (0.0, 0.0, False, True),
        (1.0, 0.0, False, False),
        (2.0, 0.49, True, False),
        (2.0, 0.51, None, None),
        (math.nan, 0.0, None, None),
        (math.inf, 0.0, None, None),
        (2.0, math.nan, None, None),
    ],
)
def test_comparisons(value, error, is_above, is_below):
    assert above("x", value, 1.0, error).holds is is_above
    assert below("x", value, 1.0, error).holds is is_below


@pytest.mark.parametrize(
    ("outcomes", "enough", "expected"),
    [
        ([True, True], None, YES),
        ([True, False], None, NO),
        ([True, None], None, OPEN),
        ([False, None], None, NO),
        ([True, True, False], 2, YES),
        ([True, None, False], 2, OPEN),
        ([None, False, False], 2, NO),
        ([], None, OPEN),
    ],
)
def test_verdicts(outcomes, enough, expected):
    assert verdict([Comparison("", holds) for holds in outcomes], enough) == expected


@pytest.mark.parametrize(
    ("made_up", "expected"),
    [
        ({"lead": 3}, YES),
        ({"lead": -3}, NO),
        ({"lead": 0.25}, OPEN),
        ({"lead": 3, "laplace": 2}, YES),
        ({"lead": 3, "laplace": 2, "r_hat": 1.05}, OPEN),
        ({"lead": 30, "laplace": 2, "r_hat": 1.05}, YES),
        ({"lead": 30, "r_hat": 1.2}, OPEN),
    ],
)
def test_a_lead_must_exceed_its_error(tmp_path, made_up, expected):
    assert scorecard(results_of(tmp_path, **made_up), [LEAD]).at[0, "verdict"] == expected


def test_a_row_has_its_evidence_and_only_its_own_marks(tmp_path):
    results = results_of(tmp_path, 40, r_hat=1.05, marks=["draft"])
    at_mode = Claim("At the mode.", "A rule.", lambda _: without_search(above("x", 1.0, 2.0)))
    card = scorecard(results, [LEAD, at_mode, Claim("Untested.", "No data.")])
    assert card[["verdict", "evidence", "status"]].to_numpy().tolist() == [
        [
            YES,
            "Holds. A vs B: −60.00 against −100.00 (error 0.14).",
            "Draft: short runs. Chains not converged: a",
        ],
        [NO, "Fails. x: 1.00 against 2.00.", "Draft: short runs"],
        [OPEN, "", ""],
    ]


def test_a_claim_on_what_was_cut_from_the_study_is_not_testable(tmp_path):
    claims = [
        leads("", "", ("a", "b"), ("a", "cut"), enough=2),
        Claim("", "", lambda results: results.paths("a"), enough=2),
    ]
    card = scorecard(results_of(tmp_path, 3), claims)
    assert card["verdict"].tolist() == [OPEN, OPEN]
    assert "'cut'" in card.at[0, "evidence"] and "paths.csv" in card.at[1, "evidence"]


@pytest.mark.parametrize(
    ("lead", "expected"), [(24, OPEN), (-24, OPEN), (30.2, OPEN), (31, YES), (-31, NO)]
)
def test_a_draft_decides_only_a_lead_that_no_missed_mode_would_undo(tmp_path, lead, expected):
    card = scorecard(results_of(tmp_path, lead, marks=["draft"]), [LEAD])
    assert card.at[0, "verdict"] == expected


def test_a_draft_leaves_an_estimate_open_and_says_which_way_it_points(tmp_path):
    claim = Claim("", "", lambda _: [above("x", 1.0, 900.0)])
    row = scorecard(results_of(tmp_path, 3, marks=["draft"]), [claim]).loc[0]
    assert (row["verdict"], row["cause"]) == (OPEN, "") and "It fails in" in row["evidence"]


@pytest.mark.parametrize(
    ("second", "holds"),
    [
        ({"rho": 0.1, "mass": 0.3}, None),
        ({"rho": 0.8, "mass": 0.3}, True),
        ({"rho": 0.1, "mass": 0.01}, True),
        ({"rho": 0.1}, True),  # too low to have been weighed
    ],
)
def test_another_mode_of_real_mass_leaves_a_comparison_open(tmp_path, second, holds):
    results = results_of(tmp_path, 3)
    write_json(tmp_path / "a" / "mode.json", {"modes": [{"rho": 0.9, "mass": 0.7}, second]})
    write_json(tmp_path / "b" / "mode.json", {"rho": 0.5})  # a file that lists no modes
    found = across_modes(results, ["a", "b"], lambda a, b: above("rho", a["rho"], b["rho"]))
    assert found.holds is holds
    assert ("mode 2 of A (30% of the mass)" in found.evidence) == (holds is None)


def test_each_failure_names_its_cause_on_the_pages(tmp_path):
    causes = [lambda _: Cause("a misprint", "Mended, it leads by 4."), None, lambda r: r.mode("a")]
    claims = [leads("", "", ("b", "a"), cause=cause) for cause in causes]
    claims.append(leads("", "", ("a", "b"), cause=causes[0]))
    card = scorecard(results_of(tmp_path, 3), claims)
    assert card["cause"].tolist() == [
        "a misprint. Mended, it leads by 4.",
        "unknown.",
        "unknown. The study does not compute mode.json.",
        "",
    ]
    study = dict.fromkeys(["name", "title", "paper", "missing", "overview", "counts", "story"], "")
    content = dict.fromkeys(["title", "stamp", "effort", "seed", "verdicts", "rules"], "")
    for template in ("index", "scorecard"):
        for stored, count in ((card, 3), (card.drop(columns="cause"), 0)):  # as 0.1.0 stored it
            studies = [{**study, "claims": stored.to_dict("records")}]
            write_page(tmp_path / "page", template, studies=studies, **content)
            text = (tmp_path / "page").read_text("utf-8")
            assert text.count("Cause:") == count and ("it leads by 4" in text) == bool(count)
