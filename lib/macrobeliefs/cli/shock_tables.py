"""What the commands in `shocks.py` share: their inputs, their CSV and their figure."""

import io
import logging
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import typer

from macrobeliefs.analysis.shocks.conditions import DATES
from macrobeliefs.analysis.shocks.frames import ShockAnalysis, long_form
from macrobeliefs.api.fit import check_holds_estimate
from macrobeliefs.api.model import Model
from macrobeliefs.api.over_draws import stored_analysis
from macrobeliefs.cli.points import read_points
from macrobeliefs.errors import InputError
from macrobeliefs.estimation.reading import Reading
from macrobeliefs.model.model import Model as Equations
from macrobeliefs.report.figures.shocks import drawn
from macrobeliefs.report.figures.style import entitle, styled
from macrobeliefs.report.results import Results
from macrobeliefs.storage.files import read_json, replacing
from macrobeliefs.storage.text import read_text

log = logging.getLogger(__name__)

_NONE, _PAST = ["none"], 24


@dataclass
class Request:
    source: Path
    data_file: Path | None
    scheme: str | None
    at: Path | None
    variables: list[str] | None
    draws: int | None
    plot: Path | None
    reading: Reading
    needs_data: bool = True
    stamp: str = ""

    @cached_property
    def analysis(self) -> ShockAnalysis:
        if self.plot and self.plot.suffix.lower() not in (".png", ".pdf", ".svg"):
            raise InputError("must end in .png, .pdf or .svg.", "--plot")
        variables = _split(self.variables) or None
        if self.source.is_dir():
            return replace(self._of_folder(), variables=variables)
        if self.draws:
            raise InputError("needs the folder of an estimate, in place of the model.", "--draws")
        how = self.reading.model_copy(update={"file_options": False})
        model = Model(how.announce(self.source), self.scheme)
        if self.needs_data:
            found = model._analysis(self.data_file, self._values(model), self.reading.file_options)
        else:
            found = model._without_data(self._values(model))
        return replace(found, variables=variables)

    def _of_folder(self) -> ShockAnalysis:
        if self.scheme or self.at or self.reading != Reading():
            cause = "is an estimate, which has its own scheme, parameters and options."
            raise InputError(f"{cause} Give the model file to choose others.", self.source)
        check_holds_estimate(self.source)
        results = Results.of_variant(folder := self.source.resolve())
        for name in results.sampled:
            results.summary(name)
        if stamp := results.stamp():
            log.warning("%s.", stamp)
        self.stamp = stamp
        return stored_analysis(folder, str(self.source), self.data_file, self.draws or 1000, None)

    def _values(self, model: Model) -> dict[str, float] | None:
        if not self.at:
            return None
        if self.at.suffix == ".json":
            if not isinstance(values := read_json(self.at).get("parameters"), dict):
                raise InputError("has no 'parameters', so it is no mode.json.", self.at)
            return values
        usual = model.parameters.to_dict()
        points = read_points(self.at, replace(model._varied, values=usual))
        if len(points) != 1:
            raise InputError(f"has {len(points)} points, and one is needed.", self.at)
        return {name: x for name, x in points.iloc[0].items() if pd.notna(x) and x != usual[name]}

    def show(self, table: pd.DataFrame) -> None:
        if self.plot:
            self._draw(table, self.plot)
        plain = long_form(table, table.columns.names[-1])
        typer.echo(plain.to_csv(index=False, lineterminator="\n", float_format="%.12g"), nl=False)

    def _draw(self, table: pd.DataFrame, file: Path) -> None:
        """Without `--variable`, it shows the observables, or else the smoothed shocks."""
        model, is_later = self.analysis.likelihood.model, table.index[0] > self.analysis.periods[-1]
        title, names = "Smoothed values", model.shocks
        if is_later or "part" in table.columns.names:
            title, names = (
                "Forecasts" if is_later else "Historical decomposition",
                model.observables,
            )
        if "statistic" not in table.columns.names:
            table = pd.concat({"mean": table}, axis=1, names=["statistic"]).swaplevel(0, 1, axis=1)
        with styled():
            shown = table if self.variables else table[list(names)]
            figure = drawn(shown, self.analysis, past=_PAST * is_later)
            entitle(figure, title, self.stamp)
            with replacing(file) as scratch:
                figure.savefig(scratch, dpi=120)


def _split(texts: list[str] | None) -> list[str]:
    return [name.strip() for text in texts or () for name in text.split(",") if name.strip()]


def _pairs(texts: list[str], option: str, example: str) -> dict[str, str]:
    pairs = {}
    for name, sign, rest in (text.partition("=") for text in texts if texts != _NONE):
        if not (name.strip() and sign and rest.strip()):
            raise InputError(f"'{name}{sign}{rest}' is not like {example}.", option)
        if name.strip() in pairs:
            raise InputError(f"has '{name.strip()}' twice.", option)
        pairs[name.strip()] = rest
    return pairs


def given_groups(texts: list[str] | None) -> dict[str, list[str]] | None:
    pairs = _pairs(texts or [], "--group", "Demand=e_b,e_g")
    return {name: _split([rest]) for name, rest in pairs.items()} if texts else None


def given_conditions(
    fix: list[str] | None, file: Path | None, shocks: list[str] | None, model: Equations
) -> Any:
    """Shocks alone go with the paths of the model file."""
    if not (fix or file):
        return (model.forecast_paths, _split(shocks)) if shocks else None
    paths: dict[str, Any] = dict(_paths_in(file).items()) if file else {}
    for name, rest in _pairs(fix or [], "--fix", "r=1,1,1.25").items():
        if name in paths:
            raise InputError(f"'{name}' also has a path in {file}.", "--fix")
        try:
            paths[name] = [float(text) if text.strip() else None for text in rest.split(",")]
        except ValueError:
            raise InputError(f"'{rest}' is not a list of numbers.", "--fix") from None
    return paths, _split(shocks)


def _paths_in(file: Path) -> pd.DataFrame:
    """An empty cell leaves a period free. Rows without dates begin in the first period."""
    try:
        table = pd.read_csv(io.StringIO(read_text(file)), skip_blank_lines=False)
    except ValueError as error:
        raise InputError(f"is not a CSV file with a header ({error}).", file) from None
    if (first := table.columns[0]) == "Unnamed: 0" or first in DATES:
        return table.dropna(how="all").convert_dtypes().set_index(first)
    return table
