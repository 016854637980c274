"""One table as CSV, LaTeX and HTML."""

import math

import pandas as pd
import pytest

from macrobeliefs.report.symbols import figure_text, tex_to_html
from macrobeliefs.report.tables.table import Table, format_number, write_table


@pytest.mark.parametrize(
    ("value", "text"),
    [(-364.414, "−364.41"), (0.001541, "0.00154"), (0.0, "0.00"), (3, "3"), (2e-9, "2.0e−09")],
)
def test_numbers(value, text):
    assert format_number(value) == text


@pytest.mark.parametrize(
    ("tex", "expected"),
    [
        (r"\rho_{ga}", "ρ<sub>ga</sub>"),
        (r"{\pi^{*}}", "π<sup>*</sup>"),
        (r"\rho_r''", "ρ<sub>r</sub>′′"),
        (r"\bar y", "y\u0304"),
        (r"\input{other}", None),
        ("x_a_b", None),
        ("{x", None),
    ],
)
def test_symbols(tex, expected):
    assert tex_to_html(tex) == expected
    assert figure_text("a$", tex) == (f"${tex}$" if expected else r"a\$")


def test_each_format_is_stamped_and_shows_text_as_text(tmp_path):
    frame = pd.DataFrame({("", "name"): ["rho", "=R&D <5%>"], ("Ours", "mean"): [1 / 3, math.nan]})
    write_table(
        Table(frame, ["A_note"]), tmp_path / "t", "Table C1. Title", "Draft", {"rho": r"\rho"}
    )

    stored = pd.read_csv(tmp_path / "t.csv")
    assert stored["name"].tolist() == ["rho", "'=R&D <5%>"]
    assert (stored.at[0, "Ours mean"], stored.at[0, "status"]) == (1 / 3, "Draft")
    latex, page = ((tmp_path / name).read_text("utf-8") for name in ("t.tex", "t.html"))
    for part in (r"$\rho$ & 0.333 \\", r"=R\&D $<$5\%$>$ &  \\", r"\textbf{Draft}", r"A\_note"):
        assert part in latex
    assert "\\thetable}{C1}\n\\caption{Title}" in latex
    for part in (">ρ</td><td>0.333<", "=R&amp;D &lt;5%&gt;</td><td></td>", '"stamp">Draft<'):
        assert part in page
