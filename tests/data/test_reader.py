from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import typer
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from typer.testing import CliRunner

from macrobeliefs.cli.series import series
from macrobeliefs.data.readers.reader import column_names, read_series, read_table
from macrobeliefs.errors import InputError

SAMPLES = Path(__file__).with_name("samples")


def by_period(values):
    return {str(period): value for period, value in values.items()}


def test_only_whole_quarters_are_averaged(write):
    months = [month for month in range(2, 12) if month != 8]
    path = write("date,x\n" + "".join(f"2008-{month:02},{month}\n" for month in months))
    assert by_period(read_series(path, "x", "Q")) == {"2008Q2": 5}


@pytest.mark.parametrize("spacing", ["B", "W-FRI"])
def test_only_whole_months_of_days_are_averaged(spacing, write):
    days = pd.date_range("2008-01-15", "2008-06-18", freq=spacing)
    path = write("date,x\n" + "".join(f"{day:%d/%m/%Y},{day.month}\n" for day in days))
    assert by_period(read_series(path, "x", "M")) == {f"2008-0{m}": m for m in range(2, 6)}


def test_a_quarterly_series_in_a_monthly_export_is_quarterly(write):
    rows = [f"2008-{m:02}-01,{m},{m if m % 3 == 1 else ''}\n" for m in range(12, 0, -1)]
    path = write("Date,monthly,quarterly\n" + "".join(rows))
    assert by_period(read_series(path, "quarterly")) == {
        f"2008Q{q}": 3 * q - 2 for q in (1, 2, 3, 4)
    }
    assert read_table(path, ["monthly", "quarterly"]).count().tolist() == [12, 4]


@pytest.mark.parametrize("header", ["Date,a,Date,b", ",a,,b", "a_when,a,b_when,b"])
def test_series_side_by_side_keep_their_own_dates(header, write):
    path = write(f"{header}\n2008Q1,1,1990Q3,7\n2008Q2,2,1990Q4,8\n2008Q3,3,,\n")
    assert by_period(read_series(path, "b")) == {"1990Q3": 7, "1990Q4": 8}
    assert len(read_series(path, "a")) == 3


@pytest.mark.parametrize(
    "text",
    [
        "date,series,value\n2007,x,1\n2007,y,5\n2008,x,2\n2008,y,6\n",
        "Country,Indicator,2007,2008,2009\nXA,x,1,2,..\nXA,y,5,6,7\n",
        "date,x,note\n2008,2,revised\n2007,1,\n2008,2,revised\n",
        "date,x\n2007,1\n2008 (p),2\nAverage,1.5\n",
        "Series:,y,\nyear,x,y\n2007,1,5\n2008,2,6\n",
        "DATE        x\n2007-01-01  1\n2008-01-01  2\n",
        "date,series,value\n-,-,%\n2007,x,1\n2007,y,5\n2008,X,2\n",
        "obs,x,date\n1,1,2007\n2,2,2008\n",
        "year_end,x\n2007-12-31,1\n2008-12-31,2\n",
        "x,year_end\n1,2007-12-31\n2,2008-12-31\n",
        "realtime_start,date,x\n2020-01-05,2007-01-01,1\n2020-01-05,2008-01-01,2\n",
    ],
)
def test_tables_of_a_users_own(text, write):
    assert by_period(read_series(write(text), "x")) == {"2007": 1, "2008": 2}


def test_a_lone_value_column_is_named_by_its_file(write):
    path = write("DATE,VALUE\n2008-01-01,1\n2008-04-01,2\n", "GDP.csv")
    assert read_series(path, "GDP").tolist() == [1, 2]


@pytest.mark.parametrize(
    ("sample", "name", "frequency", "cause"),
    [
        ("plain", "outptu", None, "Did you mean 'output'"),
        ("macrobond", "GDP", None, "contain it: 'Ruritania, GDP, Constant"),
        ("imf_long", "PCPI_IX", None, "one of .*'XA:PCPI_IX', 'XB:PCPI_IX'"),
        ("imf_long", "Q.XA.PCPI_IX", None, "no quarterly values"),
        ("imf_long", "XC", None, "XC|only date"),
        ("bis_long", "M:XB:771", None, "has no series"),
        ("bis_wide", "XA", None, "different series"),
        ("plain", "output", "M", "quarterly, and cannot be made monthly"),
        ("plain", "output", "hourly", "not a frequency"),
        ("fred_new", "OUTPUT", "A", "no whole annual period"),
    ],
)
def test_what_a_file_cannot_give_is_explained(sample, name, frequency, cause):
    with pytest.raises(InputError, match=cause):
        read_series(SAMPLES / f"{sample}.csv", name, frequency)


def test_two_vintages_in_one_file_must_be_told_apart(write):
    path = write("observation_date,X_20080101,X_20090101\n2006-01-01,1,2\n2006-04-01,3,4\n")
    with pytest.raises(InputError, match="'X_20080101', 'X_20090101'"):
        read_series(path, "X")
    assert read_series(path, "X_20090101").tolist() == [2, 4]


