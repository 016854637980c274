"""Stacked bars, fan charts and smoothed paths, from the tables of `analysis/shocks/frames.py`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.analysis.shocks.decomposition import BELIEFS, CONSTANT, INITIAL, REGIMES
from macrobeliefs.analysis.shocks.frames import long_form
from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Axes, Figure
from macrobeliefs.report.symbols import figure_text

_OWN_PARTS = {
    INITIAL: ("Initial state", "#D0D0D0"),
    BELIEFS: ("Beliefs", "#6A3D9A"),
    REGIMES: ("Regimes", "#7F7F7F"),
}
_COLOURS = (*style.COLOURS[:6], "#F0E442", "#8C510A", "#B2DF8A", "#FB9A99")
_BANDS = (("q05", "q95", "90%", 0.18), ("q16", "q84", "68%", 0.35))
_REST = "Other shocks"


@dataclass(frozen=True)
class Shown:
    """One variant's table, with a level `statistic` in its columns, and its data."""

    table: pd.DataFrame
    data: pd.DataFrame


Title = Callable[[str], str]


def stacked_bars(variants: Mapping[str, Shown], title: Title, unit: str = "") -> Figure:
    """The parts' means, and on top the data, all less the constant. Variants are by label."""
    means = {x: own.table.xs("mean", axis=1, level="statistic") for x, own in variants.items()}
    figure, cells = _panels(variants, title, "Deviation from the constant" + (unit and f": {unit}"))
    colours, numbers = _colours(list(means.values())), {}
    for panel, label, variable in cells:
        parts, data = means[label][variable].dropna(axis=1, how="all"), variants[label].data
        periods, smoothed = parts.index, parts.sum(axis=1) - parts[CONSTANT]
        bars = (
            parts.drop(columns=CONSTANT).T.groupby(lambda x: x if x in colours else _REST).sum().T
        )
        bars = bars[[name for name in colours if name in bars]]
        _stack(panel, bars, colours, title)
        line = smoothed
        if variable in data:
            line = data[variable].reindex(periods) - parts[CONSTANT]
            if line.isna().any():
                panel.plot(style.years(periods), smoothed, ":", c=style.INK, label="Smoothed")
        look: dict[str, Any] = {"c": style.INK, "lw": 1.0, "marker": ".", "markevery": _lone(line)}
        name = "Data" if variable in data else "Smoothed"
        panel.plot(style.years(periods), line, "-" if variable in data else ":", label=name, **look)
        style.date_axis(panel, periods)
        panel.margins(x=0.01)
        numbers[label, variable] = parts.assign(**{f"line: {name.lower()}": line})
    style.legend(figure, 7 if len(colours) < 8 else 5)
    return _with_numbers(figure, pd.concat(numbers, names=["variant", "variable"]).reset_index())


def fans(variants: Mapping[str, Shown], title: Title, unit: str = "", past: int = 0) -> Figure:
    """Medians within 68% and 90% bands, with the data and the `past` periods before them."""
    figure, cells = _panels(variants, title, unit, shared=True)
    for panel, label, variable in cells:
        bands, data = variants[label].table[variable], variants[label].data
        periods, colour = pd.period_range(bands.index[0] - past, bands.index[-1]), style.COLOURS[0]
        line = data[variable].reindex(periods) if variable in data else pd.Series(np.nan, periods)
        if past and np.isfinite(last := line.iloc[past - 1]):  # the fan opens from the last value
            bands = pd.concat([pd.DataFrame(last, periods[past - 1 : past], bands.columns), bands])
        x, centre = style.years(bands.index), "median" if "median" in bands else "mean"
        x = np.array([x[0] - 0.04, x[0] + 0.04]) if len(x) == 1 else x
        for low, high, name, alpha in _BANDS if centre == "median" else ():
            below, above = (np.resize(bands[key], len(x)) for key in (low, high))
            panel.fill_between(
                x, below, above, color=colour, alpha=alpha, lw=0, label=f"{name} band"
            )
        panel.plot(x, np.resize(bands[centre], len(x)), c=colour, lw=1.0, label=centre.capitalize())
        if line.notna().any():
            look: dict[str, Any] = {"marker": ".", "markevery": _lone(line), "label": "Data"}
            panel.plot(style.years(periods), line, c=style.INK, lw=1.0, **look)
        style.date_axis(panel, periods if variable in data else bands.index)
    style.legend(figure)
    numbers = {label: long_form(own.table, "statistic") for label, own in variants.items()}
    return _with_numbers(figure, pd.concat(numbers, names=["variant"]).reset_index("variant"))


