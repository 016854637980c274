"""The one style of all figures. Matplotlib is imported when the first is drawn."""

import io
import math
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.report.figures.numbers import write_numbers
from macrobeliefs.report.symbols import figure_text
from macrobeliefs.storage.files import replacing

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
else:
    Axes = Figure = Any

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES = ("-", "--", "-.", ":")
INK, GREY = "#222222", "#999999"


@contextmanager
def styled() -> Iterator[None]:
    import matplotlib

    settings: Any = {
        "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": 10,
        "axes.formatter.useoffset": False,
        "font.size": 9,
        "figure.labelsize": 9,
        "legend.frameon": False,
        "lines.linewidth": 1.3,
        "xtick.labelsize": 8,
        "ytick.labelsize": 8,
    }
    with matplotlib.rc_context(settings):
        yield


def panels(
    titles: Sequence[str], columns: int = 3, x: str = "", y: str = "", height: float = 2.1
) -> tuple[Figure, list[Axes]]:
    """A figure with one titled panel for each title, and the axes' labels shared."""
    from matplotlib.figure import Figure

    columns = min(columns, len(titles))
    rows = math.ceil(len(titles) / columns)
    size = (min(11, 4 + 2.2 * columns), 1.1 + height * rows)
    figure = Figure(figsize=size, layout="constrained")
    axes = [figure.add_subplot(rows, columns, i + 1, title=text) for i, text in enumerate(titles)]
    for panel in axes[-columns:]:
        panel.set_xlabel(figure_text(x))
    if y:
        figure.supylabel(figure_text(y))
    return figure, axes


def only_a_note(text: str) -> Figure:
    """In the place of a figure that has nothing to show."""
    figure, (panel,) = panels([""], height=0.3)
    panel.text(0.5, 0.5, figure_text(text), ha="center")
    panel.set_axis_off()
    return figure


def with_numbers(figure: Figure, numbers: pd.DataFrame) -> Figure:
    """Give a figure the table for its CSV file, which would else list the points that are drawn."""
    figure.numbers = numbers  # type: ignore[attr-defined]
    return figure


def for_notebooks(figure: Figure) -> Figure:
    """Jupyter would print only the size of a figure, unless the user has drawn one with pyplot."""
    figure._repr_png_ = partial(_as_png, figure)  # type: ignore[attr-defined]
    return figure


def _as_png(figure: Figure) -> bytes:
    with styled():
        figure.savefig(file := io.BytesIO(), format="png")
    return file.getvalue()


def legend(figure: Figure, columns: int = 4) -> None:
    """One legend below all panels, with each label once, in as many of the columns as fit."""
    entries = {
        label: handle
        for panel in figure.axes
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True)
    }
    labels = [figure_text(label) for label in entries]
    for count in range(columns, 0, -1):
        drawn = figure.legend(entries.values(), labels, loc="outside lower center", ncols=count)
        if count == 1 or drawn.get_window_extent().width < figure.bbox.width:
            return
        drawn.remove()


def line(number: int) -> dict[str, Any]:
    """The colour and dashes of a figure's nth series."""
    return {"color": COLOURS[number % len(COLOURS)], "linestyle": DASHES[number % len(DASHES)]}


def years(periods: pd.PeriodIndex) -> Floats:
    """Periods as positions on an axis of calendar years."""
    return (periods.year + (periods.asfreq("M", "start").month - 1) / 12).to_numpy()


def date_axis(panel: Axes, periods: pd.PeriodIndex) -> None:
    """Ticks at whole years, or at the periods themselves when there are few."""
    from matplotlib.ticker import MaxNLocator

    if len(periods) > 16:
        panel.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    else:
        shown = periods[:: math.ceil(len(periods) / 4)]
        panel.set_xticks(years(shown), shown.astype(str))


def draw_band(
    panel: Axes, x: Any, rows: pd.DataFrame, number: int, label: str, band: bool = True
) -> None:
    """The column `median`, or else `mean`, within the band from `q05` to `q95`."""
    look = line(number)
    if band:
        low, high = rows["q05"], rows["q95"]
        panel.fill_between(x, low, high, color=look["color"], alpha=0.16, linewidth=0, gid=label)
    panel.plot(x, rows["median" if "median" in rows else "mean"], label=label, **look)


def zero_line(panel: Axes) -> None:
    panel.axhline(0, color=GREY, linewidth=0.6, zorder=0)


def entitle(figure: Figure, title: str, status: str) -> None:
    """The title, and any warning label under it, in lines that fit the figure."""
    from matplotlib.text import Annotation

    inches = figure.get_figwidth()
    title = textwrap.fill(title, int(11.5 * inches))
    lines = textwrap.wrap(status, int(14 * inches), max_lines=3, placeholder=" …")
    heading = figure.suptitle(figure_text(title) + "\n" * len(lines), fontsize=11)
    if lines:
        look: dict[str, Any] = {"ha": "center", "va": "bottom", "color": "#B00020"}
        text = figure_text("\n".join(lines))
        figure.add_artist(Annotation(text, (0.5, 0), xycoords=heading, **look))


def write_figure(figure: Figure, stem: Path, title: str, status: str) -> None:
    """Write <stem>.png and <stem>.pdf, and the figure's numbers to <stem>.csv."""
    write_numbers(figure, stem.with_suffix(".csv"), status)
    entitle(figure, title, status)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine("none")  # laying out is the slow part, and both files share it
    for suffix, metadata in ((".png", {}), (".pdf", {"CreationDate": None})):
        with replacing(stem.with_suffix(suffix)) as scratch:
            figure.savefig(
                scratch, dpi=120, metadata={"Title": title, "Keywords": status, **metadata}
            )