def test_a_table_has_every_period_and_tells_letter_cases_apart(write):
    table = read_table(write("date,y,Y\n2008Q4,3,NA\n2008Q1,1,2\n"), ["Y", "y"])
    assert table.index.equals(pd.period_range("2008Q1", "2008Q4", freq="Q"))
    np.testing.assert_array_equal(table, [[2, 1], [np.nan] * 2, [np.nan] * 2, [np.nan, 3]])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a,b\n0.5,2\n", {"a": [0.5], "b": [2]}),
        ("a\n2001\n2002\n2003\n", {"a": [2001, 2002, 2003]}),
        (
            "a,b,c,d\n0.5,2001,2002,2003\n1,2,3,4\n",
            {"a": [0.5, 1], "b": [2001, 2], "c": [2002, 3], "d": [2003, 4]},
        ),
        ("year,b\n2001,1\n2002,2\n", {"year": [2001, 2002], "b": [1, 2]}),
        ("a\n0,5\n1,25\n", {"a": [0.5, 1.25]}),
        ("a;b\n0,5;1,5\n", {"a": [0.5], "b": [1.5]}),
        ("# a b\n0.5 1.5\n", {"a": [0.5], "b": [1.5]}),
        ("My points, May\n\na,b\n1,2\n3,4\n\nSource: my own\n", {"a": [1, 3], "b": [2, 4]}),
        ("a,b\n-,-\n1,2\n", {"a": [1], "b": [2]}),
        (",a\n0,5\n1,6\n", {"a": [5, 6]}),
    ],
)
def test_a_table_of_numbers_is_not_mistaken_for_dates(text, expected, write):
    path = write(text)
    assert column_names(path) == list(expected)
    table = read_table(path, list(expected))
    assert table.to_dict("list") == expected
    assert table.index.equals(pd.RangeIndex(1, len(table) + 1))


def test_a_decimal_mark_chosen_by_custom_alone_is_announced(write, caplog):
    assert read_series(write('date,x\n2008-IV,"61,593"\n'), "x").tolist() == [61593]
    assert "table.csv: '61,593' is read as 61593" in caplog.text


def test_skipping_an_empty_row_of_an_undated_table_is_announced(write, caplog):
    assert len(read_table(write("a,b\n1,2\n3,4\n,\n5,6\n"), ["a"])) == 3
    assert "line 4" in caplog.text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("date,a\n2008Q1,1\n", "no column 'b'"),
        ("date,a,b,b\n2008Q1,1,2,2\n", "line 1: 'b' appears more than once, in column 3 and"),
        ("date,a,b\n2008Q1,1,2\n2008Q2,1,oops\n", "line 3: in 'b', 'oops' is not a number"),
        ("a,b\n1,2\nx,y\n", "line 3: in 'a', 'x' is not a number"),
        ("a,b\nx,2\n1,2\n", "line 2: in 'a', 'x' is not a number"),
        ("date,a,b\n2008Q1,1,234.5,2\n", "line 2: has 4 cells, but the header has 3"),
        ("a,b\n2008Q1,1,2\n2008Q2,3,4\n", "line 2: has 3 cells"),
        ("t,a,b\n1,1,2\n3,1,2\n", "line 3: 't' goes from 1 to 3"),
        ("date,a,b\n", "no rows"),
        (",a,b\nautumn 2008,1,2\nspring 2008,1,2\n", "line 2: 'autumn 2008' is not a date"),
        ("2008Q1,1,2\n2008Q2,1,2\n", "no header"),
    ],
)
def test_a_bad_table_is_refused_with_file_and_cause(text, cause, write):
    with pytest.raises(InputError, match=rf"table\.csv.*{cause}"):
        read_table(write(text), ["a", "b"])


CELLS = ["", "x", "date", "year", "quarter", "value", "country", "1", "2.5", "1,5", "NA", "2008"]
CELLS += ["2009", "2010", "2008Q1", "2008Q2", "01/04/2008", "2008-01-01", "39448", '"', "a b", "²"]


@settings(
    derandomize=True,
    deadline=None,
    max_examples=300,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    header=st.sampled_from(["", "date,x", "x", "x,year,quarter", "country,date,x", "date;x"]),
    rows=st.lists(st.lists(st.sampled_from(CELLS), min_size=1, max_size=4), max_size=5),
)
def test_any_table_is_read_in_order_or_refused_by_name(header, rows, write):
    path = write("\n".join([header, *map((";" if ";" in header else ",").join, rows)]))
    for read in (lambda: read_series(path, "x", "A"), lambda: read_table(path, ["x"])):
        try:
            index = read().index
        except InputError as refusal:
            assert str(path) in str(refusal)
        else:
            assert index.is_unique and index.is_monotonic_increasing


def test_the_series_command_prints_csv(write):
    app = typer.Typer()
    app.command()(series)
    path = write("date,x\n2008-12,3.5\n2008-11,2\n2008-10,0.5\n2008-09,NA\n")
    monthly = CliRunner().invoke(app, [str(path), "--column", "X"])
    assert monthly.stdout == "period,value\n2008-10,0.5\n2008-11,2.0\n2008-12,3.5\n"
    quarterly = CliRunner().invoke(app, [str(path), "--column", "x", "--frequency", "q"])
    assert quarterly.stdout == "period,value\n2008Q4,2.0\n"
