"""A table, and how it is written as CSV, LaTeX and HTML."""

import html
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import pandas as pd

from macrobeliefs.report.symbols import is_plain, latex_text, tex_to_html
from macrobeliefs.report.tables.panels import panels, pieces
from macrobeliefs.storage.files import write_text

_FORMULA = r"[\t\r]|\s*[-=+@]"
# The room for a table and a cell's padding, in ems, at the three widths of report.css.
_SCREENS = {"wide": (77, 1.1), "medium": (51, 1.1), "narrow": (29, 0.6)}
_ON_PAPER, _SHRUNK_TO_FIT = 70, 130  # the width of a panel in LaTeX, and of the widest whole table
_SIDE_BY_SIDE = 4  # variants


@dataclass
class Table:
    """Columns are names, or (group, name) pairs. A cell that names a parameter shows its symbol."""

    frame: pd.DataFrame  # its index is not shown
    notes: Sequence[str] = ()
    symbols: Mapping[str, str] = field(default_factory=dict)  # TeX, beyond the models' own
    # Our figures for comparison.csv, by (variant, quantity), beyond `Results.quantities`.
    quantities: Mapping[tuple[str, str], float] = field(default_factory=dict)
    shown: pd.DataFrame | None = None  # on pages and in LaTeX, where `frame` is for programs
    decimals: int | None = None  # of every number shown, in place of three significant digits

    @property
    def headers(self) -> list[tuple[str, str]]:
        return [c if isinstance(c, tuple) else ("", c) for c in self.frame.columns]


def only_a_note(text: str) -> Table:
    """In the place of a table that has nothing to show."""
    return Table(pd.DataFrame({"note": [text]}))


def turned(frame: pd.DataFrame) -> pd.DataFrame | None:
    """With a row for each variant, if the columns (variant, statistic) are of many."""
    values = frame.iloc[:, 1:].set_axis(frame.iloc[:, 0].tolist())
    if len(variants := values.columns.unique(0)) <= _SIDE_BY_SIDE:
        return None
    rows = pd.DataFrame([values[name].stack() for name in variants]).dropna(axis=1, how="all")
    rows.insert(0, ("", "scheme"), variants)
    return rows


def format_number(value: float, decimals: int | None = None) -> str:
    """Three significant digits and at least two decimals, or else the given decimals."""
    if isinstance(value, Integral) or math.isinf(value):
        return str(value).replace("inf", "∞").replace("-", "−")
    if decimals is not None:
        return f"{value:z.{decimals}f}".replace("-", "−")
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
        return text(format_number(cell, table.decimals) if is_number else str(cell))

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


def _as_shown(table: Table) -> Table:
    return table if table.shown is None else replace(table, frame=table.shown, shown=None)


def _divider(table: Table, symbols: Mapping[str, str]) -> Callable[[float, float], list[Table]]:
    """From room and padding to panels. One of several leaves out the rows that are empty in it."""

    def letters(tex: str) -> str:
        return re.sub("<.*?>", "", tex_to_html(tex) or tex)

    cells, is_text = _cells(table, symbols, str, letters), _is_text(table)
    headers = list(zip((g for g, _ in table.headers), _names(table, str, letters), strict=True))

    def divided(room: float, padding: float) -> list[Table]:
        if len(found := panels(headers, cells, is_text, room, padding)) == 1:
            return [table]
        shared, parts = set.intersection(*map(set, found)), []
        for own in found:
            filled = [any(row[i] for i in own if i not in shared) for row in cells]
            empty = [not any(x for i, x in enumerate(row) if i not in shared) for row in cells]
            rows = [
                n for n in range(len(cells)) if filled[n] or empty[n]
            ]  # the latter are headings
            parts += [replace(table, frame=table.frame.iloc[rows, own])] * any(filled)
        return parts or [table]

    return divided


def _latex(table: Table, title: str, stamp: str, symbols: Mapping[str, str]) -> str:
    """A table that would shrink beyond reading goes on in further floats."""
    divided = _divider(table := _as_shown(table), symbols)
    first, *rest = divided(_ON_PAPER, 1.1) if divided(_SHRUNK_TO_FIT, 1.1)[1:] else [table]
    floats = [_float(first, title, stamp, symbols)]
    floats += [_float(replace(x, notes=()), f"{title} (continued)", stamp, symbols) for x in rest]
    return "\\addtocounter{table}{-1}\n".join(floats)


def _float(table: Table, title: str, stamp: str, symbols: Mapping[str, str]) -> str:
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
    """In as many panels as each width of screen needs. The style sheet shows those that fit."""
    divided, layouts = _divider(table := _as_shown(table), symbols or {}), {}
    for screen, space in _SCREENS.items():
        layouts[screen] = "\n".join(_html(part, symbols or {}) for part in divided(*space))
    lines = [f'<p class="stamp">{html.escape(stamp)}</p>'] if stamp else []
    for layout in dict.fromkeys(layouts.values()):
        screens = [screen for screen, own in layouts.items() if own == layout]
        hidden = "" if "wide" in screens else " hidden"
        lines.append(f'<div class="panels {" ".join(screens)}"{hidden}>\n{layout}\n</div>')
    lines += [f'<p class="note">{html.escape(note)}</p>' for note in table.notes]
    return "\n".join(lines) + "\n"


def _html(table: Table, symbols: Mapping[str, str]) -> str:
    kinds = [' class="text"' if text else "" for text in _is_text(table)]

    def row(tag: str, cells: Sequence[str]) -> str:
        parts = (f"<{tag}{kind}>{cell}</{tag}>" for kind, cell in zip(kinds, cells, strict=True))
        return f"<tr>{''.join(parts)}</tr>"

    def text(cell: str) -> str:
        return "<wbr>".join(map(html.escape, pieces(cell)))

    groups = [f'<th colspan="{n}" class="group">{text(group)}</th>' for group, n in _groups(table)]
    lines = [
        '<div class="scroll"><table><thead>',
        *([f"<tr>{''.join(groups)}</tr>"] if groups else []),
        row("th", _names(table, text, tex_to_html)),
        "</thead><tbody>",
        *(row("td", cells) for cells in _cells(table, symbols, text, tex_to_html)),
        "</tbody></table></div>",
    ]
    return "\n".join(lines)
