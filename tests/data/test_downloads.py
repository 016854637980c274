"""Every download, against a loopback server that replays each agency's layout."""

import json
import re
import socket
import threading
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from time import time

import pandas as pd
import pytest
import requests as http

from macrobeliefs.data.sources import network, services
from macrobeliefs.data.sources.services import PUBLISHERS, Services
from macrobeliefs.data.sources.store import DataStore, MissingSeries, SeriesSpec
from macrobeliefs.version import __version__
from macrobeliefs.workflow.project import copy_project

SAMPLES = Path(__file__).with_name("samples")
VALUES = [987.25, 1004.5, 1021.75, -3.125, 1050.5, 1066.0, 1071.375, 1090.5]
DOCUMENT = {
    "series_code": "M.XA.PCPI_IX",
    "period": [f"2008-{month:02}" for month in range(1, 10)],
    "value": ["NA", *VALUES],
}
SERVICES = {
    "fred": ({"code": "OUTPUT"}, "fred_old", "/graph/fredgraph.csv?id=OUTPUT"),
    "alfred": (
        {"code": "OUTPUT"},
        "alfred",
        "/graph/alfredgraph.csv?id=OUTPUT&vintage_date=2009-01-30",
    ),
    "ons": (
        {"source": "ons", "code": "ZZ9Z", "dataset": "economy/timeseries/zz9z/mm00"},
        "ons_series",
        "/generator?format=csv&uri=/economy/timeseries/zz9z/mm00",
    ),
    "rba": (
        {"source": "rba", "code": "ZOUTPUT", "dataset": "Z1"},
        "rba",
        "/statistics/tables/csv/z1-data.csv",
    ),
    "bis": (
        {"source": "bis", "code": "M:XA:628", "dataset": "WS_LONG_CPI"},
        "bis_long",
        "/api/v2/data/dataflow/BIS/WS_LONG_CPI/1.0/M.XA.628?format=csv",
    ),
    "dbnomics": (
        {"source": "dbnomics", "code": "M.XA.PCPI_IX", "dataset": "IMF/IFS"},
        None,
        "/v22/series/IMF/IFS/M.XA.PCPI_IX?observations=1",
    ),
}
FAULTS = {  # the cause reported, and the number of requests made
    "403": ("403.*data --fetch' on another machine", 1),
    "404": ("404", 1),
    "429": ("429", 2),
    "500": ("500", 2),
    "silence": ("timed out", 2),
    "web page": ("web page", 1),
    "cut off": ("cut off", 2),
    "cut off, length unstated": ("cut off", 2),
    "empty": ("cut off", 2),
}


def good_body(service):
    if sample := SERVICES[service][1]:
        return (SAMPLES / f"{sample}.csv").read_bytes()
    return json.dumps({"series": {"docs": [DOCUMENT]}}).encode()


class Replay(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.paths.append(self.path)
        self.server.agent = self.headers["User-Agent"]
        fault = self.server.faults.pop(0) if self.server.faults else "none"
        if fault == "silence":
            self.rfile.read()  # until the client gives up
            return
        body = {"web page": b"\n<!DOCTYPE html><p>Sorry</p>\n", "empty": b""}.get(
            fault, self.server.body
        )
        self.send_response(int(fault) if fault.isdigit() else 200)
        if fault == "429" and self.server.retry_after:
            self.send_header("Retry-After", self.server.retry_after)
        if "unstated" not in fault:
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: body.rindex(b"1090.5") + 2] if "cut off" in fault else body)

    def log_message(self, *_):
        """Keep the test's output clean."""


@pytest.fixture
def server(monkeypatch):
    """A loopback server. Downloads are allowed, but can resolve no other address."""
    resolve = socket.getaddrinfo

    def loopback_only(host, *arguments, **options):
        assert host == "127.0.0.1"
        return resolve(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setenv("MACROBELIEFS_OFFLINE", "0")
    with ThreadingHTTPServer(("127.0.0.1", 0), Replay) as server:
        server.paths, server.faults, server.pauses = [], [], []
        server.retry_after = "45"
        monkeypatch.setattr(network, "sleep", server.pauses.append)
        monkeypatch.setattr(network, "time", lambda: 1e9 + sum(server.pauses))
        threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def store(server, tmp_path):
    def new_store(service, vintage=None, attempts=2, body=None):
        server.body = body or good_body(service)
        hosts = dict.fromkeys(PUBLISHERS, f"http://127.0.0.1:{server.server_port}")
        services = Services(hosts, 0.2 if "silence" in server.faults else 30, attempts)
        vintage = "2009-01-30" if service == "alfred" else vintage
        return DataStore(tmp_path / "no snapshot", tmp_path, None, vintage, services)

    return new_store


def get(store, service, **options):
    return store(service, **options).get("x", SeriesSpec(**SERVICES[service][0]))


def age(record):
    """Make a kept copy look as if it had been downloaded long ago."""
    path = Path(record.provenance.file)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"fetched": "2020-01-01"}))
    return path


