"""`macrobeliefs diff`, on small folders of results."""

import pandas as pd
import pytest

from macrobeliefs.data.records import series_to_json
from macrobeliefs.storage.files import write_json, write_text

MONTHS = pd.period_range("2000-01", periods=12, freq="M")


def write_results(root, prices, vintage="2022-10-01", mean=0.5, densities=(-10, -12, -5)):
    """A study on monthly prices. `a` and `b` share a sample, and `short` has its own."""
    study = root / "study"
    write_json(study / "data" / "series.json", {"series": {"CPI": series_to_json(prices)}})
    write_text(study / "data" / "provenance.csv", f"name,vintage\nCPI,{vintage}\n")
    quarters = prices.groupby(prices.index.asfreq("Q")).mean().rename("p").rename_axis("period")
    for name, density in zip(("a", "b", "short"), densities, strict=True):
        write_text(
            study / name / "observables.csv", quarters[: 1 if name == "short" else 2].to_csv()
        )
        write_json(study / name / "mode.json", {"parameters": {"mu": 1, "rho": mean}})
        write_text(study / name / "summary.csv", f"parameter,mean,sd\nmu,1,1\nrho,{mean},0.1\n")
        write_text(study / name / "mdd.csv", f"method,log_mdd,standard_error\nbridge,{density},0.1")
    return root


@pytest.fixture
def old(tmp_path):
    return write_results(tmp_path / "old", pd.Series(100.0, MONTHS[:11]))


def lines(outcome):
    assert outcome.status == 0
    return [" ".join(line.split()) for line in outcome.out.splitlines() if line]


def test_a_revision_is_followed_from_the_series_to_the_ranking(command, old, tmp_path):
    prices = pd.Series(100.0, MONTHS)
    prices[["2000-05", "2000-10"]] = 103, 101
    new = write_results(tmp_path / "new", prices, "2024-01-01", 0.53, (-13, -12.5, -5))
    found = lines(command("diff", old, new))
    series = "CPI 2022-10-01 → 2024-01-01 2 in 2000-05–2000-10 1 +2 +3 in 2000-05 +3% 2000-12"
    assert found[2] == series
    assert found[found.index("study/a: observables") + 2] == "p 2000Q2 +1 +1 in 2000Q2"
    assert found[found.index("study/a: estimates") + 2] == "rho 0.5 0.53 0.5 0.53 +0.30"
    assert "study/short: observables are unchanged." in found
    assert found[-3:] == [
        "b -12.00 ± 0.10 -12.50 ± 0.10 -0.50 2 of 2 1 of 2",
        "a -10.00 ± 0.10 -13.00 ± 0.10 -3.00 1 of 2 2 of 2",
        "short -5.00 ± 0.10 -5.00 ± 0.10 +0.00 1 of 1 1 of 1",
    ]


@pytest.mark.parametrize("depth", ["", "study", "study/a"])
def test_equal_folders_at_any_depth(command, old, depth):
    found = lines(command("diff", old / depth, old / depth))
    assert len(found) >= 3
    assert all(line.endswith("are unchanged.") for line in found)


def test_a_variant_that_only_one_run_has(command, old, tmp_path):
    new = write_results(tmp_path / "new", pd.Series(100.0, MONTHS[:11]))
    (new / "study" / "b").rename(new / "study" / "c")
    expected = [f"Only in {old}: study/b", f"Only in {new}: study/c"]
    assert lines(command("diff", old, new))[:2] == expected


def test_folders_that_cannot_be_compared(command, old, tmp_path):
    (tmp_path / "empty").mkdir()
    assert "is not a folder" in command("diff", old, tmp_path / "absent").err
    assert "holds no results" in command("diff", old, tmp_path / "empty").err
    assert "of the same depth" in command("diff", old, old / "study").err
    (old / "study" / "a" / "summary.csv").write_text("")
    assert "a result file is damaged" in command("diff", old, old).err
