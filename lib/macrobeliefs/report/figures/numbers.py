"""The numbers behind a figure, as a table."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from macrobeliefs.report.tables.table import spreadsheet_safe
from macrobeliefs.storage.files import write_text

_COLUMNS = ["panel", "series", "kind", "x", "y"]
_Drawn = Iterator[tuple[Any, str, dict[str, Any]]]  # an artist, its kind, and its columns


def write_numbers(figure: Any, file: Path, status: str) -> None:
    frame = numbers_of(figure)
    frame = frame.assign(status=status) if status else frame
    for name in frame.select_dtypes(exclude="number"):
        texts = frame[[name]].drop_duplicates()
        safe = spreadsheet_safe(texts).iloc[:, 0]
        frame = frame.assign(**{name: frame[name].map(dict(zip(texts[name], safe, strict=True)))})
    frame.columns = spreadsheet_safe(frame[:0]).columns
    write_text(file, frame.to_csv(index=False, float_format="%.8g"))


def numbers_of(figure: Any) -> pd.DataFrame:
    """`figure.numbers` if it has that DataFrame, or else a row for each point that is drawn."""
    if (own := getattr(figure, "numbers", None)) is not None:
        own = own.reset_index() if any(own.index.names) else own
        flat = [" ".join(filter(None, x)) if isinstance(x, tuple) else str(x) for x in own.columns]
        return own.set_axis(flat, axis=1)
    parts = []
    for panel, title in _titled(figure):
        unnamed: Counter[str] = Counter()
        for artist, kind, columns in (*_lines(panel), *_collections(panel), *_shapes(panel)):
            name = getattr(artist, "get_gid", str)() or artist.get_label()
            if not name or name.startswith("_"):
                unnamed[kind] += 1
                name = f"{kind} {unnamed[kind]}"
            named = {"panel": title, "series": _plain(name), "kind": kind}
            parts.append(_with_tick_labels(pd.DataFrame(named | columns), panel))
    frame = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    return frame.reindex(columns=[*_COLUMNS, *(x for x in frame if x not in _COLUMNS)])


def _plain(text: str) -> str:
    return " ".join(text.replace(r"\$", "$").split())


def _titled(figure: Any) -> Iterator[tuple[Any, str]]:
    """A second scale goes by its panel's name. A name that recurs gets the panel's number."""
    places: dict[Any, list[Any]] = {}
    for panel in figure.axes:
        if panel.get_label() != "<colorbar>":
            places.setdefault(panel.get_subplotspec() or panel, []).append(panel)
    names = [
        _plain(first.get_title() or first.get_title("left") or first.get_ylabel())
        for first, *_ in places.values()
    ]
    for number, (name, panels) in enumerate(zip(names, places.values(), strict=True), start=1):
        title = name if name and names.count(name) == 1 else f"{name} (panel {number})".strip()
        yield from ((panel, title) for panel in panels)


def _unmasked(values: Any) -> Any:
    return np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)


def _points(points: Any, transform: Any, panel: Any) -> dict[str, Any]:
    """A coordinate that is a share of the panel, as along a reference line, is left empty."""
    x, y = _unmasked(points).reshape(-1, 2).T
    has_x, has_y = transform.contains_branch_seperately(panel.transData)
    return {"x": x if has_x else x * np.nan, "y": y if has_y else y * np.nan}


def _lines(panel: Any) -> _Drawn:
    for line in panel.lines:
        columns = _points(line.get_xydata(), line.get_transform(), panel)
        if line.get_transform() is panel.transData:
            yield line, "points" if line.get_linestyle() == "None" else "line", columns
        elif not line.get_label().startswith("_") or np.nan_to_num([*columns.values()]).any():
            yield line, "reference line", {key: values[:1] for key, values in columns.items()}


def _collections(panel: Any) -> _Drawn:
    from matplotlib import collections, contour, quiver

    for drawn in panel.collections:
        if isinstance(drawn, quiver.Quiver):
            yield drawn, "arrows", {"x": drawn.X, "y": drawn.Y, "dx": drawn.U, "dy": drawn.V}
        elif isinstance(drawn, contour.ContourSet):
            for level, path in zip(drawn.levels, drawn.get_paths(), strict=False):  # type: ignore[call-overload]
                yield (
                    drawn,
                    "contour",
                    _points(path.vertices, panel.transData, panel) | {"z": level},
                )
        elif isinstance(drawn, collections.QuadMesh):
            corners = np.asarray(drawn.get_coordinates())
            values = _unmasked(drawn.get_array()).ravel()
            is_cells = corners.size != 2 * len(values)
            centres = (corners[1:, 1:] + corners[:-1, :-1]) / 2 if is_cells else corners
            yield drawn, "grid", _points(centres, panel.transData, panel) | {"z": values}
        elif isinstance(drawn, collections.PathCollection):
            yield drawn, "points", _points(drawn.get_offsets(), drawn.get_offset_transform(), panel)
        elif paths := [path.vertices for path in drawn.get_paths()]:
            columns = _points(np.concatenate(paths), drawn.get_transform(), panel)
            if isinstance(drawn, collections.LineCollection):
                numbers = np.repeat(range(1, len(paths) + 1), list(map(len, paths)))
                yield drawn, "segments", columns | {"segment": numbers}
            else:
                along = "y" if getattr(drawn, "t_direction", "x") == "y" else "x"
                ends = pd.DataFrame(columns).groupby(along)["x" if along == "y" else "y"]
                band = ends.agg(low="min", high="max").reset_index()
                yield drawn, "band", band.to_dict("series")  # type: ignore[misc]


def _shapes(panel: Any) -> _Drawn:
    from matplotlib import container, patches

    in_bars = set()
    for bars in panel.containers:
        if isinstance(bars, container.BarContainer):
            in_bars |= set(bars)
            boxes = np.array([bar.get_bbox().bounds for bar in bars]).reshape(-1, 4)
            is_flat = bars.orientation == "horizontal"
            start, base, width, height = (boxes[:, [1, 0, 3, 2]] if is_flat else boxes).T
            keys = ("y", "x", "base") if is_flat else ("x", "y", "base")
            columns = dict(zip(keys, (start + width / 2, height, base), strict=True))
            yield bars, "bars", columns
    for patch in (patch for patch in panel.patches if patch not in in_bars):
        if isinstance(patch, patches.StepPatch):
            values, edges, _ = patch.get_data()
            yield patch, "steps", {"x": (edges[1:] + edges[:-1]) / 2, "y": values}
        elif isinstance(patch, patches.Polygon | patches.Rectangle):
            corners = patch.get_patch_transform().transform(patch.get_path().vertices)
            columns = _points(corners, patch.get_data_transform(), panel)
            yield patch, "outline", pd.DataFrame(columns).drop_duplicates().to_dict("series")  # type: ignore[misc]
    for image in panel.images:
        if (values := _unmasked(image.get_array())).ndim == 2:
            left, right, bottom, top = image.get_extent()
            rows = (top, bottom) if image.origin == "upper" else (bottom, top)
            y, x = np.meshgrid(*map(_centres, (rows, (left, right)), values.shape), indexing="ij")
            yield image, "grid", {"x": x.ravel(), "y": y.ravel(), "z": values.ravel()}


def _centres(ends: tuple[float, float], count: int) -> Any:
    return np.linspace(*ends, 2 * count + 1)[1::2]


def _with_tick_labels(frame: pd.DataFrame, panel: Any) -> pd.DataFrame:
    """Where ticks name categories or periods, add the name of each position that has one."""
    from matplotlib.ticker import ScalarFormatter

    for key, axis in (("x", panel.xaxis), ("y", panel.yaxis)):
        formatter = axis.get_major_formatter()
        if key in frame and axis.get_scale() == "linear" and type(formatter) is not ScalarFormatter:
            places = axis.get_majorticklocs()
            texts = zip(places, formatter.format_ticks(places), strict=True)
            names = {round(x, 6): _plain(text) for x, text in texts if re.search(r"[^\W\d]", text)}
            if names:
                frame[f"{key}_label"] = frame[key].round(6).map(names).astype(object)
    return frame
