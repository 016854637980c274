"""A figure's numbers as CSV."""

import numpy as np
import pandas as pd

from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.numbers import numbers_of


def test_what_is_drawn_can_be_read_back():
    figure, (left, right) = style.panels(["Left", "Right"])
    rows = pd.DataFrame({"median": [1.0, 2], "q05": [0, 0.5], "q95": [3, 4.0]})
    style.draw_band(left, [10, 11], rows, 0, "Model")
    style.zero_line(left)
    left.axvline(10.5, label="Break")
    left.twinx().scatter([10], [0.25], label="Chance")
    right.bar(["a", "b"], [2, -3], bottom=[1, 1], label="Shock")
    right.imshow([[1, 2], [3, 4]], extent=(0, 2, 0, 2), origin="lower")
    found = numbers_of(figure).set_index(["panel", "series", "kind"]).sort_index()

    def values(*key, columns=("x", "y")):
        return found.loc[[key], list(columns)].to_numpy().tolist()

    assert values("Left", "Model", "line") == [[10, 1], [11, 2]]
    assert values("Left", "Model", "band", columns=("x", "low", "high")) == [
        [10, 0, 3],
        [11, 0.5, 4],
    ]
    np.testing.assert_equal(values("Left", "Break", "reference line"), [[10.5, np.nan]])
    assert values("Left", "Chance", "points") == [[10, 0.25]]
    assert values("Right", "Shock", "bars", columns=("x_label", "y", "base")) == [
        ["a", 2, 1],
        ["b", -3, 1],
    ]
    assert [1.5, 0.5, 2] in values("Right", "grid 1", "grid", columns="xyz")
    assert len(found) == 12


def test_a_figures_own_table_is_written_with_its_warning(tmp_path):
    figure, (panel,) = style.panels([""])
    panel.plot([0, 1])
    own = pd.DataFrame({"=name": ["=1+1", "b"], "value": [-0.5, 2]}).rename_axis("period")
    style.write_figure(style.with_numbers(figure, own), tmp_path / "f", "Title", "Draft")
    lines = (tmp_path / "f.csv").read_text().splitlines()
    assert lines == ["period,'=name,value,status", "0,'=1+1,-0.5,Draft", "1,b,2,Draft"]


def test_long_labels_stay_inside_the_figure(tmp_path):
    figure, (panel,) = style.panels([""])
    for number in range(5):
        panel.plot([0, 1], label=f"A variant with a rather long label, number {number}")
    style.legend(figure)
    status = "Chains not converged: " + ", ".join(f"variant_{n}" for n in range(25))
    style.write_figure(figure, tmp_path / "f", "A long title " * 10, status)
    drawn = figure.get_tightbbox()
    assert drawn.x0 >= 0 and drawn.x1 <= figure.get_figwidth()
