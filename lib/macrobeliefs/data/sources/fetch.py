"""Download one series, and make sure that the reply is the series asked for."""

import pandas as pd
import requests

from macrobeliefs.data.readers.cells import Typed
from macrobeliefs.data.readers.columns import Column
from macrobeliefs.data.readers.names import matching
from macrobeliefs.data.readers.numerals import is_number
from macrobeliefs.data.readers.reader import all_columns, pick_series
from macrobeliefs.data.readers.sheets import Sheet, parse_sheets
from macrobeliefs.data.sources.network import Client
from macrobeliefs.data.sources.services import DownloadError, Request
from macrobeliefs.errors import InputError

_REPLY = "the reply"


def fetch(request: Request, address: str, client: Client) -> tuple[pd.Series, str | None]:
    """Return the series, and its vintage if the reply states one."""
    name = request.code
    try:
        if request.service == "fred":
            columns = [_from_fred(name, address, client)]
        else:
            content = client.get(address).content
            if request.service == "alfred":  # it answers a date it lacks with another vintage
                name = f"{name}_{request.vintage.replace('-', '')}"
                _check_st_louis(content, name)
            sheets = parse_sheets(content, _REPLY)
            _check_last_row(content, sheets[-1])
            columns = all_columns(sheets)
        return pick_series(columns, name, _REPLY), matching(columns, name)[0].vintage
    except InputError as refusal:
        raise DownloadError(str(refusal).rstrip(".")) from refusal


def _from_fred(code: str, address: str, client: Client) -> Column:
    from pandas_datareader.fred import FredReader

    endpoint, _, identifier = address.partition("?id=")

    class CheckedReader(FredReader):
        url = endpoint

        @staticmethod
        def _sanitize_response(response: requests.Response) -> bytes:
            _check_st_louis(response.content, code)
            return response.content

    # Left alone, the reader keeps five years up to today; potential output runs into the future.
    reader = CheckedReader(identifier, start="1700-01-01", end="2200-01-01", session=client)
    try:
        values = reader.read()[identifier].astype(float)
        labels = list(values.index.strftime("%Y-%m-%d"))
    except (ValueError, TypeError, LookupError, AttributeError, OSError) as error:
        raise DownloadError("the reply is not a table of dates and numbers") from error
    cells, lines = [Typed(value) for value in values.tolist()], range(2, len(values) + 2)
    return Column(Sheet(_REPLY, [], []), [code], cells, lines, labels)


def _check_st_louis(content: bytes, name: str) -> None:
    """FRED and ALFRED send a header of two names, and end every line."""
    header = content.partition(b"\n")[0].decode(errors="replace").strip()
    if header.upper().split(",")[1:] != [name.upper()]:
        raise DownloadError(f"the reply is headed '{header[:60]}', not '{name}'")
    if not content.endswith(b"\n"):
        raise DownloadError("the reply was cut off")


def _check_last_row(content: bytes, sheet: Sheet) -> None:
    """A last line with no line end must be as wide as the table, and not stop within a number."""
    ended, row = content.endswith((b"\n", b"\r", b'"')), sheet.rows[-1]
    if sheet.delimiter and not ended and (len(row) < len(sheet.columns) or is_number(row[-1])):
        raise DownloadError("the reply was cut off")
