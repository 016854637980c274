"""Agencies' own files, against pandas told exactly where to look."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from macrobeliefs.data.formulas import build_observables
from macrobeliefs.data.readers.reader import read_series, read_table
from macrobeliefs.data.sources.store import DataStore
from macrobeliefs.errors import InputError

ROOT = Path(__file__).parents[2]
SNAPSHOT, SHARED = ROOT / "data" / "us_snapshot", ROOT.parent / "shared"


def shared(relative):
    if not (SHARED / relative).exists():
        pytest.skip(f"../shared/{relative} is absent")
    return SHARED / relative


def workbook(path, **options):
    return pd.read_excel(path, engine="calamine", index_col=0, **options)


def fred(path):
    return pd.read_csv(path, index_col=0)


def ons_quarters(path):
    table = pd.read_csv(path, header=1, index_col=0, dtype=str).filter(regex=r"^\d+ Q", axis=0)
    return table.rename(index=lambda label: label.replace(" ", ""))


def ons_months(path):
    return workbook(path, header=1).filter(regex=r"^\d+ [A-Z]{3}", axis=0)


def abs_table(path):
    return workbook(path, sheet_name="Data1", header=9)


def rba_csv(path):
    table = pd.read_csv(path, header=10, index_col=0, encoding="cp1252").dropna(how="all")
    return table.set_axis(pd.to_datetime(table.index, format="%d/%m/%Y"))


def bis(path):
    return pd.read_csv(path, index_col="Time Period").filter(regex=r"^\d+-\d+$").T


def imf(path):
    return pd.read_csv(path).pivot(index="year_month", columns="country", values="PCPI_IX")


FILES = [
    ("uk/qna.csv", ons_quarters, "Q", "IHXW IKBH IKBK IKBI IKBL"),
    ("uk/d7bt.xls", ons_months, "M", "D7BT"),
    ("uk/IR3TIB01GBM156N.csv", fred, "M", "IR3TIB01GBM156N"),
    ("uk/EXUSUK.csv", fred, "M", "EXUSUK"),
    ("australia/5206024_selected_analytical_series.xls", abs_table, "Q", "A2302589X"),
    ("australia/5206002_expenditure_volume_measures.xls", abs_table, "Q", "A2304081W"),
    ("australia/g1-data.csv", rba_csv, "Q", "GCPIOCPMTMQP"),
    ("australia/f01hist.xls", lambda path: workbook(path, header=10), "M", "FIRMMCRI"),
    ("australia/MARTINDATA_XLSX.xlsx", workbook, "Q", "RTWI"),
    (
        "latin_america/WS_LONG_CPI_csv_col.csv",
        bis,
        "M",
        "M:AR:628 M:BR:628 M:CL:628 M:PE:628 M:CL:771",
    ),
    ("latin_america/imf_cpi.csv", imf, "M", "BO"),
]


def assert_same(series, expected, frequency):
    expected = expected.dropna().astype(float)
    assert list(series.index) == [pd.Period(label, frequency) for label in expected.index]
    np.testing.assert_allclose(series, expected, rtol=1e-12)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return DataStore(SNAPSHOT, tmp_path_factory.mktemp("downloads"), shared("data"), None)


@pytest.mark.parametrize(
    ("file", "by_hand", "frequency", "codes"), FILES, ids=[f[0] for f in FILES]
)
def test_each_series_is_found_in_its_file_and_read(
    file, by_hand, frequency, codes, store, monkeypatch
):
    monkeypatch.setenv("MACROBELIEFS_OFFLINE", "1")
    path = shared(f"data/{file}")
    table = by_hand(path)
    for code in codes.split():
        record = store.get(code)
        assert record.provenance.file == str(path)
        assert_same(record.values, table[code], frequency)


def test_the_snapshot_and_the_vintages_are_read():
    paths = [*SNAPSHOT.glob("*.csv"), *SHARED.glob("vintages/*/*.csv")]
    assert len(paths) >= 15
    for path in paths:
        expected = fred(path)[path.stem]
        frequency = "M" if expected.index[:3].str[5:7].astype(int).diff()[1] == 1 else "Q"
        assert_same(read_series(path, path.stem), expected, frequency)


def test_other_vintages_are_used_and_a_surveys_namesake_is_refused(tmp_path, caplog):
    for path in [*shared("vintages").glob("20*/*.csv"), shared("data/uk/EXUSUK.csv")]:
        found = DataStore(SNAPSHOT, tmp_path, path.parent).get(path.stem)
        assert found.provenance.file == str(path)
    assert not caplog.text
    folder = tmp_path / "mine"
    folder.mkdir()
    (folder / "medianLevel.xlsx").write_bytes(shared("surveys/medianLevel.xlsx").read_bytes())
    with pytest.raises(InputError, match=r"medianLevel\.xlsx: its 'PCEC' is not.*PCEC\.csv"):
        DataStore(SNAPSHOT, tmp_path, folder).get("PCEC")


def test_the_snapshot_gives_the_reference_observables():
    formulas = {
        "gap_obs": "100 * log(GDPC1 / GDPPOT)",
        "pi_obs": "100 * diff(log(GDP / GDPC1))",
        "r_obs": "last(FEDFUNDS) / 4",
    }
    expected = read_table(shared("reference/nkpc_data.csv"), list(formulas))
    series = {
        c: read_series(SNAPSHOT / f"{c}.csv", c) for c in ("GDP", "GDPC1", "GDPPOT", "FEDFUNDS")
    }
    built = build_observables(formulas, series, pd.Period("1966Q1"), pd.Period("2016Q4"))
    # The reference widened each float32 to a double; the snapshot keeps its shortest decimal.
    pd.testing.assert_frame_equal(built, expected, rtol=0, atol=2e-5)
