"""Store a study's series with their provenance, and turn them into each variant's observables."""

from collections.abc import Mapping
from dataclasses import asdict, fields
from pathlib import Path

import pandas as pd

from macrobeliefs.data.records import Provenance, Record, series_from_json, series_to_json
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.report.tables.table import spreadsheet_safe
from macrobeliefs.storage.files import read_json, write_json, write_text
from macrobeliefs.workflow.planning.samples import estimation_sample, forecast_samples
from macrobeliefs.workflow.planning.study import StudyPlan


def store_series(study: StudyPlan, records: Mapping[str, Record]) -> None:
    series = {name: series_to_json(record.values) for name, record in records.items()}
    write_json(study.folder / "data" / "series.json", {"series": series})
    rows = [asdict(record.provenance) for record in records.values()]
    frame = pd.DataFrame(rows, columns=[field.name for field in fields(Provenance)])
    write_text(
        study.folder / "data" / "provenance.csv", spreadsheet_safe(frame).to_csv(index=False)
    )


def read_series(folder: Path) -> dict[str, pd.Series]:
    """What `store_series` left in a study's folder."""
    stored = read_json(folder / "data" / "series.json")["series"]
    return {name: series_from_json(series) for name, series in stored.items()}


def store_observables(study: StudyPlan, name: str, records: Mapping[str, Record]) -> None:
    sample = estimation_sample(*_ingredients(study, name, records))
    write_text(study.folder / name / "observables.csv", sample.to_csv())


def store_forecast_samples(study: StudyPlan, name: str, records: Mapping[str, Record]) -> None:
    samples = forecast_samples(*_ingredients(study, name, records))
    write_text(study.folder / name / "forecast_samples.csv", samples.to_csv())


def _ingredients(
    study: StudyPlan, name: str, records: Mapping[str, Record]
) -> tuple[Variant, dict[str, pd.Series]]:
    """A variant and its series. Simulated ones are stored as observables, and need no formula."""
    variant = study.variants[name]
    if study.config.data == "real":
        return variant, {code: record.values for code, record in records.items()}
    own = {observable: f"{name}__{observable}" for observable in variant.observables}
    return variant.model_copy(update={"observables": own}), read_series(study.folder)
