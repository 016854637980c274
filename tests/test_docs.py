"""The manual's examples run, briefly, and its links lead somewhere."""

import json
import re
import shlex
from functools import partial

import pandas as pd
import pytest
import yaml

import macrobeliefs as mb
from common import ROOT, SMALLEST_SETTINGS
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.inference.settings import PRESETS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def test_the_python_examples(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(PRESETS, "draft", SMALLEST_SETTINGS)
    assert command("init", ".").status == 0
    names = {}
    for example in examples("reference/api.md", "python"):
        exec(example, names)
    assert (tmp_path / "beliefs.png").exists() and names["ranking"].index.tolist() == ["bvar"]


@pytest.mark.parametrize("page", ["decompose.md", "forecast.md"])
def test_the_guides_to_decompositions_and_forecasts(page, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(PRESETS, "draft", SMALLEST_SETTINGS)
    assert command("init", ".").status == 0
    exec("".join(examples(f"how-to/{page}", "python")).replace("draws=200", "draws=3"), {})
    assert list(tmp_path.glob("*.png"))


def test_the_example_of_checks(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    monkeypatch.setitem(PRESETS, "draft", SMALLEST_SETTINGS)
    exec(*examples("how-to/check_a_result.md", "python"), {})
    assert "(comovement)" in capsys.readouterr().out


@pytest.mark.parametrize("file", sorted(ROOT.glob("docs/*/*.ipynb")), ids=lambda file: file.stem)
def test_the_notebooks(file, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(PRESETS, "draft", SMALLEST_SETTINGS)
    monkeypatch.setattr(mb, "compare", partial(mb.compare, settings=SMALLEST_SETTINGS))
    assert command("init", ".").status == 0
    names = {}
    for cell in json.loads(file.read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert isinstance(names.get("fit") or names["fits"]["volatility"], mb.Fit)


@pytest.mark.parametrize("page", sorted(ROOT.glob("docs/schemes/*.md")), ids=lambda page: page.stem)
def test_the_keys_on_each_schemes_page_are_valid(page):
    for example in examples(page, "yaml"):
        assert Variant.model_validate(yaml.safe_load(example)) != Variant()


def test_the_tutorial(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    brief = ["--effort", "draft", "--forecasts", "0", "--settings", json.dumps(SMALLEST_SETTINGS)]
    init, first, second = (
        shlex.split(line)[1:]
        for line in "".join(examples("tutorials/ranking.md", "sh")).splitlines()
    )
    assert command(*init).status == 0
    assert command(*first, *brief, "--variants", "bvar").status == 0
    study = tmp_path / "mine" / "config" / "studies" / "comparison.yaml"
    (added,) = examples("tutorials/ranking.md", "yaml")
    study.write_text(study.read_text().replace("\n\ntables:\n", f"\n{added}\ntables:\n"))
    assert command(*second, *brief).status == 0
    ranking = pd.read_csv(tmp_path / "mine" / "ranking.csv", index_col="variant")
    assert set(ranking["log_mdd"].dropna().index) == {"rational", "anchored"}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (file, anchor)
