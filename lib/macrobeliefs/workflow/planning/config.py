"""config/config.yaml, and the study files."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, ConfigDict, Field, NonNegativeInt

from macrobeliefs.analysis.checks.accuracy import HORIZONS
from macrobeliefs.data.spec import SeriesSpec
from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.estimation.reading import Reading
from macrobeliefs.estimation.variant import Variant, laid_over
from macrobeliefs.inference.settings import Effort
from macrobeliefs.storage.documents import Document
from macrobeliefs.storage.sections import FileNames, Name, Section

# Study files of release 0.1.0 name a study's code after the paper's authors.
_CODE_OF_AUTHORS = {
    "borge_bardsen_maih": "uk_switching",
    "jaaskela_mckibbin": "australia_learning",
    "kulish_pagan": "structural_change",
    "ozden_wouters": "us_zlb",
}
BY_HORIZON = "accuracy_by_horizon"  # the kind of table that needs forecasts further ahead
_Code = Annotated[Name, AfterValidator(lambda name: _CODE_OF_AUTHORS.get(name, name))]
_OWN = {"label": None, "on_request": False}  # keys that no variant inherits


class Config(Section):
    effort: Effort = "standard"
    seed: NonNegativeInt = 0
    studies: list[Name]
    data: Literal["real", "simulated"] = "real"
    data_dir: Path | None = None
    vintage: str | None = None
    results: Path = Path("results")
    settings: dict[str, Any] = {}  # laid over every variant's
    variants: list[Name] | None = Field(default=None, min_length=1)  # these alone
    controls: list[Name] = []  # further ones, which are estimated but not ranked
    failed: dict[Name, str] = {}  # why `compare` left others out, for the report
    failed_forecasts: dict[Name, str] = {}  # of chosen variants that go without their forecasts

    @property
    def estimated(self) -> list[str] | None:
        return self.variants and list(dict.fromkeys([*self.variants, *self.controls]))

    @property
    def marks(self) -> tuple[str, ...]:
        return tuple(state for state in (self.effort, self.data) if state in ("draft", "simulated"))


class Exhibit(Section):
    """`kind` names the function that makes it. Any other key is an argument of that function."""

    model_config = ConfigDict(extra="allow")

    kind: Name
    title: str
    opening: bool = False  # whether this figure is the picture on the first screen

    @property
    def needs_forecasts(self) -> bool:
        return self.kind.startswith("forecast")


class ModelSpec(Reading):
    """Paths are relative to config/models."""

    file: Path | None = None  # by default, the model's name with ".mod"


class Study(Variant):
    format: Literal[1] = 1
    title: str
    paper: str | None = None
    code: _Code | None = None  # the subpackage of `studies` with the paper's own exhibits and tasks
    series: dict[str, SeriesSpec] = {}
    models: dict[Name, ModelSpec] = {}  # how each is read
    variants: Annotated[dict[Name, Variant | None], FileNames]
    simulate: Name | None = None  # the variant whose published estimates give simulated data
    tables: Annotated[dict[Name, Exhibit], FileNames] = {}
    figures: Annotated[dict[Name, Exhibit], FileNames] = {}

    def forecast_horizons(self, settings: dict[str, Any]) -> list[int]:
        """Those above one that the settings or a table ask for. Bad ones are refused later."""
        tables = [x.model_extra or {} for x in self.tables.values() if x.kind == BY_HORIZON]
        lists = [
            settings.get("forecast_horizons"),
            *(x.get("horizons") or HORIZONS for x in tables),
        ]
        asked = [h for given in lists if isinstance(given, list | tuple) for h in given]
        return sorted({h for h in asked if isinstance(h, int) and h > 1})


def read_config(path: Path, given: dict[str, Any]) -> Config:
    """`given` is the file's content together with what the command line set."""
    document = Document(path)
    for key in ("studies", "variants"):
        if isinstance(given.get(key), str):
            given = {**given, key: [name.strip() for name in given[key].split(",")]}
    try:
        return document.validate(Config, given)
    except InputError as error:
        key = error.cause.lstrip("'").split("'")[0].split(".")[0]
        if key in given and given[key] != document.content.get(key):
            raise InputError(error.cause, "--config") from None
        raise


def resolve_variants(study: Study, document: Document) -> dict[str, Variant]:
    """Each variant in full: its own keys over those of the variant it is like, or the study's."""
    shared = study.model_dump(exclude_unset=True, include=set(Variant.model_fields))
    resolved: dict[str, dict[str, Any]] = {}
    for name, variant in study.variants.items():
        own = variant.model_dump(exclude_unset=True) if variant else {}
        like = own.pop("like", None)
        if like is not None and like not in resolved:
            cause = f"there is no earlier variant '{like}'.{did_you_mean(like, resolved)}"
            raise InputError(cause, document.path, document.line(["variants", name, "like"]))
        resolved[name] = laid_over({**(resolved[like] if like else shared), **_OWN}, own)
    return {
        name: document.validate(Variant, content, "variants", name)
        for name, content in resolved.items()
    }
