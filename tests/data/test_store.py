import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from pydantic import ValidationError

from macrobeliefs.data.sources import folder
from macrobeliefs.data.sources.store import DataStore, MissingSeries, SeriesSpec
from macrobeliefs.errors import InputError

SNAPSHOT = Path(__file__).parents[2] / "data" / "us_snapshot"
GDP = "date,GDP\n2008Q1,1.5\n2008Q2,2.5\n"


@pytest.fixture
def store(tmp_path, monkeypatch):
    """Make a new store, as each run does, on the user's folder `mine`."""
    monkeypatch.setenv("MACROBELIEFS_OFFLINE", "1")
    (tmp_path / "mine").mkdir()
    return lambda vintage=None: DataStore(
        SNAPSHOT, tmp_path / "downloads", tmp_path / "mine", vintage
    )


def test_the_users_folder_comes_before_the_snapshot(store, write):
    shipped = store().get("GDP").provenance
    assert (shipped.source, shipped.vintage, shipped.first) == (
        "FRED snapshot",
        "2022-10",
        "1947Q1",
    )
    path = write(GDP, "mine/deep/down/export.CSV")
    own = store().get("GDP", SeriesSpec())
    assert own.values.tolist() == [1.5, 2.5]
    assert (own.provenance.file, own.provenance.last) == (str(path), "2008Q2")


@pytest.mark.parametrize("vintage", ["latest", "2020-01-31"])
def test_a_vintage_is_never_answered_by_the_snapshot(store, vintage, tmp_path):
    with pytest.raises(MissingSeries, match="MACROBELIEFS_OFFLINE") as refusal:
        store(vintage).get("GDP")
    missing = pickle.loads(pickle.dumps(refusal.value))
    assert missing.series == "GDP" and "stlouisfed.org" in missing.where_to_get
    assert str(tmp_path / "mine") in missing.where_to_put


def test_a_vintage_is_picked_from_an_alfred_file(store, write, caplog):
    write("date,GDP_20090101,GDP_20100101\n2008Q1,1,2\n", "mine/alfred.csv")
    record = store("2010-01-01").get("GDP")
    assert (record.values.tolist(), record.provenance.vintage) == ([2], "2010-01-01")
    write("date,FPI\n2008Q1,1\n", "mine/other.csv")
    store("2010-01-01").get("FPI")
    assert "FPI is not the vintage of 2010-01-01" in caplog.text


def test_an_alias_stands_for_the_code(store, write):
    write(GDP.replace("GDP", '"Ruritania, GDP"'), "mine/macrobond.csv")
    record = store().get("output", SeriesSpec(code="GDP", aliases="Ruritania, GDP"))
    assert (record.provenance.name, record.provenance.code) == ("output", "Ruritania, GDP")


def test_the_checksum_follows_the_values_and_not_the_file(store, write):
    checksums = []
    for text in [GDP, "Datum;gdp\n30.06.2008;2,5\n31.03.2008;1,50\n", GDP.replace("2.5", "2.6")]:
        write(text, "mine/a.csv")
        checksums.append(store().get("GDP").provenance.checksum)
    assert checksums[0] == checksums[1] != checksums[2]


def test_two_files_must_agree_unless_one_is_chosen(store, write):
    write(GDP, "mine/a.csv")
    write(GDP + "2008Q3,3.5\n", "mine/b.csv")
    assert len(store().get("GDP").values) == 3
    write(GDP.replace("2.5", "2.6"), "mine/a.csv")
    with pytest.raises(InputError, match=r"b\.csv and .*a\.csv.*2008Q2: 2.5 and 2.6"):
        store().get("GDP")
    assert store().get("GDP", SeriesSpec(file="a.csv")).values.tolist() == [1.5, 2.6]
    with pytest.raises(MissingSeries, match=r"c\.csv"):
        store().get("GDP", SeriesSpec(file="c.csv"))


@pytest.mark.parametrize("code", sorted(path.stem for path in SNAPSHOT.glob("*.csv")))
def test_a_revised_series_is_used_and_a_namesake_is_refused(code, store, write, rng, caplog):
    published = store().get(code).values
    revised = 1000 * published * np.exp(0.002 * rng.standard_normal(len(published)))
    write(revised.to_csv(), "mine/export.csv")
    np.testing.assert_allclose(store().get(code).values, revised)
    other = store().get("FEDFUNDS" if code != "FEDFUNDS" else "UNRATE").values.rename(code)
    path = write(other.to_csv(), "mine/export.csv")
    with pytest.raises(InputError, match=rf"export\.csv: .*not the series.*snapshot.{code}\.csv"):
        store().get(code)
    assert store().get(code, SeriesSpec(file="export.csv")).values.equals(other)
    assert not caplog.text
    path.rename(path.with_stem(code))
    assert store().get(code).values.equals(other)
    assert "not the series of that name" in caplog.text


def test_other_files_do_not_break_a_search(store, write):
    write(b"PK\x03\x04 cut off", "mine/broken.xlsx")
    write("Notes on GDP, 2008\n", "mine/notes.txt")
    write("GDP,b\n1,2\n", "mine/points.csv")
    write("country,series,year,value\nXA,GDP,2008,1\nXB,GDP,2008,2\n", "mine/panel.csv")
    assert store().get("GDP").provenance.source == "FRED snapshot"
    with pytest.raises(MissingSeries, match=r"broken\.xlsx.*headed 'G7'"):
        store().get("G7", SeriesSpec(source="user"))


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("GDP.csv", "<html>Error</html>", "web page"),
        ("a.csv", GDP + "2008Q3,x\n", "line 4"),
        ("a.csv", GDP + "2008Q3,1,234.5\n", "line 4"),
    ],
)
def test_a_bad_copy_of_the_series_is_not_passed_over(store, write, name, text, cause):
    write(text, f"mine/{name}")
    for _ in range(2):
        with pytest.raises(InputError, match=cause):
            store().get("GDP")


def test_a_file_is_parsed_once_and_again_only_when_it_changes(store, write, monkeypatch, tmp_path):
    parsed, load = [], folder.load_sheets
    monkeypatch.setattr(folder, "load_sheets", lambda path: parsed.append(path.name) or load(path))
    write(GDP, "mine/a.csv")
    write("date,X\n2008Q1,1\n", "mine/b.csv")

    def run():
        parsed.clear()
        one = store()
        assert [len(one.get(name).values) for name in ("GDP", "X", "FPI")] == [2, 1, 303]
        return parsed

    assert run() == ["a.csv", "b.csv"]
    assert run() == []
    write("date,X\n2008Q1,20\n", "mine/b.csv")
    assert run() == ["b.csv"]
    (index,) = (tmp_path / "downloads" / "index").iterdir()
    assert json.loads(index.read_text())["format"] == 1
    index.write_text("{ damaged")
    assert run() == ["a.csv", "b.csv"]


def test_bad_settings_are_refused(store, tmp_path):
    for vintage in ["2020", "yesterday", "2999-01-01"]:
        with pytest.raises(InputError, match="vintage"):
            store(vintage)
    with pytest.raises(InputError, match="not a folder"):
        DataStore(SNAPSHOT, tmp_path, tmp_path / "absent", None)
    for fields in [{"source": "rba"}, {"dataset": "g1"}, {"sorce": "ons"}]:
        with pytest.raises(ValidationError):
            SeriesSpec(**fields)
