"""Keep a comparison's folder up to date, without losing what the user has changed in it."""

import hashlib
import logging
from collections.abc import Iterable, Mapping
from pathlib import Path

from macrobeliefs.errors import InputError
from macrobeliefs.storage.files import read_json, write_bytes, write_json
from macrobeliefs.workflow.comparison.sources import COPIES
from macrobeliefs.workflow.project import has_own_rules

log = logging.getLogger(__name__)

_RECORD = ".comparison.json"  # the checksum of each file as it was written


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Refuse a folder that has any of these files, unless it is that of a comparison."""
    for name in () if (folder / _RECORD).exists() else names:
        if (folder / name).exists():
            cause = "would be overwritten, and is not from a comparison. Choose another --out."
            raise InputError(cause, folder / name)


def update_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write each file, unless the user has edited it. Copies that the model no longer reads go."""
    if not (folder / _RECORD).exists():
        write_json(folder / _RECORD, {"files": {}})
    written = read_json(folder / _RECORD)["files"]
    if has_own_rules(folder) and not _retire_rules(folder, written):
        files = {name: content for name, content in files.items() if name != "Snakefile"}
    for name in [x for x in written if x.startswith(COPIES) and ".." not in x and x not in files]:
        if (path := folder / name).exists() and _checksum(path.read_bytes()) == written.pop(name):
            path.unlink()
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


def _retire_rules(folder: Path, written: dict[str, str]) -> bool:
    """Delete the Snakefile, rules and scripts of release 0.1.0, unless the user has edited any."""
    parts = ("Snakefile", "workflow/rules/", "workflow/scripts/")
    copies = [name for name in written if name.startswith(parts) and ".." not in name]
    copies = [name for name in copies if (folder / name).exists()]
    if any(_checksum((folder / name).read_bytes()) != written[name] for name in copies):
        return False
    for name in sorted(copies):  # the Snakefile first, so that a kill leaves none without rules
        (folder / name).unlink()
        del written[name]
    return True


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
