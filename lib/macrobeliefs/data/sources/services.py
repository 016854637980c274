"""Where each agency serves its data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import quote

PUBLISHERS = {
    "fred": "FRED",
    "alfred": "ALFRED",
    "ons": "ONS",
    "rba": "RBA",
    "bis": "BIS",
    "dbnomics": "DBnomics",
    "spf": "Philadelphia Fed",
}
_HOSTS = {
    "fred": "https://fred.stlouisfed.org",
    "alfred": "https://alfred.stlouisfed.org",
    "ons": "https://www.ons.gov.uk",
    "rba": "https://www.rba.gov.au",
    "bis": "https://stats.bis.org",
    "dbnomics": "https://api.db.nomics.world",
    "spf": "https://www.philadelphiafed.org",
}
_PATHS = {
    "fred": "/graph/fredgraph.csv?id={code}",
    "alfred": "/graph/alfredgraph.csv?id={code}&vintage_date={vintage}",
    "ons": "/generator?format=csv&uri=/{dataset}",
    "rba": "/statistics/tables/csv/{dataset}-data.csv",
    "bis": "/api/v2/data/dataflow/BIS/{dataset}/1.0/{code}?format=csv",
    "dbnomics": "/v22/series/{dataset}/{code}?observations=1",
    "spf": "/-/media/frbp/assets/surveys-and-data/survey-of-professional-forecasters"
    "/historical-data/{dataset}.xlsx",
}


class DownloadError(Exception):
    """Why a download failed, as a clause."""


@dataclass(frozen=True)
class Request:
    """One series from one service. Only ALFRED takes a vintage."""

    service: str
    code: str
    dataset: str = ""
    vintage: str = ""


@dataclass(frozen=True)
class Services:
    """The services' hosts, and our patience with them in seconds."""

    hosts: Mapping[str, str] = field(default_factory=lambda: _HOSTS)
    timeout: float = 15.0
    attempts: int = 3
    pause: float = 1.0  # doubled after each failed attempt
    longest_wait: float = 120.0  # a service that asks for more is left alone until then
    spacing: Mapping[str, float] = field(default_factory=lambda: {"ons": 2.0})  # between requests

    def address(self, request: Request) -> str:
        dataset = request.dataset.strip("/")
        return self.hosts[request.service] + _PATHS[request.service].format(
            code=quote(request.code.replace(":", "."), safe=""),
            dataset=dataset.lower() if request.service in ("ons", "rba") else dataset,
            vintage=request.vintage,
        )