def _panels(
    variants: Mapping[str, Shown], title: Title, unit: str, shared: bool = False
) -> tuple[Figure, list[tuple[Axes, str, str]]]:
    """A row for each variable and a column for each variant, whose scales are the same."""
    lists = [own.table.columns.unique("variable") for own in variants.values()]
    variables, count = list(dict.fromkeys(name for own in lists for name in own)), len(variants)
    cells = [(label, variable) for variable in variables for label in variants]
    titles = [figure_text(title(x) + (f": {label}" if label else "")) for label, x in cells]
    columns = count if count > 1 else 3 if shared and len(cells) != 4 else 1 + (len(cells) > 3)
    figure, axes = style.panels(titles, columns, "Year", unit)
    if not shared:
        figure.set_figwidth(max(figure.get_figwidth(), 9.5))
    for number, panel in enumerate(axes):
        if number % count:
            panel.sharey(axes[number - number % count])
    placed = [(panel, *cell) for panel, cell in zip(axes, cells, strict=True)]
    for panel, label, variable in placed:
        panel.set_visible(variable in variants[label].table)
    return figure, [cell for cell in placed if cell[0].get_visible()]


def _colours(tables: Sequence[pd.DataFrame]) -> dict[str, str]:
    """If there are more shocks than colours, those with the smallest parts share one."""
    sizes: dict[str, float] = {}
    for table in tables:
        for variable in table.columns.unique("variable"):
            own = (
                table[variable].drop(columns=[CONSTANT, *_OWN_PARTS], errors="ignore").abs().mean()
            )
            for name, share in (own / (own.sum() or 1.0)).items():
                sizes[name] = max(sizes.get(name, 0.0), share)
    kept = sorted(sizes, key=lambda name: -sizes[name])
    kept = kept if len(kept) <= len(_COLOURS) else kept[: len(_COLOURS) - 1]
    names = [name for name in sizes if name in kept] + [_REST]
    return dict(zip(names, _COLOURS, strict=False)) | {x: c for x, (_, c) in _OWN_PARTS.items()}


def _stack(panel: Axes, bars: pd.DataFrame, colours: Mapping[str, str], title: Title) -> None:
    """Positive parts go up from zero, and negative ones down. A part is one artist, for speed."""
    from matplotlib.collections import PolyCollection

    x, values = style.years(bars.index), bars.to_numpy()
    half = (style.years(bars.index + 1) - x).mean() * (0.5 if len(x) > 60 else 0.42)
    up, down = values.clip(min=0).cumsum(axis=1), values.clip(max=0).cumsum(axis=1)
    for name, height, end in zip(bars, values.T, np.where(values > 0, up, down).T, strict=True):
        corners = [
            (x - half, end - height),
            (x - half, end),
            (x + half, end),
            (x + half, end - height),
        ]
        label = _OWN_PARTS[name][0] if name in _OWN_PARTS else title(name)
        boxes = list(np.transpose(corners, (2, 0, 1)))
        look: dict[str, Any] = {"facecolor": colours[name], "linewidth": 0, "label": label}
        panel.add_collection(PolyCollection(boxes, antialiased=False, **look))
    style.zero_line(panel)


def _lone(line: pd.Series) -> list[bool]:
    """Values between two gaps, which a line alone would not show."""
    return (line.shift(1).isna() & line.shift(-1).isna()).tolist()


def _with_numbers(figure: Figure, numbers: pd.DataFrame) -> Figure:
    vars(figure)["numbers"] = numbers.astype({"period": str}).reset_index(drop=True)
    return figure
