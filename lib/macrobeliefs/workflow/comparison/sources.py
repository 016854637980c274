"""Copy a model into a comparison's folder, with every file that it reads."""

import os
from pathlib import Path
from typing import Any

from macrobeliefs.estimation.reading import Reading
from macrobeliefs.model.dynare.source.files import read_source
from macrobeliefs.model.model import Model
from macrobeliefs.storage.text import read_bytes

COPIES = "config/models/files/"


def copied(model: Model, reading: Reading) -> tuple[dict[str, bytes], dict[str, Any]]:
    """The content of each copy by its name, and the study's keys for reading the model from them.

    Files that belong together keep their names and their places relative to each other.
    """
    keys = reading.model_dump(mode="json", exclude_defaults=True, exclude={"include"})
    if not model.sources:
        name = Path(model.file).name
        vouched = [str(spot).replace(name, "model.mod") for spot in reading.vouch]
        text = read_source(Path(model.file))
        return {"config/models/model.mod": text.encode()}, keys | (
            {"vouch": vouched} if vouched else {}
        )
    files = [_absolute(path) for path in (Path(model.file), *model.sources)]
    folders = [_absolute(folder) for folder in reading.include]
    folders = [folder for folder in folders if any(x.is_relative_to(folder) for x in files)]
    root = os.path.commonpath([*(file.parent for file in files), *folders])
    inside = {path: Path("files", path.relative_to(root)).as_posix() for path in files + folders}
    keys["file"] = inside[files[0]]
    if folders:
        keys["include"] = [inside[folder] for folder in folders]
    return {f"config/models/{inside[file]}": read_bytes(file) for file in files}, keys


def _absolute(path: str | Path) -> Path:
    return Path(os.path.normpath(Path(path).absolute()))
