"""The numbers that a paper prints. They are shown beside ours, and enter no estimate."""

import csv
import io
import math
from pathlib import Path

import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.storage.text import read_text

_COLUMNS = ["variant", "quantity", "published", "note"]


def read_published(folder: Path) -> pd.DataFrame:
    """All of <exhibit>.csv in a folder. A cell that cannot be read in the paper is empty."""
    rows = []
    for file in sorted(folder.glob("[!.]*.csv")):
        lines = csv.reader(io.StringIO(read_text(file)))
        if next(lines, None) != _COLUMNS:
            raise InputError(f"the header must be {','.join(_COLUMNS)}.", file, 1)
        for row in filter(None, lines):
            try:
                variant, quantity, value, note = row
                rows.append((file.stem, variant, quantity, float(value or math.nan), note))
            except ValueError:
                cause = "a row needs a variant, a quantity, a number and a note."
                raise InputError(cause, file, lines.line_num) from None
    return pd.DataFrame(rows, columns=["exhibit", *_COLUMNS])


def published_estimates(published: pd.DataFrame, variant: str) -> dict[str, float]:
    """A variant's point estimates, from the quantities <parameter>.mode and <parameter>.mean."""
    rows = published[published["variant"] == variant].dropna(subset="published")
    return {
        quantity.rpartition(".")[0]: value
        for quantity, value in zip(rows["quantity"], rows["published"], strict=True)
        if quantity.endswith((".mode", ".mean"))
    }
