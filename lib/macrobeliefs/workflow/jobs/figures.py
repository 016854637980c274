"""Draw a study's figures."""

import logging

from macrobeliefs.report.figures.style import styled, write_figure
from macrobeliefs.workflow.exhibits import StudyResults, caption, exhibit_maker
from macrobeliefs.workflow.planning.study import StudyPlan

log = logging.getLogger(__name__)


def run(study: StudyPlan) -> None:
    results = StudyResults.of(study)
    with styled():
        for name, exhibit in study.spec.figures.items():
            results.begin(name)
            figure = exhibit_maker(study, "figures", name)(results)
            title = caption(name, exhibit.title)
            write_figure(figure, study.folder / "figures" / name, title, results.stamp())
            log.info("drew %s", name)