@pytest.mark.parametrize("service", SERVICES)
def test_a_download_is_read_and_kept(service, store, server, monkeypatch):
    record = get(store, service)
    assert record.values.tolist() == VALUES
    assert record.provenance.source == PUBLISHERS[service]
    monkeypatch.setenv("MACROBELIEFS_OFFLINE", "1")
    assert get(store, service).provenance == record.provenance
    assert server.paths == [SERVICES[service][2]]


def test_a_workbook_of_the_survey_of_professional_forecasters(store, server, tmp_path):
    sheet = pd.DataFrame({"YEAR": 2001, "QUARTER": [1, 2, 3], "dpgdp3": ["#N/A", 2.5, 2.25]})
    sheet.to_excel(file := tmp_path / "published.xlsx", sheet_name="PGDP", index=False)
    spec = SeriesSpec(source="spf", dataset="medianGrowth")
    values = store("spf", body=file.read_bytes()).get("dpgdp3", spec).values
    assert values.rename(str).to_dict() == {"2001Q2": 2.5, "2001Q3": 2.25}
    assert server.paths[0].endswith("forecasters/historical-data/medianGrowth.xlsx")


@pytest.mark.parametrize("service", SERVICES)
def test_what_the_address_gives_a_browser_is_found_in_the_users_folder(
    service, write, tmp_path, monkeypatch
):
    monkeypatch.setenv("MACROBELIEFS_OFFLINE", "1")
    write(good_body(service), "saved.json" if service == "dbnomics" else "saved.csv")
    store = DataStore(tmp_path / "no snapshot", tmp_path, tmp_path, None)
    assert store.get("x", SeriesSpec(**SERVICES[service][0])).values.tolist() == VALUES


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("service", SERVICES)
def test_a_failed_download_is_explained_and_leaves_nothing(service, fault, store, server, tmp_path):
    cause, requests = FAULTS[fault]
    server.faults = [fault] * 5
    with pytest.raises(MissingSeries, match=cause):
        get(store, service)
    assert fault == "silence" or len(server.paths) == requests
    assert list(tmp_path.rglob("[!.]*.json")) == []


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("service", sorted(SERVICES.keys() - {"alfred"}))
def test_a_failed_refresh_keeps_the_good_copy(service, fault, store, server, caplog):
    path = age(get(store, service))
    before, server.faults = path.read_bytes(), [fault]
    assert get(store, service, vintage="latest", attempts=1).values.tolist() == VALUES
    assert path.read_bytes() == before
    assert "could not be refreshed" in caplog.text


def test_latest_refreshes_once_a_day_and_never_to_a_shorter_series(store, server):
    age(get(store, "fred"))
    longer = good_body("fred") + b"2009-01-01,7\n"
    assert len(get(store, "fred", body=longer).values) == 8
    assert len(get(store, "fred", vintage="latest", body=longer).values) == 9
    age(get(store, "fred", vintage="latest"))
    assert len(server.paths) == 2
    assert len(get(store, "fred", vintage="latest").values) == 9


def test_retries_back_off_and_heed_the_server(store, server):
    server.faults = ["500", "cut off", "429"]
    assert get(store, "fred", attempts=4).values.tolist() == VALUES
    assert server.pauses == [1, 2, 45]


@pytest.mark.parametrize(("header", "pause"), [("date", 90), ("", 10), ("soon", 10)])
def test_retry_after_may_be_a_date_or_absent(header, pause, store, server):
    server.faults = ["429"]
    server.retry_after = formatdate(time() + 90, usegmt=True) if header == "date" else header
    get(store, "ons")
    assert server.pauses == [pytest.approx(pause, rel=0.5)]


