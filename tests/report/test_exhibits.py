"""docs/studies/exhibits.md against the study files, and those against the papers."""

import re

import pytest
import yaml

from common import ROOT
from macrobeliefs.report.pages.render import markdown_text
from macrobeliefs.workflow.exhibits import caption

STUDIES = {
    file.stem: yaml.safe_load(file.read_text("utf-8"))
    for file in (ROOT / "config" / "studies").glob("*.yaml")
}
# The numbers of each paper's tables, then of its figures.
PAPERS = {
    "Borge": (range(1, 6), range(1, 19)),
    "Jääskelä": ([*range(1, 7), "c1", "c2", "c3", "c4"], [1, 2, "c1", "c2"]),
    "Kulish": (range(1, 5), range(1, 7)),
    "Özden": (range(1, 5), range(1, 13)),
    "Zha": ([1], []),
}


def test_the_index_lists_exactly_the_declared_exhibits():
    sections = (ROOT / "docs" / "studies" / "exhibits.md").read_text("utf-8").split("\n## `")[1:]
    listed = [
        (section.partition("`")[0], *row)
        for section in sections
        for row in re.findall(r"^\| (.*?) ?\| (.*) \| `(.*)` \|$", section, re.MULTILINE)
    ]
    declared = [
        (study, caption(name, "").rstrip(". "), markdown_text(x["title"]), f"{part}/{name}.{kind}")
        for study, spec in STUDIES.items()
        for part, kind in (("tables", "csv"), ("figures", "png"))
        for name, x in spec[part].items()
    ]
    assert sorted(listed) == sorted(declared)


@pytest.mark.parametrize("author", PAPERS)
def test_every_numbered_exhibit_of_a_paper_is_declared_once(author):
    specs = [spec for spec in STUDIES.values() if spec["paper"].startswith(author)]
    for kind, numbers in zip(("table", "figure"), PAPERS[author], strict=True):
        declared = [name for spec in specs for name in spec[f"{kind}s"] if caption(name, "")]
        assert sorted(declared) == sorted(f"{kind}_{number}" for number in numbers)
