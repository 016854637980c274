"""Stata's files, parts of workbooks, FRED's add-in and Eurostat's tables, with made-up numbers."""

from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from macrobeliefs.data.readers.reader import read_series, read_table
from macrobeliefs.errors import InputError


def as_dict(series):
    return {str(period): value for period, value in series.items()}


@pytest.fixture
def workbook(tmp_path):
    def save(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "d.xlsx")
        return tmp_path / "d.xlsx"

    return save


@pytest.mark.parametrize("version", [114, 117, 118])
@pytest.mark.parametrize(("unit", "frequency"), [("tq", "Q"), ("tm", "M"), ("ty", "Y")])
def test_stata_files_keep_their_dates_and_labels(version, unit, frequency, tmp_path):
    periods = pd.period_range("1959-10", periods=3, freq=frequency)
    frame = pd.DataFrame({"gdp": np.float32([0.1, np.nan, 3]), "when": periods.to_timestamp()})
    options = {"convert_dates": {"when": unit}, "variable_labels": {"gdp": "Real output"}}
    frame.to_stata(tmp_path / "d.dta", write_index=False, version=version, **options)
    table = read_table(tmp_path / "d.dta", ["gdp"])
    assert table.index.equals(periods)
    assert_array_equal(table["gdp"], [0.1, np.nan, 3])
    assert read_series(tmp_path / "d.dta", "real output").tolist() == [0.1, 3]


def test_a_stata_file_without_dates_keeps_its_missing_rows(tmp_path, write):
    pd.DataFrame({"y": [1.5, np.nan, 3]}).to_stata(tmp_path / "d.dta", write_index=False)
    assert_array_equal(read_table(tmp_path / "d.dta", ["y"])["y"], [1.5, np.nan, 3])
    with pytest.raises(InputError, match="not a readable Stata file"):
        read_table(write((tmp_path / "d.dta").read_bytes()[:-9], "cut.dta"), ["y"])


def test_a_sheet_and_a_range_choose_among_columns_of_one_name(workbook):
    later = [[], [None, "y", "x", "y"], *([None, n, 10 + n, 20 + n] for n in range(1, 5))]
    path = workbook(first=[["y"], [7], [8], [9]], Later=later)
    assert read_table(path, ["y"], sheet=1)["y"].tolist() == [7, 8, 9]
    assert read_table(path, ["y"], cell_range="A1:A3")["y"].tolist() == [7, 8]
    assert read_table(path, ["y"], sheet="later", cell_range="A1:C4")["y"].tolist() == [1, 2]
    assert read_table(path, ["y"], sheet=2, cell_range="$C$2:$Z$3")["y"].tolist() == [21]
    assert read_table(path, ["y"], sheet="2", cell_range="c:d")["y"].tolist() == [21, 22, 23, 24]
    for options, cause in [
        ({"sheet": "third"}, "no sheet 'third'. Its sheets are first, Later"),
        ({"cell_range": "A1-B2"}, "not a range"),
        ({"cell_range": "K1:L9"}, "is empty in K1:L9"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_table(path, ["y"], **options)


def test_freds_add_in_names_each_series_above_its_dates(workbook):
    start = date(1900, 1, 1)
    rows = [
        ["AAA1", None, "BBB2", None, "CCC3", None],
        ["lin", "Billions of Dollars", "lin", "Index", "pch", "Percent Change"],
        ["Q", "Quarterly", "M", "Monthly", "Q", "Quarterly"],
        [start, "2001-01-01 to 2001-04-01"] * 3,
        ["Made-up output", None, "Made-up prices", None, "Made-up wages", None],
        ["An agency", None] * 3,
        ["date", "value"] * 3,
        [date(2001, 1, 1), 500.5, date(1990, 1, 1), 100.25, date(2001, 1, 1), 1.5],
        [date(2001, 4, 1), 501.5, date(1990, 2, 1), 101.25, date(2001, 4, 1), 2.5],
        [None, None, date(1990, 3, 1), 102.25],
    ]
    path = workbook(Sheet1=rows)
    assert as_dict(read_series(path, "AAA1")) == {"2001Q1": 500.5, "2001Q2": 501.5}
    assert as_dict(read_series(path, "Made-up prices", "Q")) == {"1990Q1": 101.25}
    with pytest.raises(InputError, match="Did you mean 'CCC3_PCH'"):
        read_series(path, "CCC3")


@pytest.mark.parametrize("name", ["Q,PCH,B1GQ,DE", "Q.PCH.B1GQ.DE", "DE"])
def test_eurostats_flags_are_no_part_of_the_numbers(name, write):
    path = write(
        "freq,unit,na_item,geo\\TIME_PERIOD\t2001-Q1 \t2001-Q2 \t2001-Q3 \t2001-Q4 \t2002-Q1 \n"
        "Q,PCH,B1GQ,DE\t: \t0.4 be\t: @C\t-1 e\t0.1 p\n"
        "Q,PCH,B1GQ,FR\t0.5 \t: c\t0.1 \t0.6 \t0.2 \n"
    )
    assert as_dict(read_series(path, name)) == {"2001Q2": 0.4, "2001Q4": -1, "2002Q1": 0.1}


def test_eurostats_workbooks_have_columns_of_flags(workbook):
    rows = [
        ["Time frequency", None, "Quarterly"],
        ["TIME", "2001-Q1", None, "2001-Q2", None, "2001-Q3", None],
        ["GEO (Labels)"],
        ["Germany", ":", None, 0.4, "p", 0.5, "p"],
        ["France", 0.1, "b", 0.2, None, 0.3, None],
    ]
    assert as_dict(read_series(workbook(data=rows), "Germany")) == {"2001Q2": 0.4, "2001Q3": 0.5}


def test_a_separator_at_the_end_of_each_row_adds_no_series(write):
    path = write("country,date,cpi,\nXA,2001Q1,1.5,\nXB,2001Q1,2.5,\n")
    assert read_series(path, "XB").tolist() == [2.5]


def test_a_letter_after_a_number_is_refused_elsewhere(write):
    with pytest.raises(InputError, match=r"line 3: .*'1\.5 m' is not a number"):
        read_series(write("date,x\n2001Q1,1.2\n2001Q2,1.5 m\n"), "x")
