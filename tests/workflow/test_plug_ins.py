"""A scheme and a sampler are each one file, which everything else finds."""

import json
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from pytest import approx

from common import ROOT, SMALLEST_SETTINGS
from processes import environment
from projects import Project
from release_0_1.tools import SMALL_DATA, SMALL_MODEL

pytestmark = pytest.mark.xdist_group("plug_ins")


def documented(name):
    """The file that docs/architecture.md shows."""
    text = (ROOT / "docs" / "architecture.md").read_text()
    (block,) = (x for x in text.split("```") if x.startswith(f"python\n# {name}\n"))
    return block.removeprefix("python\n")


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("plug_ins"))
    project.edit_library()
    for file in ("schemes/dampened.py", "inference/samplers/independence.py"):
        project.write(f"lib/macrobeliefs/{file}", documented(file))
    shutil.copy(ROOT / "Snakefile", project.root)
    for folder in ("workflow", "profiles"):
        shutil.copytree(ROOT / folder, project.root / folder)

    def run(code):
        start = f"import macrobeliefs as mb\nMODEL, DATA = {str(SMALL_MODEL), str(SMALL_DATA)}\n"
        variables = environment(project.root / "lib", spawned=["chains"])
        options = {"cwd": project.root, "env": variables, "capture_output": True, "text": True}
        done = subprocess.run([sys.executable, "-c", start + code], **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    run.project = project
    return run


def test_the_scheme_is_offered_by_under(python):
    printed = python("""
model = mb.load_model(MODEL)
own = model.under(expectations="rules", rules={"forecasts": {"pi": "0.6 * pi(+1)"}})
by_keys = model.under(expectations="dampened", dampened={"weight": 0.6})
print(model.log_likelihood(DATA), own.log_likelihood(DATA), by_keys.log_likelihood(DATA))
print(model.under("dampened").log_likelihood(DATA, {"dampening": 0.6}))
""")
    rational, own, *found = map(float, printed.split())
    assert found == approx([own, own], abs=1e-9) and abs(own - rational) > 0.1


def test_both_reach_the_study_file_the_ranking_and_the_report(python):
    settings = SMALLEST_SETTINGS | {"chains": {"sampler": "independence", "draws": 1000}}
    options = f"cores=1, effort='draft', forecasts=0, settings={json.dumps(settings)}"
    python(f"mb.compare(MODEL, DATA, 'out', variants=['dampened'], {options})")
    project, results = python.project, "out/results/draft"
    assert "expectations: dampened" in project.read("out/config/studies/comparison.yaml")
    assert "Dampened forecasts" in project.read(f"{results}/report/comparison.html")
    ranking = pd.read_csv(project.root / "out" / "ranking.csv", index_col="variant")
    printed = python(f"""
print(mb.load_fit("{results}/comparison/dampened").draws.posterior.attrs["sampler"])
other = mb.load_model(MODEL).under("dampened", presample=4).estimate(DATA, effort="draft")
print(other.log_mdd)
""")
    assert printed.split()[0] == "independence"
    assert ranking.loc["dampened", "log_mdd"] == approx(float(printed.split()[1]), abs=0.3)
