"""The file model.json, from which a variant's likelihood can be built again."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.likelihood import build_likelihood
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.model.model import Model
from macrobeliefs.model.stored import model_from_json, model_to_json
from macrobeliefs.model.structure import compile_program, first_order
from macrobeliefs.storage.encoding import decode, encode
from macrobeliefs.storage.files import read_json, write_text

MODEL_FILE, _FORMAT = "model.json", 1


@dataclass(frozen=True)
class StoredModel:
    model: Model  # as the variant changes it
    variant: Variant
    reference: Mapping[str, float]  # the estimate that it starts from, if any
    means: Mapping[str, float]  # that `prefilter` took from the data

    def likelihood(self, data: pd.DataFrame) -> ModelLikelihood:
        return build_likelihood(self.model, self.variant, data, self.reference)


def store_model(estimation: Estimation) -> None:
    """A likelihood from a user's or a study's own code is no data, and is not stored."""
    file = estimation.folder / MODEL_FILE
    if estimation.own or estimation.build is not build_likelihood:
        return file.unlink(missing_ok=True)
    keys = estimation.variant.model_dump(exclude_unset=True, exclude={"settings", "options"})
    content = {
        "format": _FORMAT,
        "variant": encode(keys, str),  # which keeps tuples apart from lists
        "reference": dict(estimation.starting_estimate()),
        "means": dict(estimation.means),
        "model": model_to_json(estimation.model),
    }
    write_text(file, json.dumps(content, separators=(",", ":")) + "\n")


def load_model(file: Path) -> StoredModel:
    stored = read_json(file, _FORMAT)
    try:
        model = model_from_json(stored["model"])
        compile_program(first_order(model))
        numbers = ({k: float(x) for k, x in stored[key].items()} for key in ("reference", "means"))
        return StoredModel(model, Variant.model_validate(decode(stored["variant"], str)), *numbers)
    except (ValueError, TypeError, LookupError, AttributeError):
        raise InputError("is damaged: it describes no model.", file) from None
