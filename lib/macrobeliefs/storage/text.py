"""Decode a user's text file, however it was saved."""

import codecs
import re
from pathlib import Path

from macrobeliefs.errors import InputError

MAX_BYTES = 100_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def read_text(path: str | Path) -> str:
    """Return the text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with plain newlines."""
    return decode(read_bytes(path), path)


def read_bytes(path: str | Path) -> bytes:
    """Return the content of a file, refusing one beyond the limit on size."""
    file = Path(path)
    too_large = InputError(f"is larger than the limit of {MAX_BYTES // 10**6} MB.", path)
    try:
        if file.is_dir():
            raise InputError("is a folder, not a file.", path)
        if file.stat().st_size > MAX_BYTES:
            raise too_large
        with file.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)  # a pipe does not tell its size
    except FileNotFoundError:
        raise InputError("no such file.", path) from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.", path) from error
    if len(content) > MAX_BYTES:
        raise too_large
    return content


def decode(content: bytes, origin: str | Path) -> str:
    """Decode the content of the file or address `origin`."""
    encoding = _evident_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            cause = f"starts as {encoding.upper()} but is damaged at byte {error.start}."
            raise InputError(cause, origin) from None
        text = content.decode("cp1252", errors="replace")
    if _CONTROL_CHARACTER.search(text):
        raise InputError("is a binary file, not text.", origin)
    text = text.replace("\ufeff", "").removesuffix("\x1a")  # DOS ends a file with Ctrl-Z
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _evident_encoding(content: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero bytes of unmarked UTF-16."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
