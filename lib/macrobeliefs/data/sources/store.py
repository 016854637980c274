"""Get a series from the user's folder, the shipped snapshot or a download, in that order."""

import logging
from datetime import date
from functools import cache
from pathlib import Path

from macrobeliefs.data.readers.cells import fold
from macrobeliefs.data.readers.names import matching, suggestion
from macrobeliefs.data.readers.reader import all_columns, pick_series, read_series
from macrobeliefs.data.readers.sheets import load_sheets
from macrobeliefs.data.records import Found, Provenance, Record
from macrobeliefs.data.sources.downloads import Downloads
from macrobeliefs.data.sources.folder import Folder
from macrobeliefs.data.sources.likeness import plain_difference
from macrobeliefs.data.sources.services import PUBLISHERS, DownloadError, Request, Services
from macrobeliefs.data.spec import SeriesSpec
from macrobeliefs.errors import InputError
from macrobeliefs.storage.files import read_json

__all__ = ["DataStore", "MissingSeries", "Provenance", "Record", "SeriesSpec"]

_USER_FILE = "user's file"

logger = logging.getLogger(__name__)


class MissingSeries(InputError):
    """A series that cannot be had now: why, where to get it, and where to put it."""

    def __init__(self, series: str, reason: str, where_to_get: str, where_to_put: str) -> None:
        super().__init__(
            f"{series} is missing: {reason}. Get it from {where_to_get} and put it {where_to_put}."
        )
        self.args = (series, reason, where_to_get, where_to_put)  # so that it can be pickled
        self.series, self.reason = series, reason
        self.where_to_get, self.where_to_put = where_to_get, where_to_put


