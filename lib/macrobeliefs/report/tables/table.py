"""A table, and how it is written as CSV, LaTeX and HTML."""

import html
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import pandas as pd

from macrobeliefs.report.symbols import is_plain, latex_text, tex_to_html
from macrobeliefs.storage.files import write_text

_FORMULA = r"[\t\r]|\s*[-=+@]"


@dataclass
class Table:
    """Columns are names, or (group, name) pairs. A cell that names a parameter shows its symbol."""

    frame: pd.DataFrame  # its index is not shown
    notes: Sequence[str] = ()
    symbols: Mapping[str, str] = field(default_factory=dict)  # TeX, beyond the models' own
    # Our figures for comparison.csv, by (variant, quantity), beyond `Results.quantities`.
    quantities: Mapping[tuple[str, str], float] = field(default_factory=dict)

    @property
    def headers(self) -> list[tuple[str, str]]:
        return [c if isinstance(c, tuple) else ("", c) for c in self.frame.columns]


def format_number(value: float) -> str:
    """Three significant digits, and at least two decimals."""
    if isinstance(value, Integral) or math.isinf(value):
        return str(value).replace("inf", "∞").replace("-", "−")
    size = abs(value)
    digits = 2 if size == 0 else max(2, 2 - math.floor(math.log10(size)))
    text = f"{value:.{digits}f}" if digits <= 6 else f"{value:.1e}"
    return text.replace("-", "−")


def spreadsheet_safe(frame: pd.DataFrame) -> pd.DataFrame:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""

    def safe(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and re.match(_FORMULA, cell) else cell

    cells = [[safe(cell) for cell in row] for row in frame.astype(object).to_numpy()]
    return pd.DataFrame(cells, frame.index, [safe(name) for name in frame.columns], dtype=object)


def read_stored(path: Path, numbers: Sequence[str] = ()) -> pd.DataFrame:
    """A CSV file as text, less those apostrophes. The columns in `numbers` are converted."""
    frame = pd.read_csv(path, dtype=object, keep_default_na=False)
    frame = frame.map(lambda cell: re.sub(f"^'(?={_FORMULA})", "", cell))
    return frame.assign(**{name: pd.to_numeric(frame[name], "coerce") for name in numbers})


def write_table(
    table: Table, stem: Path, title: str, stamp: str, symbols: Mapping[str, str]
) -> None:
    """Write <stem>.csv at full precision, <stem>.tex for booktabs, and <stem>.html."""
    flat = table.frame.set_axis([" ".join(filter(None, pair)) for pair in table.headers], axis=1)
    flat = flat.assign(status=stamp) if stamp else flat
    known = {name: tex for name, tex in {**symbols, **table.symbols}.items() if is_plain(tex)}
    write_text(stem.with_suffix(".csv"), spreadsheet_safe(flat).to_csv(index=False))
    write_text(stem.with_suffix(".tex"), _latex(table, title, stamp, known))
    write_text(stem.with_suffix(".html"), table_html(table, stamp, known))


def _cells(
    table: Table,
    symbols: Mapping[str, str],
    text: Callable[[str], str],
    maths: Callable[[str], Any],
) -> list[list[str]]:
    def show(cell: Any) -> str:
        if isinstance(cell, str):
            return maths(symbols[cell]) if cell in symbols else text(cell)
        if pd.isna(cell):
            return ""
        is_number = isinstance(cell, Real) and not isinstance(cell, bool)
        return text(format_number(cell) if is_number else str(cell))

    return [[show(cell) for cell in row] for row in table.frame.astype(object).to_numpy()]


def _names(table: Table, text: Callable[[str], str], maths: Callable[[str], Any]) -> list[str]:
    """Only a table's own symbols head its columns: a model may have a parameter `mean`."""
    return [
        maths(table.symbols[name])
        if is_plain(table.symbols.get(name))
        else text(name.replace("_", " "))
        for _, name in table.headers
    ]


def _is_text(table: Table) -> list[bool]:
    return [column.map(lambda x: isinstance(x, str)).any() for _, column in table.frame.items()]


def _groups(table: Table) -> list[tuple[str, int]]:
    spans = [(group, len(list(run))) for group, run in groupby(g for g, _ in table.headers)]
    return spans if any(group for group, _ in spans) else []


def _latex(table: Table, title: str, stamp: str, symbols: Mapping[str, str]) -> str:
    def row(cells: Sequence[str]) -> str:
        return " & ".join(cells) + r" \\"

    groups = [rf"\multicolumn{{{n}}}{{c}}{{{latex_text(group)}}}" for group, n in _groups(table)]
    number = re.match(r"Table ([A-Z]?\d+)\. ", title)  # the paper's, in place of LaTeX's own
    lines = [
        "% Needs the packages booktabs and graphicx.",
        r"\begin{table}[htbp]",
        r"\centering",
        *([rf"\renewcommand{{\thetable}}{{{number[1]}}}"] if number else []),
        rf"\caption{{{latex_text(title[number.end() :] if number else title)}}}\smallskip",
        *([rf"\textbf{{{latex_text(stamp)}}}\par\smallskip"] if stamp else []),
        r"\resizebox*{!}{\ifdim\totalheight>.7\textheight.7\textheight\else\totalheight\fi}{%",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{''.join('l' if text else 'r' for text in _is_text(table))}}}",
        r"\toprule",
        *([row(groups)] if groups else []),
        row(_names(table, latex_text, "${}$".format)),
        r"\midrule",
        *map(row, _cells(table, symbols, latex_text, "${}$".format)),
        r"\bottomrule",
        r"\end{tabular}}}",
        r"\par\smallskip\raggedright\footnotesize",
        *(rf"{latex_text(note)}\par" for note in table.notes),
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def table_html(table: Table, stamp: str = "", symbols: Mapping[str, str] | None = None) -> str:
    kinds = [' class="text"' if text else "" for text in _is_text(table)]

    def row(tag: str, cells: Sequence[str]) -> str:
        parts = (f"<{tag}{kind}>{cell}</{tag}>" for kind, cell in zip(kinds, cells, strict=True))
        return f"<tr>{''.join(parts)}</tr>"

    groups = [f'<th colspan="{n}" class="group">{html.escape(g)}</th>' for g, n in _groups(table)]
    lines = [
        *([f'<p class="stamp">{html.escape(stamp)}</p>'] if stamp else []),
        '<div class="scroll"><table><thead>',
        *([f"<tr>{''.join(groups)}</tr>"] if groups else []),
        row("th", _names(table, html.escape, tex_to_html)),
        "</thead><tbody>",
        *(row("td", cells) for cells in _cells(table, symbols or {}, html.escape, tex_to_html)),
        "</tbody></table></div>",
        *(f'<p class="note">{html.escape(note)}</p>' for note in table.notes),
    ]
    return "\n".join(lines) + "\n"
