"""Keep downloaded series, one file each, replacing a copy only by a good one."""

import logging
import os
import re
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from macrobeliefs.data.records import Found
from macrobeliefs.data.sources.services import DownloadError, Request, Services
from macrobeliefs.errors import InputError
from macrobeliefs.storage.files import read_json, write_json

if TYPE_CHECKING:
    from macrobeliefs.data.sources.network import Client

logger = logging.getLogger(__name__)


def offline() -> bool:
    return os.environ.get("MACROBELIEFS_OFFLINE", "").lower() not in ("", "0", "false", "no")


class Downloads:
    def __init__(self, folder: Path, services: Services, enabled: bool = True) -> None:
        self.folder, self.services, self._enabled = folder, services, enabled
        self._clients: dict[str, Client] = {}

    def get(self, request: Request, refresh: bool = False) -> Found:
        """The kept copy, or else a download. With `refresh`, a copy must date from today.

        If refreshing fails, the old copy is returned with a warning. Raises DownloadError.
        """
        kept, fetched = self._load(request)
        if kept and (not (refresh and self._enabled) or fetched == str(date.today())):
            return kept
        try:
            return self._download(request, kept)
        except DownloadError as error:
            if kept is None:
                raise
            notice = "%s could not be refreshed: %s. Using the copy downloaded on %s."
            logger.warning(notice, request.code, error, fetched)
            return kept

    def kept(self, request: Request) -> Found | None:
        return self._load(request)[0]

    def _path(self, request: Request) -> Path:
        name = "_".join(filter(None, [request.dataset, request.code, request.vintage]))
        return self.folder / request.service / (re.sub(r"[^\w.-]+", "_", name) + ".json")

    def _load(self, request: Request) -> tuple[Found | None, str | None]:
        path = self._path(request)
        if not path.exists():
            return None, None
        try:
            stored = read_json(path)
            return Found.from_json(stored, request.code, path), stored["fetched"]
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise InputError("is damaged. Delete it and run again.", path) from error

    def _download(self, request: Request, kept: Found | None) -> Found:
        if not self._enabled:
            raise DownloadError("it has not been downloaded yet, which --fetch would do")
        if offline():
            raise DownloadError("MACROBELIEFS_OFFLINE forbids downloads")
        from macrobeliefs.data.sources.fetch import fetch
        from macrobeliefs.data.sources.network import Client

        if request.service not in self._clients:
            wait_file = self.folder / request.service / ".retry_after.json"
            self._clients[request.service] = Client(self.services, request.service, wait_file)
        address, path, today = self.services.address(request), self._path(request), date.today()
        logger.info("Downloading %s", address)
        values, vintage = fetch(request, address, self._clients[request.service])
        if kept and values.index[-1].end_time < kept.values.index[-1].end_time:
            raise DownloadError(
                f"the reply ends in {values.index[-1]}, before the copy in {path} does "
                "(delete that file to accept it)"
            )
        found = Found(values, request.code, path, vintage or str(today))
        write_json(path, {"address": address, "fetched": str(today), **found.to_json()})
        return found
