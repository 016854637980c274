"""The building blocks of config and study files."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, StringConstraints

Name = Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9_]*$")]


class Section(BaseModel):
    """A block of keys. An unknown key is refused."""

    model_config = ConfigDict(extra="forbid", frozen=True)
