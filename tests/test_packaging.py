"""pyproject.toml is the one list of dependencies, and version.py has the one version."""

import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import macrobeliefs
from common import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_the_conda_environment_asks_for_the_same_packages():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))
    *conda, pip = environment["dependencies"]
    conda = [need.replace("matplotlib-base", "matplotlib") for need in conda]  # it goes without Qt
    everywhere = [need for need in PROJECT["dependencies"] if not Requirement(need).marker]
    expected = [f"python{PROJECT['requires-python']}", *everywhere]
    assert sorted(conda + pip["pip"]) == sorted([*expected, "pip", "--editable ."])
    assert environment["channels"] == ["conda-forge", "nodefaults"]
    assert not [need for need in conda if need.startswith("snakemake")]  # conda-forge has none


def test_every_dependency_has_a_lower_bound():
    needs = [Requirement(need) for need in PROJECT["dependencies"]]
    assert [need.name for need in needs if not need.marker and ">=" not in str(need)] == []


def test_the_command_and_the_citation_give_the_version(command):
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert citation["version"] == macrobeliefs.__version__
    assert command("--version") == (0, f"macrobeliefs {macrobeliefs.__version__}\n", "")


def test_the_citation_has_the_paper_of_every_study():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    for file in (ROOT / "config" / "studies").glob("*.yaml"):
        paper = yaml.safe_load(file.read_text("utf-8")).get("paper")
        assert not paper or any(cited["title"] in paper for cited in citation["references"]), file


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13"])
@pytest.mark.parametrize("system", ["linux x86_64", "win32 AMD64", "darwin arm64", "darwin x86_64"])
def test_the_pins_satisfy_every_dependency(python, system):
    environment = {"python_version": python, "python_full_version": f"{python}.0"}
    environment |= zip(["sys_platform", "platform_machine"], system.split(), strict=True)
    pinned = {}
    for pin in map(Requirement, (ROOT / "requirements.txt").read_text().splitlines()):
        (exact,) = pin.specifier
        assert exact.operator == "=="
        if pin.marker is None or pin.marker.evaluate(environment):
            pinned[canonicalize_name(pin.name)] = exact.version
    for need in map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"]):
        if need.marker is None or need.marker.evaluate(environment):
            assert pinned[canonicalize_name(need.name)] in need.specifier, need


def test_typer_and_click_agree(command):
    """Before typer 0.18, a current click lets a required option be left out, or breaks the help."""
    assert command("estimate", "--help").status == 0
    assert command("estimate", "model.mod", "data.csv").status == 2
