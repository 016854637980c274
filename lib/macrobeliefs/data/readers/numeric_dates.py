"""Dates written as plain numbers: 2008, 2008.75, 2008.4, 20084, 200812, 20081231 or 39813."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

from macrobeliefs.data.periods import YEARS, readings

_SPREADSHEET_EPOCH = date(1899, 12, 30)
_SERIALS = range(61, 110_000)  # March 1900 to 2201
_NUMBER = re.compile(r"[0-9]{1,8}(?:[.,][0-9]+)?")
_DIGIT_FORMS = [
    (re.compile(r"(\d{4})\.([1-4])"), r"\1Q\2"),
    (re.compile(r"(\d{4})\.?(0[1-9]|1[0-2])"), r"\1-\2"),
    (re.compile(r"(0?[1-9]|1[0-2])\.(\d{4})"), r"\2M\1"),
    (re.compile(r"(\d{4})(\d\d)(\d\d)"), r"\1-\2-\3"),
]


def is_numeric_label(label: str) -> bool:
    return _NUMBER.fullmatch(label) is not None


def spell_out(labels: Sequence[str]) -> list[str] | None:
    """Rewrite numbers as period labels, by the one convention that fits them all, if any does."""
    texts = [re.sub(r"\.0+$", "", label.replace(",", ".")) for label in labels]
    numbers = [float(text) for text in texts]
    if all(number.is_integer() and int(number) in YEARS for number in numbers):
        return texts
    for form, template in _DIGIT_FORMS:
        if all(form.fullmatch(text) for text in texts):
            spelt = [form.sub(template, text) for text in texts]
            return spelt if all(map(readings, spelt)) else None
    if all(int(number) in YEARS for number in numbers):
        return _fractions_of_years(numbers)
    if len(texts) > 2 and all(re.fullmatch(r"(19|20)\d\d[1-4]", text) for text in texts):
        return [f"{text[:4]}Q{text[4]}" for text in texts]
    # Small whole numbers count observations; they are not days early in the 1900s.
    if max(numbers) >= 10_000 and all(int(number) in _SERIALS for number in numbers):
        return [str(_SPREADSHEET_EPOCH + timedelta(days=int(number))) for number in numbers]
    return None


def _fractions_of_years(numbers: Sequence[float]) -> list[str] | None:
    """2008.0 is the first quarter or month of 2008, as MATLAB and R users write it."""
    for letter, per_year, tolerance in [("Q", 4, 1e-6), ("M", 12, 0.05)]:
        counts = [number * per_year for number in numbers]
        if all(abs(count - round(count)) < tolerance for count in counts):
            pairs = (divmod(round(count), per_year) for count in counts)
            return [f"{year}{letter}{part + 1}" for year, part in pairs]
    return None
