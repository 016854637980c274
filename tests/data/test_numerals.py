import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from macrobeliefs.data.readers.cells import BadCell, Typed
from macrobeliefs.data.readers.numerals import read_numbers

quick = settings(derandomize=True, deadline=None, max_examples=100, database=None)


def read(cells, delimiter=",", mark_elsewhere=None):
    return read_numbers(cells, delimiter, lambda: mark_elsewhere, print).tolist()


@quick
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=8))
def test_floats_come_back_to_the_last_bit(values):
    assert read([repr(value) for value in values]) == values


@quick
@given(
    st.lists(st.integers(-(10**11), 10**11), min_size=1, max_size=8),
    st.sampled_from([",.", ".,", " ,", "'.", "\xa0,"]),
    st.sampled_from(",;\t"),
)
def test_every_locale_gives_the_same_numbers(cents, marks, delimiter):
    cells = [f"{cent / 100:,.2f}".translate(str.maketrans(",.", marks)) for cent in cents]
    assert read(cells, delimiter) == [cent / 100 for cent in cents]


@pytest.mark.parametrize(
    ("cells", "delimiter", "elsewhere", "expected"),
    [
        (["1,234", "2,5"], ",", None, [1.234, 2.5]),
        (["1,234", "2.5"], ";", None, [1234, 2.5]),
        (["1.234"], ";", ",", [1234]),
        (["987", "1.012"], ";", None, [987, 1012]),
        (["1,234"], ";", None, [1.234]),
        (["1.234"], "\t", None, [1.234]),
        (["61,593"], ",", None, [61593]),
        ([Typed("1.234"), "2,5"], "", None, [1.234, 2.5]),
        (["−1.5", "(2.5)", "+1E-06"], ",", None, [-1.5, -2.5, 1e-6]),
    ],
)
def test_the_decimal_mark_follows_the_evidence(cells, delimiter, elsewhere, expected):
    assert read(cells, delimiter, elsewhere) == expected


def test_marks_for_missing_values():
    assert np.isnan(read(["", ".", "..", "NA", "nan", "#N/A", "n/a", "-"])).all()


@pytest.mark.parametrize(
    ("cells", "delimiter", "cause"),
    [
        (["7", "1.234"], ";", "may be 1.234 or 1234"),
        (["7", "1,234"], "\t", "may be 1.234 or 1234"),
        (["1.5", "2,5"], ";", "does not fit the decimal point"),
        *((["1.5", bad], ",", "not a number") for bad in ["1.5%", "inf", "1e999", "1_0", "#REF!"]),
    ],
)
def test_doubtful_numbers_are_refused(cells, delimiter, cause):
    with pytest.raises(BadCell, match=cause) as refusal:
        read(cells, delimiter)
    assert refusal.value.position == 1
