"""The files that a model file reaches for."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from macrobeliefs.errors import InputError
from macrobeliefs.model.dynare.source.limits import MOST_CHARACTERS, LimitError
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.storage.text import decode, read_bytes

# Those that stray into comments. A zero byte marks a binary file, or UTF-16.
_CONTROL_CHARACTERS = re.compile(rb"[\x01-\x08\x0e-\x1f]")


def read_source(path: Path) -> str:
    """The text of a model, of an included file or of a MATLAB file."""
    too_large = LimitError(f"is longer than the limit of {MOST_CHARACTERS:,} characters.", path)
    if os.path.isfile(path) and path.stat().st_size > 4 * MOST_CHARACTERS:  # noqa: PTH113
        raise too_large
    content = read_bytes(path)
    text = decode(content if b"\0" in content else _CONTROL_CHARACTERS.sub(b" ", content), path)
    if len(text) > MOST_CHARACTERS:
        raise too_large
    return text


def located(folder: Path, name: str) -> Path | None:
    """The file that `name` stands for, allowing for the slashes and letter case of Windows."""
    try:
        path = Path(os.path.normpath(folder / name.replace("\\", "/")))
        if path.is_file():
            return path
        alike = (file for file in path.parent.iterdir() if file.name.lower() == path.name.lower())
        return min((file for file in alike if file.is_file()), default=None)
    except (OSError, ValueError):
        return None


class Files:
    """Code is read only from the model's folder, and from the folders that the user names."""

    def __init__(self, model: Path | None, named: Iterable[str | Path] = ()) -> None:
        self.model, self.named = model, [Path(folder) for folder in named]
        for folder in self.named:
            if not folder.is_dir():
                raise InputError("is not a folder, so nothing can be included from it.", folder)
        self.folders = [model.parent, *self.named] if model else self.named
        self.used: dict[Path, None] = {}  # all files that were read, but the model's own
        self._texts: dict[Path, str] = {}

    def code(self, path: Path, place: Place) -> str:
        """The text of a file that the statement at `place` includes or calls."""
        if path not in self._texts:
            real = path.resolve()
            if not any(real.is_relative_to(folder.resolve()) for folder in self.folders):
                raise place.refusal(
                    f"'{path.name}' is outside the model's folder. If it may be read, name its "
                    f"folder with '--include {real.parent}'."
                )
            self._texts[path], self.used[path] = read_source(path), None
        return self._texts[path]
