"""The building blocks of config and study files."""

import re
import sys
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, StringConstraints

Name = Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9_]*$")]


def _check_file_names(named: dict[str, Any]) -> dict[str, Any]:
    first: dict[str, str] = {}
    for name in named if sys.platform in ("win32", "darwin") else ():
        if (other := first.setdefault(name.lower(), name)) != name:
            raise ValueError(
                f"'{other}' and '{name}' would share their files, since this system takes "
                "capitals and small letters for the same. Rename one"
            )
        if sys.platform == "win32" and re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", name.lower()):
            raise ValueError(f"Windows allows no file with the name '{name}'. Rename it")
    return named


# For a mapping whose keys become the names of files or folders.
FileNames = AfterValidator(_check_file_names)


class Section(BaseModel):
    """A block of keys. An unknown key is refused."""

    model_config = ConfigDict(extra="forbid", frozen=True)
