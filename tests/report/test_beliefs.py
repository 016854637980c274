"""The figure of beliefs marks the updates that the projection facility refused."""

import pandas as pd
from matplotlib.figure import Figure

from macrobeliefs.report.figures.regimes import draw_beliefs


def test_an_update_that_a_smooth_projection_barely_trims_is_not_marked():
    paths = pd.DataFrame(
        {"belief.y.y": [0.1, 0.2, 0.3, 0.4, 0.5], "projection": [0, 1e-5, 0.4, 0.6, 1]},
        index=pd.period_range("2000Q1", periods=5, freq="Q"),
    )
    panel = Figure().subplots()
    draw_beliefs(panel, paths, "y", "y")
    marks = {line.get_label(): list(line.get_ydata()) for line in panel.lines}
    assert marks["Update refused"] == [0.4, 0.5]
