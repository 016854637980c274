"""DBnomics answers in JSON. Lay that out as the rows of a plain table."""

import json
from pathlib import Path

from macrobeliefs.data.readers.cells import Typed
from macrobeliefs.errors import InputError


def json_rows(text: str, origin: str | Path) -> list[list[str]]:
    """A header with the series' code, then a row for each period."""
    try:
        (series,) = json.loads(text)["series"]["docs"]
        rows = [
            [str(period), Typed(value) if isinstance(value, float) else str(value)]
            for period, value in zip(series["period"], series["value"], strict=True)
        ]
        return [["period", str(series["series_code"])], *rows]
    except (ValueError, TypeError, LookupError, RecursionError) as error:
        raise InputError("is JSON that is cut off, or not one DBnomics series.", origin) from error