def test_a_long_wait_is_heeded_by_later_runs_too(store, server):
    server.faults, server.retry_after = ["429"], "3600"
    for _ in range(2):
        with pytest.raises(MissingSeries, match="no more requests until"):
            get(store, "ons")
    assert (len(server.paths), server.pauses) == (1, [])
    server.pauses.append(3590)
    assert get(store, "ons").values.tolist() == VALUES
    assert server.pauses == [3590, 10]


def test_requests_to_the_ons_are_paced(store, server):
    one = store("ons")
    for dataset in "abc":
        one.get("ZZ9Z", SeriesSpec(source="ons", dataset=dataset))
    assert server.pauses == [2, 2]


@pytest.mark.parametrize("service", SERVICES)
def test_each_service_gets_the_user_agent_that_it_answers(service, store, server):
    get(store, service)
    named = f"macrobeliefs/{__version__}"
    assert server.agent == (http.utils.default_user_agent() if "fred" in service else named)


def test_the_data_command_downloads_only_when_told(server, command, tmp_path, monkeypatch):
    address = f"http://127.0.0.1:{server.server_port}"
    monkeypatch.setattr(services, "_HOSTS", dict.fromkeys(PUBLISHERS, address))
    copy_project(tmp_path)
    monkeypatch.chdir(tmp_path)
    study = """
        title: Output
        series: {output: {source: rba, dataset: z1, code: ZOUTPUT}}
        observables: {y: output / GDP}
        sample: {start: 2007Q1, end: 2008Q4}
        variants: {described: {method: own}}"""
    Path("config/studies/small.yaml").write_text(study)
    server.body = good_body("rba")
    listed = command("data", "small")
    assert (listed.status, server.paths) == (0, [])
    assert re.search(rf"output +missing +{address}/statistics/tables/csv/z1-data.csv", listed.out)
    assert re.search(r"GDP +1947Q1 to 2022Q3 +FRED snapshot +data.us_snapshot.GDP.csv", listed.out)
    server.faults = ["403"]
    assert command("data", "small", "--fetch").status == 1
    assert command("data", "small", "--fetch").status == 0
    assert re.search(r"output +2007Q1 to 2008Q4 +RBA", command("data", "small").out)
    assert len(server.paths) == 2
    Path("config/studies/small.yaml").write_text(study.replace("2008Q4", "2009Q4"))
    assert re.search(r"2009Q4 is needed.*ZOUTPUT.json.\s+Not ready", command("data", "small").out)
    assert "Did you mean 'small'" in command("data", "smal").err


@pytest.mark.parametrize(("fault", "requests"), [("500", 2), ("403", 1), ("404", 3)])
def test_a_service_that_is_down_is_not_asked_for_each_series(fault, requests, store, server):
    server.faults = [fault] * 9
    one = store("fred")
    for code in "ABC":
        with pytest.raises(MissingSeries, match=fault):
            one.get(code)
    assert len(server.paths) == requests


def test_one_table_is_downloaded_once_for_all_its_series(store, server):
    one = store("rba")
    for code in ("ZRATE", "ZOUTPUT"):
        assert (
            one.get(code, SeriesSpec(source="rba", dataset="z1")).provenance.vintage == "2009-01-29"
        )
    assert len(server.paths) == 1


def test_offline_means_no_request(store, server, monkeypatch):
    monkeypatch.setenv("MACROBELIEFS_OFFLINE", "1")
    with pytest.raises(MissingSeries, match="forbids downloads"):
        get(store, "ons")
    assert server.paths == []


@pytest.mark.parametrize("service", SERVICES)
def test_another_series_or_vintage_is_not_accepted(service, store):
    body = good_body(service)
    for ours, other in [(b"_20090130", b"_20240101"), (b"XA", b"XZ"), (b"ZZ9Z", b"ZZ8Z")]:
        body = body.replace(ours, other)
    with pytest.raises(MissingSeries, match="the reply"):
        get(store, service, body=body if service == "alfred" else body.replace(b"OUTPUT", b"OTHER"))


@pytest.mark.parametrize("service", SERVICES)
def test_a_body_cut_before_it_was_measured_is_not_accepted(service, store):
    body = good_body(service)
    with pytest.raises(MissingSeries, match=r"cut off|never closed"):
        get(store, service, body=body[: body.index(b"1090.5") + 2])
