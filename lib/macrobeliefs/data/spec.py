"""What a study says about one series: who publishes it, and what it is called."""

import logging
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, field_validator, model_validator

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.storage.documents import Document

logger = logging.getLogger(__name__)

Source = Literal["fred", "ons", "rba", "bis", "dbnomics", "spf", "user"]

_DATASET_EXAMPLES = {
    "ons": "economy/inflationandpriceindices/timeseries/d7bt/mm23",
    "rba": "g1",
    "bis": "WS_LONG_CPI",
    "dbnomics": "IMF/IFS",
    "spf": "medianGrowth",
}


class SeriesSpec(BaseModel):
    """With nothing declared, the name in a formula is a FRED code."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, str_strip_whitespace=True, str_min_length=1
    )

    source: Source = "fred"
    """Where to download it. `user` means that only the user can supply it."""
    code: str | None = None
    """The publisher's code, when it is not the name in the formula."""
    aliases: tuple[str, ...] = ()
    """Other codes or names that stand for it in the user's files, in order of preference."""
    dataset: str | None = None
    """The part of the address that names the ONS page, RBA table, SPF workbook or data set."""
    file: Path | None = None
    """The one file to read it from, relative to the user's folder."""

    @field_validator("aliases", mode="before")
    @classmethod
    def _accept_one_alias(cls, aliases: Any) -> Any:
        return (aliases,) if isinstance(aliases, str) else aliases

    @model_validator(mode="after")
    def _check_dataset(self) -> Self:
        example = _DATASET_EXAMPLES.get(self.source)
        if example is None and self.dataset is not None:
            raise ValueError(f"the source '{self.source}' takes no 'dataset'")
        if example and not re.fullmatch(r"/?\w[\w.:-]*(/\w[\w.:-]*)*/?", self.dataset or ""):
            raise ValueError(f"the source '{self.source}' needs a 'dataset', such as '{example}'")
        return self


def check_declarations(declared: Collection[str], used: Collection[str], study: Document) -> None:
    """Refuse a mistyped name under `series`, and give notice of any other that no formula uses.

    The name that was meant would be taken for a FRED code, and its declaration ignored.
    """
    undeclared = [name for name in used if name not in declared]
    for name in declared:
        if name not in used:
            hint = did_you_mean(name, undeclared)
            cause = f"no formula uses the series '{name}'.{hint}"
            refusal = InputError(cause, study.path, study.line(["series", name]))
            if hint:
                raise refusal
            logger.warning("%s", refusal)