class DataStore:
    """The data of one run. `vintage` is None, "latest" or a date as YYYY-MM-DD.

    Without `download`, only the copies already kept in `downloads` are used.
    """

    def __init__(
        self,
        snapshot: Path,
        downloads: Path,
        user_folder: Path | None = None,
        vintage: str | None = None,
        services: Services | None = None,
        download: bool = True,
    ) -> None:
        self.snapshot, self.vintage = Path(snapshot), _checked_vintage(vintage)
        self._downloads = Downloads(Path(downloads), services or Services(), download)
        self._folder = None
        if user_folder is not None:
            root = Path(user_folder).expanduser()
            if not root.is_dir():
                raise InputError("is not a folder. Check data_dir or MACROBELIEFS_DATA.", root)
            ours = [self.snapshot, *(Path(downloads, name) for name in ["index", *PUBLISHERS])]
            self._folder = Folder(root, Path(downloads, "index"), excluded=ours)
        self._columns = cache(lambda path: all_columns(load_sheets(path)))
        self._records: dict[tuple[str, SeriesSpec], Record] = {}

    def get(self, name: str, spec: SeriesSpec | None = None) -> Record:
        """The series that formulas call `name`. Raises MissingSeries if no source has it."""
        key = name, spec or SeriesSpec()
        if key not in self._records:
            self._records[key] = self._locate(*key)
        return self._records[key]

    def address(self, name: str, spec: SeriesSpec) -> str | None:
        """Where the series is published, if anywhere."""
        if spec.source == "user":
            return None
        return self._downloads.services.address(self._request(spec.code or name, spec))

    def _locate(self, name: str, spec: SeriesSpec) -> Record:
        code = spec.code or name
        codes = [code, *spec.aliases]
        if self._dated_vintage:  # an ALFRED file may hold several vintages
            codes.insert(0, f"{code}_{self._dated_vintage.replace('-', '')}")
        if name in spec.aliases:  # a column under the study's own name is meant to replace the code
            codes.insert(0, name)
        if found := self._from_user(name, codes, spec):
            if found.code == code and spec.source != "user" and not spec.file:
                self._check_likeness(found, spec)
            return self._noting_vintage(found.record(name, _USER_FILE))
        if spec.source == "user":
            raise self._missing(name, spec, "it has no public address")
        if spec.source == "fred" and not self.vintage and (found := self._from_snapshot(code)):
            return found.record(name, "FRED snapshot")
        request = self._request(code, spec)
        try:
            found = self._downloads.get(request, refresh=self.vintage == "latest")
        except DownloadError as error:
            raise self._missing(name, spec, str(error)) from error
        return self._noting_vintage(found.record(name, PUBLISHERS[request.service]))

    @property
    def _dated_vintage(self) -> str | None:
        return None if self.vintage == "latest" else self.vintage

    def _from_user(self, name: str, codes: list[str], spec: SeriesSpec) -> Found | None:
        if spec.file is None:
            hits = map(self._folder.find, codes) if self._folder else ()
            return next(filter(None, hits), None)
        path = self._declared_path(spec.file)
        if not path.exists():
            raise self._missing(name, spec, f"there is no file {path}")
        columns = self._columns(path)
        for code in codes:
            if found := matching(columns, code):
                return Found(pick_series(columns, code, path), code, path, found[0].vintage)
        raise InputError(f"has no series '{codes[-1]}'.{suggestion(columns, codes[-1])}", path)

    def _check_likeness(self, found: Found, spec: SeriesSpec) -> None:
        """A column that only shares the code must not stand in for the publisher's series.

        A file named after the series is meant to, and gets only a notice.
        """
        request = self._request(found.code, spec)
        published = self._from_snapshot(found.code) if spec.source == "fred" else None
        published = published or self._downloads.kept(request)
        if not published or not (difference := plain_difference(found.values, published.values)):
            return
        cause = (
            f"its '{found.code}' is not the series of that name from {PUBLISHERS[spec.source]}, "
            f"which is in {published.file}. {difference}"
        )
        if fold(found.file.stem) != fold(found.code):
            remedy = (
                "Move the file out of your data folder. To use it all the same, name it with "
                "'file:' in the series' declaration."
            )
            raise InputError(f"{cause} {remedy}", found.file)
        logger.warning("%s: %s It is used, since the file bears its name.", found.file, cause)

    def _declared_path(self, file: Path) -> Path:
        return (self._folder.root if self._folder else Path()) / file.expanduser()

    def _from_snapshot(self, code: str) -> Found | None:
        path, about = self.snapshot / f"{code.upper()}.csv", self.snapshot / "snapshot.json"
        if not path.is_file():
            return None
        vintage = read_json(about).get("vintage") if about.exists() else None
        return Found(read_series(path, code), code, path, vintage)

    def _request(self, code: str, spec: SeriesSpec) -> Request:
        if spec.source != "fred":
            return Request(spec.source, code, spec.dataset or "")
        if self._dated_vintage:
            return Request("alfred", code.upper(), vintage=self._dated_vintage)
        return Request("fred", code.upper())

    def _noting_vintage(self, record: Record) -> Record:
        origin = record.provenance
        if self._dated_vintage not in (None, origin.vintage):
            notice = "%s is not the vintage of %s: it comes from %s (vintage %s)."
            logger.warning(notice, origin.name, self.vintage, origin.file, origin.vintage)
        return record

    def _missing(self, name: str, spec: SeriesSpec, reason: str) -> MissingSeries:
        headings = " or ".join(f"'{each}'" for each in [spec.code or name, *spec.aliases])
        origin = (
            self.address(name, spec) or f"your own source, as a dated column headed {headings},"
        )
        if spec.file:
            destination = f"in {self._declared_path(spec.file)}"
        elif self._folder:
            destination = f"anywhere in {self._folder.root}"
            if unreadable := self._folder.unreadable():
                reason += f" ({len(unreadable)} of your files could not be read: {unreadable[0]})"
        else:
            destination = "in a folder that you name in data_dir or MACROBELIEFS_DATA"
        return MissingSeries(name, reason, origin, destination)


def _checked_vintage(vintage: str | date | None) -> str | None:
    text = str(vintage or "").strip().lower()
    if text in ("", "latest"):
        return text or None
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise InputError(f"the vintage '{vintage}' is neither YYYY-MM-DD nor 'latest'.") from None
    if day > date.today():
        raise InputError(f"the vintage {day} is in the future. Ask for 'latest'.")
    return str(day)
