from datetime import date

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macrobeliefs.data.periods import format_period, parse_period
from macrobeliefs.data.readers.cells import BadCell
from macrobeliefs.data.readers.dates import read_dates
from macrobeliefs.data.readers.reader import read_series
from macrobeliefs.errors import InputError

quick = settings(derandomize=True, deadline=None, max_examples=100, database=None)


def serial(day):
    return (day.date() - date(1899, 12, 30)).days


DAY_FORMS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d/%m/%y", "%m/%d/%y", "%d-%b-%y"]
DAY_FORMS += ["%b %d, %Y", "%d %B %Y", "%Y%m%d", "%Y-%m-%d 00:00:00", "%Y-%m-%dT00:00:00Z"]
MONTH_FORMS = ["%YM%m", "%Y %b", "%b-%Y", "%b-%y", "%Y-%m", "%m/%Y", "%Y%m", "%Y.%m", "%B %Y"]
QUARTER_FORMS = ["%YQ%q", "%Y-Q%q", "%Y Q%q", "Q%q %Y", "%Y:%q", "%Y:0%q", "%Y.%q", "%qQ%y", "%Y%q"]
WRITERS = {
    **{f"first {form}": lambda p, form=form: p.start_time.strftime(form) for form in DAY_FORMS},
    **{f"last {form}": lambda p, form=form: p.end_time.strftime(form) for form in DAY_FORMS},
    **{form: lambda p, form=form: p.strftime(form) for form in MONTH_FORMS},
    "serial": lambda p: serial(p.start_time),
    "fraction": lambda p: f"{p.year + (p.start_time.month - 1) / 12:.3f}",
}
CASES = [(frequency, name, writer) for frequency in "QM" for name, writer in WRITERS.items()]
QUARTER_FORMS += ["%Y0%q", "%Y.0%q"]
CASES += [("Q", form, lambda p, form=form: p.strftime(form)) for form in QUARTER_FORMS]
CASES += [("M", "%Y:%m", lambda p: f"{p.year}:{p.month}"), ("Y", "%Y", str)]
CASES += [("Y", name, WRITERS[name]) for name in ["first %d/%m/%Y", "last %Y-%m-%d", "serial"]]


@pytest.mark.parametrize(
    ("frequency", "form", "writer"), CASES, ids=lambda x: str(x)[:24].split("<")[0]
)
def test_periods_are_read_in_every_form(frequency, form, writer, write):
    periods = pd.period_range("1999-04", periods=14, freq=frequency)
    rows = [f'"{writer(period)}",{value}.5\n' for value, period in enumerate(periods)]
    for heading, order in [("date", 1), ("", -1)]:
        series = read_series(write(f"{heading},x\n" + "".join(rows[::order])), "x")
        assert series.index.equals(periods)
        assert series.tolist() == [value + 0.5 for value in range(14)]


@quick
@given(
    frequency=st.sampled_from("QM"),
    first=st.integers(-80, 150),
    offsets=st.lists(st.floats(0, 0.999), min_size=13, max_size=30),
    form=st.sampled_from(DAY_FORMS[:3]),
)
def test_any_day_within_a_period_stands_for_it(frequency, first, offsets, form):
    periods = pd.period_range(pd.Period(ordinal=first, freq=frequency), periods=len(offsets))
    days = [
        p.start_time + (p.end_time - p.start_time) * x
        for p, x in zip(periods, offsets, strict=True)
    ]
    assert read_dates([day.strftime(form) for day in days])[frequency].periods.equals(periods)


@quick
@given(st.lists(st.text("0123456789/-.:QM Dec", max_size=11), min_size=1, max_size=5))
def test_labels_are_all_placed_or_one_is_refused(labels):
    try:
        timelines = read_dates(labels)
    except BadCell as refusal:
        assert 0 <= refusal.position < len(labels)
    else:
        assert sum(len(timeline.periods) for timeline in timelines.values()) == len(labels)


