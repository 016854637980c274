"""A mistyped key must not take a row from its series, and a true panel must still be read."""

import pandas as pd
import pytest

from macrobeliefs.data.readers.reader import read_series, read_table
from macrobeliefs.data.sources.store import DataStore, SeriesSpec
from macrobeliefs.data.spec import check_declarations
from macrobeliefs.errors import InputError
from macrobeliefs.storage.documents import Document

QUARTERS = pd.period_range("2001Q1", periods=12, freq="Q")


def panel(spans, by_date=False):
    rows = [
        [str(q), key, "628", f"{q.ordinal}.{n}"] for n, key in enumerate(spans) for q in spans[key]
    ]
    return sorted(rows) if by_date else rows


def text(rows):
    return "date,country,unit_measure,value\n" + "".join(",".join(row) + "\n" for row in rows)


@pytest.mark.parametrize("by_date", [False, True])
@pytest.mark.parametrize("quarter", ["2001Q1", "2002Q2", "2003Q4"])
@pytest.mark.parametrize(
    ("cell", "typo"),
    [(1, typo) for typo in ["B0", "OB", "B", "BOO", "", "NA"]] + [(2, "682"), (2, "62B"), (2, "")],
)
def test_a_mistyped_key_is_refused_with_its_line(cell, typo, quarter, by_date, write):
    rows = panel(dict.fromkeys(["AR", "BO", "CL"], QUARTERS), by_date)
    at = [row[:2] for row in rows].index([quarter, "BO"])
    rows[at][cell] = typo
    path = write(text(rows))
    for read in [lambda: read_series(path, "BO:628"), lambda: read_table(path, ["BO:628"])]:
        with pytest.raises(InputError, match=f"line {at + 2}: .*{quarter}.*Correct the key"):
            read()
    assert len(read_series(path, "CL:628")) == 12


@pytest.mark.parametrize(("typo", "by_date"), [("BR", True), ("BR", False), ("80", False)])
def test_so_is_another_series_key_or_one_that_stands_within_the_block(typo, by_date, write):
    rows = panel(dict.fromkeys(["BO", "BR"], QUARTERS), by_date)
    next(row for row in rows if row[:2] == ["2002Q2", "BO"])[1] = typo
    with pytest.raises(InputError, match=f"'country' is '{typo}' in the row of 2002Q2"):
        read_series(write(text(rows)), "BO")


@pytest.mark.parametrize("typo", ["Bolivai", ""])
def test_so_is_a_slip_that_was_copied_down(typo, write):
    rows = panel({"Bolivia": QUARTERS[:1], typo: QUARTERS[1:], "Chile": QUARTERS})
    with pytest.raises(InputError, match=r"line 3: .*Correct the key"):
        read_series(write(text(rows)), "Bolivia")


@pytest.mark.parametrize("by_date", [False, True])
@pytest.mark.parametrize(
    "spans",
    [
        {"CS": QUARTERS[:7], "CZ": QUARTERS[7:]},
        {"CS": QUARTERS.delete(5), "CZ": QUARTERS},
        {"CS": QUARTERS.delete(5), "CZ": QUARTERS[4:6]},
        {"CS": QUARTERS[:8], "CZ": QUARTERS[11:]},
        {"CS": QUARTERS, "CZ": QUARTERS[5:6]},
        {"CS": QUARTERS[::2], "CZ": QUARTERS[1::2]},
    ],
)
def test_an_unbalanced_panel_is_read(spans, by_date, write):
    path = write(text(panel(spans, by_date)))
    for key, quarters in spans.items():
        assert read_series(path, key).index.equals(quarters)


def test_a_folder_does_not_pass_over_a_series_that_a_typo_has_split(write, tmp_path):
    rows = panel({"US": QUARTERS})
    rows[5][1] = "UD"
    write(text(rows).replace("value", "GDP").replace(",unit_measure", "").replace(",628", ""))
    with pytest.raises(InputError, match="line 7: 'country' is 'UD'"):
        DataStore(tmp_path / "none", tmp_path / "downloads", tmp_path).get("GDP")


def test_a_declaration_that_no_formula_uses_is_not_ignored(write, caplog):
    study = Document(write("series:\n  spare: {}\n  GPDC1: {aliases: output}\n", "study.yaml"))
    with pytest.raises(InputError, match=r"line 3: .*Did you mean 'GDPC1'"):
        check_declarations(study.content["series"], ["GDPC1"], study)
    assert "line 2: no formula uses the series 'spare'" in caplog.text
    with pytest.raises(ValueError, match="at least 1 character"):
        SeriesSpec(code=" ")


def test_the_studys_own_name_as_an_alias_replaces_the_code(write, tmp_path):
    write("date,GDPC1,world\n2008Q1,1,5\n2008Q2,2,6\n")
    store = DataStore(tmp_path / "none", tmp_path / "downloads", tmp_path)
    assert store.get("world", SeriesSpec(code="GDPC1", aliases="world")).values.tolist() == [5, 6]
