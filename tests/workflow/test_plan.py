"""All config and data are checked before the first job."""

from pathlib import Path

import pytest
import yaml

from common import ROOT, shared
from macrobeliefs.errors import InputError
from macrobeliefs.estimation.estimation import generator
from macrobeliefs.workflow.planning.plan import make_plan
from projects import Project

CONFIG, STUDY = "config/config.yaml", "config/studies/tiny.yaml"


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Project.tiny(tmp_path)


def plan(project, *targets, **given):
    return make_plan(yaml.safe_load(project.read(CONFIG)) | given, targets)


@pytest.mark.parametrize(
    ("file", "old", "new", "cause"),
    [
        (CONFIG, "effort:", "efort:", "'efort' is not a known key. Did you mean 'effort'?"),
        (CONFIG, "effort: draft", "effort: quick", "'effort' cannot be 'quick'"),
        (CONFIG, "burn_in:", "burnin:", "'settings.chains.burnin' is not a known key. Did you"),
        (STUDY, "observables:", "observable:", "Did you mean 'observables'?"),
        (STUDY, "model: tiny", "model: tinny", "Did you mean 'tiny'?"),
        (STUDY, "{y:", "{yy:", "'yy' is not in 'varobs'"),
        (STUDY, "demean(X)", "demaen(X)", "Did you mean 'demean'?"),
        (STUDY, "rho:", "roh:", "'roh' is not a parameter of config/models/tiny.mod. Did you"),
        (STUDY, "sd: 0.1", "sd: 0.9", "needs a standard deviation below"),
        (STUDY, "end: 2009Q4", "end: 2003Q4", "2005Q1 to 2003Q4 is not a range"),
        (STUDY, "end: 2009Q4", "end: 2019Q4", "2010Q4"),
        (STUDY, "kind: estimates", "kind: estimate", "Did you mean 'estimates'?"),
        (STUDY, "variant: late", "variant: lat", "'lat' is not a variant. Did you mean 'late'?"),
        (STUDY, "  late:", "  early: ", "'early' is given twice, first in line 5"),
        (STUDY, "title: A tiny study", "title: A study: tiny", "is not valid YAML"),
        ("config/models/tiny.mod", "rho*(", "roh*(", "'roh' is not declared"),
    ],
)
def test_a_mistake_is_refused_with_its_file_and_line(project, file, old, new, cause):
    line = project.read(file).split(old)[0].count("\n") + 1
    project.edit(file, old, new)
    with pytest.raises(InputError) as refusal:
        plan(project)
    assert str(refusal.value).startswith(f"{Path(file)}, line {line}: ")
    assert cause in str(refusal.value).replace("\\", "/")


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"sead": 1}, "Did you mean 'seed'?"),
        ({"studies": "tiny,lackin"}, "Did you mean 'lacking'?"),
        ({"settings": {"mdd_draws": 1}}, "'settings.mdd_draws' cannot be 1"),
    ],
)
def test_a_mistake_on_the_command_line_is_not_blamed_on_the_file(project, given, cause):
    with pytest.raises(InputError) as refusal:
        plan(project, **given)
    assert str(refusal.value).startswith("--config: ")
    assert cause in str(refusal.value)


def test_only_the_studies_asked_for_are_read(project):
    project.write("config/studies/lacking.yaml", "broken")
    for target in ("tiny", "results/draft/tiny/early/mode.json", "results/draft/report/tiny.html"):
        assert list(plan(project, target).studies) == ["tiny"]


def test_simulated_data_are_never_mixed_with_real_results(project):
    real, simulated = plan(project), plan(project, data="simulated")
    assert (list(real.missing), simulated.missing) == (["lacking"], {})
    assert real.results != simulated.results


def test_a_newer_vintage_changes_the_samples_of_both_us_studies():
    given = {"studies": ["us_zlb_nkpc", "us_zlb_smets_wouters"]}
    old = make_plan(given, root=ROOT)
    new = make_plan(given | {"data_dir": shared("vintages/2024")}, root=ROOT)
    for study in given["studies"]:
        before, after = (run.data[study].samples["rational"] for run in (old, new))
        assert before.index.equals(after.index)
        assert not before.equals(after)


def test_each_job_has_random_numbers_of_its_own():
    draws = [generator(*key).random() for key in [(1, "a"), (1, "a"), (1, "b"), (2, "a")]]
    assert draws[0] == draws[1]
    assert len(set(draws)) == 3


def test_a_variant_above_the_one_that_it_starts_from_is_told_where_to_go(project):
    first = "  first: {start_from: early, sample: {start: 2000Q1, end: 2004Q4}}"
    project.edit(STUDY, "  early:", f"{first}\n  early:")
    with pytest.raises(InputError, match=r"line 5: 'early' is not an .* Move 'first' below it\."):
        plan(project)
