"""Keep a comparison's folder up to date, without losing what the user has changed in it."""

import hashlib
import logging
from collections.abc import Mapping
from pathlib import Path

from macrobeliefs.errors import InputError
from macrobeliefs.storage.files import read_json, write_bytes, write_json

log = logging.getLogger(__name__)

_RECORD = ".comparison.json"  # the checksum of each file as it was written


def update_folder(folder: Path, files: Mapping[str, bytes], results: tuple[str, ...]) -> None:
    """Write each file, unless the user has edited it. `results` will be overwritten later."""
    if (folder / _RECORD).exists():
        written = read_json(folder / _RECORD)["files"]
    else:
        written = {}
        for name in (*files, *results):
            if (folder / name).exists():
                cause = "would be overwritten, and is not from a comparison. Choose another --out."
                raise InputError(cause, folder / name)
        write_json(folder / _RECORD, {"files": written})
    for name, content in files.items():
        path, new = folder / name, _checksum(content)
        found = _checksum(path.read_bytes()) if path.exists() else None
        if found in (None, new, written.get(name)):
            if found != new:
                write_bytes(path, content)
            written[name] = new
        elif new == written.get(name):
            log.warning("%s: your edits are kept", path)
        else:
            log.warning(
                "%s: your edits are kept, so it does NOT follow the new model, data or options. "
                "Change it yourself, or delete it to have it written anew.",
                path,
            )
    write_json(folder / _RECORD, {"files": written})


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
