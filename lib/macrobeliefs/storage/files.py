"""Write files whole or not at all, and take turns at them."""

import json
import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from macrobeliefs.errors import InputError
from macrobeliefs.storage.locks import locked

LOCK = ".lock"
# Windows cannot replace a file that is open, as it briefly is in a virus scanner or in OneDrive.
_PAUSES = (0.05, 0.2, 0.75, 2.0) if sys.platform == "win32" else ()


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once the block ends without error.

    The content is on the disk before it has its name, so that it survives a power cut. Close the
    scratch file inside the block, since Windows cannot rename an open file.
    """
    path = Path(path)
    scratch = path.with_name(f".{os.getpid()}.{path.name}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            with scratch.open("rb+") as file:
                os.fsync(file.fileno())
            _rename(scratch, path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}.", path) from error


def _rename(scratch: Path, path: Path) -> None:
    for pause in _PAUSES:
        try:
            scratch.replace(path)
            return
        except PermissionError:
            time.sleep(pause)
    try:
        scratch.replace(path)
    except PermissionError as error:
        raise denied(path, error) from error


def denied(path: str | Path, error: PermissionError) -> InputError:
    """Under Windows, this is what comes of replacing or deleting a file that is open."""
    advice = "If it is open in Excel or another program, close it and run again."
    return InputError(f"{error.strerror}. {advice}", path)


def write_bytes(path: str | Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def write_text(path: str | Path, text: str) -> None:
    write_bytes(path, encoded(text))


def encoded(text: str) -> bytes:
    """UTF-8 with plain newlines on every system. Under Windows, pandas ends lines with CR LF.

    A file name that the locale could not decode keeps its own bytes.
    """
    return text.replace("\r\n", "\n").encode("utf-8", "surrogateescape")


def write_json(path: str | Path, content: dict[str, Any], version: int = 1) -> None:
    """Store a JSON object, with the version of its format under the key `format`."""
    write_text(path, json.dumps({"format": version, **content}, indent=2) + "\n")


def read_json(path: str | Path, version: int = 1) -> dict[str, Any]:
    """Read what `write_json` stored, refusing a format newer than `version`."""
    try:
        content = json.loads(Path(path).read_text(encoding="utf-8"))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.", path) from error
    except ValueError as error:
        raise InputError(f"is damaged ({error}). Delete it and run again.", path) from error
    if not isinstance(content, dict):
        raise InputError("is damaged. Delete it and run again.", path)
    if content.pop("format", 1) > version:
        raise InputError("was written by a newer macrobeliefs. Upgrade to read it.", path)
    return content


@contextmanager
def alone_in(folder: Path, lock: str = LOCK) -> Iterator[None]:
    """Keep other runs out of a folder, or refuse this one if another is there first."""
    with ExitStack() as stack:
        try:
            (folder / lock).parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(locked(folder / lock, wait=False))
        except TimeoutError:
            cause = "another run is writing here. Wait until it has ended, or use another folder."
            raise InputError(cause, folder) from None
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}.", folder) from error
        yield