@quick
@given(st.sampled_from("YQMD"), st.integers(-300, 300))
def test_a_formatted_period_is_parsed_back(frequency, ordinal):
    period = pd.Period(ordinal=ordinal, freq=frequency)
    assert parse_period(format_period(period)) == period


@pytest.mark.parametrize("text", ["2008Q5", "2008-13", "01/04/2008", "Dec-08", "", "soon"])
def test_a_doubtful_period_is_refused(text):
    with pytest.raises(InputError, match="not a period"):
        parse_period(text)


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        ([f"01/{month:02}/2008" for month in range(1, 13)], "line 3: .*day first or month first"),
        (["31/01/2008", "02/29/2008", "31/03/2008"], "line 3: .*opposite orders"),
        (["Dec-38", "Dec-39", "Dec-40"], "line 4: the century"),
        (["2008-01-01"], "frequency is unknown"),
        (["2007-01-01", "2007-07-01", "2008-01-01"], "half a year"),
        (["2008Q1", "2008Q2", "2008Q5"], "line 4: '2008Q5' is not a date"),
        (["2008Q0", "2008Q1", "2008Q2"], "line 2: '2008Q0' is not a date"),
        (["2008Q1", "", "2008Q3"], "line 3: has no date"),
        (["2008Q1", "2008", "2008Q3", "2008Q4"], "line 3: .*not the same kind of period"),
        (["2008Q1", "2008Q2", "2008-07"], "line 4: .*not the same kind of period"),
        (["2008-01-01", "2008-02-30", "2008-03-01"], "line 3: '2008-02-30' is not a date"),
        (["2008Q1", "2008Q2", "2008Q2"], "line 4: .*two values for 2008Q2.*line 3"),
        (["200101", "200102", "200103", "200104"], "line 2: .*a quarter or a month"),
        (["2001-03", "2001-04", "2002-01", "2002-02"], "line 2: .*a quarter or a month"),
        (["200101", "200102", "200103", "200104", "200201", "200206"], "line 7: .*not a quarter"),
        (["spring", "summer"], "line 2: .*'spring' is not a date"),
    ],
)
def test_doubtful_dates_are_refused_with_their_line(labels, cause, write):
    rows = "".join(f"{label},{row}.5\n" for row, label in enumerate(labels))
    with pytest.raises(InputError, match=cause):
        read_series(write("date,x\n" + rows), "x")


@pytest.mark.parametrize(
    ("heading", "labels", "last"),
    [
        ("quarter", "200101 200102 200103", "2001Q3"),
        ("month", "200101 200102 200103", "2001-03"),
        ("date", "200104 200201", None),
        ("date", "200103 200104 200201", "2002Q1"),
        ("date", "200012 200101 200102 200103 200104", "2001-04"),
        ("quarter", "200103 200106 200109", "2001Q3"),
        ("date", "200101 200201 200301", "2003"),
    ],
)
def test_six_digits_are_quarters_or_months_as_the_column_shows(heading, labels, last, write):
    path = write(f"{heading},x\n" + "".join(f"{label},1.5\n" for label in labels.split()))
    if last:
        assert str(read_series(path, "x").index[-1]) == last
    else:
        with pytest.raises(InputError, match="a quarter or a month"):
            read_series(path, "x")


def test_one_year_of_quarters_shows_its_order_of_day_and_month(write):
    series = read_series(write("date,x\n01/01/2008,1\n01/04/2008,2\n01/07/2008,3\n"), "x")
    assert list(map(str, series.index)) == ["2008Q1", "2008Q2", "2008Q3"]


def test_years_and_quarters_may_have_a_column_each(write):
    series = read_series(write("year,quarter,x\n2007,3,1\n,4,2\n2008,1,3\n"), "x")
    assert list(map(str, series.index)) == ["2007Q3", "2007Q4", "2008Q1"]
