"""Search a folder of downloads by series code, remembering what each file gave."""

import hashlib
import os
from collections.abc import Collection
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np

from macrobeliefs.data.periods import FREQUENCY_NAMES, frequency_of
from macrobeliefs.data.readers.cells import fold
from macrobeliefs.data.readers.columns import Column, check_split, dated
from macrobeliefs.data.readers.names import matching
from macrobeliefs.data.readers.reader import all_columns, pick_series
from macrobeliefs.data.readers.sheets import load_sheets
from macrobeliefs.data.records import Found
from macrobeliefs.errors import InputError
from macrobeliefs.storage.files import read_json, write_json

SUFFIXES = {".csv", ".tsv", ".txt", ".json", ".dta", ".xls", ".xlsx", ".xlsm", ".xlsb", ".ods"}
MAX_FILES = 5000


class Folder:
    """The data files in a folder and its subfolders, but for those in `excluded`."""

    def __init__(self, root: Path, index_folder: Path, excluded: Collection[Path] = ()) -> None:
        self.root = root
        self._excluded = {path.resolve() for path in excluded}
        key = hashlib.sha256(os.fsencode(root.resolve())).hexdigest()[:16]
        self._index_file = index_folder / f"{key}.json"
        self._columns: dict[Path, list[Column]] = {}
        self._changed = False

    def find(self, code: str) -> Found | None:
        """The series with this code. If several files have it, they must agree."""
        try:
            found = [hit for file in self._index if (hit := self._look_in(file, code))]
        finally:
            self._save()
        longest = max(found, key=lambda hit: len(hit.values), default=None)
        for other in found:
            if longest and (difference := _difference(longest, other)):
                raise InputError(
                    f"'{code}' is in both {longest.file} and {other.file}, {difference}. "
                    "Remove one, or choose one with 'file:' in the series' declaration."
                )
        return longest

    def unreadable(self) -> list[str]:
        """Why each file that the searches passed over could not be read."""
        return [entry["unreadable"] for entry in self._index.values() if "unreadable" in entry]

    def _look_in(self, relative: str, code: str) -> Found | None:
        path, entry = self.root / relative, self._index[relative]
        if code not in entry["series"] and "unreadable" not in entry:
            self._changed = True
            try:
                if path not in self._columns:
                    self._columns[path] = all_columns(load_sheets(path))
            except InputError as refusal:
                entry["unreadable"] = str(refusal)
            else:
                entry["series"][code] = _extract(self._columns[path], code, path)
        stored = entry["series"].get(code)
        if stored is None and fold(path.stem) == fold(code):
            # A file named after the series was meant to hold it: say why it does not.
            pick_series(all_columns(load_sheets(path)), code, path)
        return stored and Found.from_json(stored, code, path)

    @cached_property
    def _index(self) -> dict[str, dict[str, Any]]:
        """An entry for each file, kept from earlier runs if neither file nor reader has changed."""
        stored: dict[str, Any] = {}
        with suppress(InputError, KeyError, TypeError, AttributeError):
            content = read_json(self._index_file)
            stored = dict(content["files"]) if content["reader"] == _reader_version() else {}
        index = {}
        for path in self._files():
            status, relative = path.stat(), path.relative_to(self.root).as_posix()
            stamp = [status.st_size, status.st_mtime_ns, status.st_ctime_ns]
            entry = stored.get(relative, {})
            index[relative] = (
                entry if entry.get("stamp") == stamp else {"stamp": stamp, "series": {}}
            )
        return index

    def _files(self) -> list[Path]:
        files: list[Path] = []
        seen = set(self._excluded)
        for parent, folders, names in os.walk(self.root, followlinks=True):
            seen.add(Path(parent).resolve())
            folders[:] = sorted(
                name
                for name in folders
                if not name.startswith((".", "__")) and Path(parent, name).resolve() not in seen
            )
            paths = (Path(parent, name) for name in sorted(names) if name[0] not in ".~")
            files += [path for path in paths if path.suffix.lower() in SUFFIXES and path.is_file()]
            if len(files) > MAX_FILES:
                cause = f"holds over {MAX_FILES} data files. Name a folder with just the data."
                raise InputError(cause, self.root)
        return files

    def _save(self) -> None:
        if self._changed:
            self._changed = False
            with suppress(InputError):  # without its index, the next search is only slower
                write_json(self._index_file, {"reader": _reader_version(), "files": self._index})


def _extract(columns: list[Column], code: str, path: Path) -> dict[str, Any] | None:
    found = matching(dated(columns), code)
    if not found:
        return None
    if len({tuple(column.keys) for column in found}) > 1:
        check_split(found)
        return None  # "GDP" in a table of many countries is not the series GDP
    return Found(pick_series(found, code, path), code, path, found[0].vintage).to_json()


def _difference(longest: Found, other: Found) -> str | None:
    """How another copy departs from the longest. A shorter stretch of the same values does not."""
    ours, theirs = longest.values, other.values
    frequencies = [FREQUENCY_NAMES[frequency_of(each.index)] for each in (ours, theirs)]
    if frequencies[0] != frequencies[1]:
        return " in one and ".join(frequencies) + " in the other"
    ours = ours.reindex(theirs.index)
    differing = theirs.index[~np.isclose(ours, theirs, rtol=1e-12, atol=0)]
    if differing.empty:
        return None
    period = differing[0]
    first = "none" if np.isnan(ours[period]) else ours[period]
    return f"with different values ({period}: {first} and {theirs[period]})"


@cache
def _reader_version() -> str:
    sources = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
