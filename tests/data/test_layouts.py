"""Each agency's layout, with made-up numbers, saved again in the ways that users save files."""

import csv
import io
import re
from datetime import date
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from macrobeliefs.data.readers.reader import read_series

SAMPLES = Path(__file__).with_name("samples")
VALUES = [987.25, 1004.5, 1021.75, -3.125, 1050.5, 1066.0, 1071.375, 1090.5]
LAYOUTS = {
    "fred_old": ("OUTPUT", "2007Q1"),
    "fred_new": ("OUTPUT", "2007-09"),
    "fred_workbook": ("OUTPUT", "2007Q1"),
    "alfred": ("OUTPUT", "2007Q1"),
    "fred_md": ("OUTPUT", "2007-09"),
    "macrobond": ("Ruritania, GDP, Constant Prices, SA, €", "2007Q1"),
    "macrobond_metadata": ("runaac0001", "2007Q1"),
    "ons_series": ("ZZ9Z", "2007-09"),
    "ons_dataset": ("ZZ9Z", "2007Q1"),
    "rba": ("ZOUTPUT", "2007Q1"),
    "abs": ("A0000002Y", "2007Q1"),
    "bis_wide": ("M:XA:628", "2007-09"),
    "bis_long": ("M:XA:628", "2007-09"),
    "imf_long": ("M.XA.PCPI_IX", "2007-09"),
    "plain": ("output", "2007Q1"),
}
DECIMAL = re.compile(r"-?\d+\.\d+")


def text(rows, delimiter=",", **options):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, **{"lineterminator": "\n", **options}).writerows(rows)
    return stream.getvalue()


def each_cell(rows, change):
    return [[change(cell) for cell in row] for row in rows]


def numbers(rows, thousands, decimal):
    marks = str.maketrans({",": thousands, ".": decimal})
    return each_cell(
        rows, lambda c: f"{float(c):,}".translate(marks) if DECIMAL.fullmatch(c) else c
    )


def workbook(rows, typed=True, margin=0):
    def native(cell):
        if typed and re.fullmatch(r"\d{4}-\d\d-\d\d", cell):
            return date.fromisoformat(cell)
        return float(cell) if typed and re.fullmatch(r"-?\d+(\.\d+)?", cell) else cell or None

    book = openpyxl.Workbook()
    book.active.append(["Notes on the data"])
    sheet = book.create_sheet("Data")
    for row in [[]] * margin + each_cell(rows, native):
        sheet.append([None] * margin + row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def missing_as(mark):
    def save(rows):
        has_values = [any(map(DECIMAL.fullmatch, row)) for row in rows]
        body = has_values.index(True)
        return text(rows[:body] + [row[:1] + [c or mark for c in row[1:]] for row in rows[body:]])

    return save


WAYS = {
    "as_it_is": text,
    "utf8_mark": lambda rows: text(rows).encode("utf-8-sig"),
    "utf16_tabs": lambda rows: text(rows, "\t", lineterminator="\r\n").encode("utf-16"),
    "utf16_unmarked": lambda rows: text(rows).encode("utf-16-be"),
    "windows_1252": lambda rows: text(rows, lineterminator="\r\n").encode("cp1252"),
    "old_mac": lambda rows: text(rows, lineterminator="\r"),
    "semicolons": lambda rows: text(rows, ";"),
    "declared_delimiter": lambda rows: "sep=;\n" + text(rows, ";"),
    "all_quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL),
    "decimal_comma": lambda rows: text(numbers(rows, "", ","), ";"),
    "decimal_comma_quoted": lambda rows: text(numbers(rows, "", ",")),
    "german": lambda rows: text(numbers(rows, ".", ","), ";"),
    "french": lambda rows: text(numbers(rows, "\u202f", ","), "\t"),
    "swiss": lambda rows: text(numbers(rows, "'", "."), ";"),
    "thousands": lambda rows: text(numbers(rows, ",", ".")),
    "titles": lambda rows: "Data for chapter 3, revised\n2024-03-01\n\n" + text(rows),
    "footnotes": lambda rows: text(rows) + "\nSource: made up, 2024\n* provisional\n\n2024-03-01\n",
    "empty_rows": lambda rows: text(row for each in rows for row in (each, [""] * len(each))),
    "empty_columns": lambda rows: text(["", *row, ""] for row in rows),
    "spaces": lambda rows: text(each_cell(rows, lambda cell: f" {cell}\xa0 ")),
    "lower_case": lambda rows: text(rows).lower(),
    "upper_case": lambda rows: text(rows).upper(),
    "xlsx": workbook,
    "xlsx_margins": lambda rows: workbook(rows, margin=2),
    "xlsx_text_cells": lambda rows: workbook(rows, typed=False),
    **{f"missing_{mark}": missing_as(mark) for mark in [".", "..", "NA", "NaN", "#N/A"]},
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_reads_the_same_however_it_was_saved(layout, way, write):
    name, first = LAYOUTS[layout]
    rows = list(csv.reader((SAMPLES / f"{layout}.csv").read_text("utf-8").splitlines()))
    series = read_series(write(WAYS[way](rows)), name)
    assert series.tolist() == VALUES
    assert series.index.equals(pd.period_range(pd.Period(first), periods=8))


@pytest.mark.parametrize(
    ("layout", "name"),
    [
        ("alfred", "OUTPUT_20090130"),
        ("macrobond_metadata", "ruritania,  gdp"),
        ("ons_dataset", "Made-up output: £m"),
        ("rba", "Output – non-farm"),
        ("bis_wide", "M.XA.628"),
        ("bis_wide", "M:Ruritania:628"),
        ("bis_long", "XA:628"),
        ("imf_long", "XA"),
        ("imf_long", "IMF/IFS/M.XA.PCPI_IX"),
    ],
)
def test_a_series_answers_to_its_other_names(layout, name):
    assert read_series(SAMPLES / f"{layout}.csv", name).tolist() == VALUES


def test_the_publishers_own_lower_frequency_is_preferred_to_an_average():
    assert read_series(SAMPLES / "ons_dataset.csv", "ZZ9Z", "A").tolist() == [3010.4, 4278.4]
    assert read_series(SAMPLES / "ons_dataset.csv", "ZZ1A").index[0] == pd.Period("2006")


def test_values_as_large_as_serial_dates_are_not_taken_for_dates(write):
    rows = list(csv.reader((SAMPLES / "abs.csv").read_text("utf-8").splitlines()))
    for step, row in enumerate(rows[8:]):
        row[1] = str(39142 + 91 * step)
    path = write(text(rows))
    assert read_series(path, "A0000001X").iloc[0] == 39142
    assert read_series(path, "A0000002Y").tolist() == VALUES
