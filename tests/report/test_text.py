"""Names and titles from users' files stay text in every format."""

import csv
import shutil
import subprocess

import pandas as pd
import pytest

from macrobeliefs.report.figures import style
from macrobeliefs.report.pages.render import markdown_text
from macrobeliefs.report.symbols import latex_text, tex_to_html
from macrobeliefs.report.tables.table import Table, read_stored, write_table

AWKWARD = [
    r"\input{other} 100% of $x_1^2$ & #3 ~ }",
    "[1cm] in brackets",
    "* starred",
    "two\n\nparagraphs",
    '<b>bold</b> "quoted" `ticked` a|b',
    "χ² of π ≥ σ − Φ, 2×2",
    "Jääskelä, Bårdsen, Özden, Łódź, Þór, Dvořák: £ € 中 \x07",
]
SYMBOLS = {
    "plain": r"\bar{\pi}^*_{t-1}",
    "command": r"\input{other}",
    "twice": "x_a^b_c",
    "primed": "x^2'",
    "accent": r"x_\bar y",
}
FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", "\t=1+1", " =1+1"]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on PATH")
def test_a_table_of_awkward_names_compiles(tmp_path):
    names, title = [*AWKWARD, *SYMBOLS], " ".join(AWKWARD)
    frame = pd.DataFrame({(title, "[name]"): names, ("", title): -1e-9})
    write_table(Table(frame, AWKWARD), tmp_path / "table", title, title, SYMBOLS)
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs,graphicx}"
        r"\begin{document}\input{table}\end{document}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert "Missing character" not in (tmp_path / "paper.log").read_text(errors="replace")


def test_only_plain_symbols_are_maths():
    assert [name for name, tex in SYMBOLS.items() if tex_to_html(tex)] == ["plain"]


def test_latex_keeps_accents_and_names_what_it_cannot_set():
    assert latex_text("Öz π 中") == r"\"{O}z $\pi$ {[}U+4E2D{]}"


def test_html_shows_markup_as_text(tmp_path):
    tag = "<b>x</b>"
    write_table(Table(pd.DataFrame({(tag, tag): [tag]}), [tag]), tmp_path / "t", tag, tag, {})
    page = (tmp_path / "t.html").read_text("utf-8")
    assert "<b>" not in page and page.count("&lt;b&gt;x&lt;/b&gt;") == 5


def test_markdown_shows_markup_as_text():
    assert markdown_text("a|b\n<i> [c](d) *e*") == r"a\|b \<i\> \[c\](d) \*e\*"


def test_no_cell_is_a_formula_and_the_text_can_be_read_back(tmp_path):
    frame = pd.DataFrame({"=name": FORMULAS, "self": FORMULAS, "value": -0.5})
    write_table(Table(frame), tmp_path / "t", "", "", {})
    with (tmp_path / "t.csv").open(newline="") as file:
        rows = list(csv.reader(file))
    assert rows == [["'=name", "self", "value"], *([f"'{x}", f"'{x}", "-0.5"] for x in FORMULAS)]
    assert read_stored(tmp_path / "t.csv")["self"].tolist() == FORMULAS


def test_dollars_in_a_figure_are_not_maths(tmp_path):
    text = r"from $\unknown{ to $6"  # which matplotlib would refuse as maths
    figure, (panel,) = style.panels([""], x=text, y=text)
    panel.plot([0, 1], label=text)
    style.legend(figure)
    style.write_figure(figure, tmp_path / "f", text, text)
    assert figure.get_supylabel() == panel.get_xlabel() == r"from \$\unknown{ to \$6"
