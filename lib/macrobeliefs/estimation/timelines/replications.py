"""Estimate again on samples drawn from an estimate: with its changes, or under the null of none."""

from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.timelines.hypotheses import Hypotheses, origins
from macrobeliefs.inference.bootstrap import Row, replicate
from macrobeliefs.inference.breaks import likelihood_ratio, profile_dates
from macrobeliefs.inference.optimise.barrier_search import limits_reached
from macrobeliefs.inference.optimise.maximum_likelihood import stored_point
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.files import read_json, write_text


def bootstrap(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    estimation: Estimation,
    count: int,
) -> None:
    """Each replication climbs from the estimate and from the model's start, at every date."""
    hypotheses, mode = Hypotheses.of(estimation), read_json(estimation.folder / "mode.json")
    source = hypotheses.changes[hypotheses.dates.index(mode["date"]) if hypotheses.dates else 0]
    point = stored_point(mode)

    def estimate(data: Floats) -> Row:
        changes = hypotheses.with_data(data).changes
        profile = profile_dates(changes, point, source.start)
        return {
            **dict(zip(source.priors, profile.best.point, strict=True)),
            **({"date": hypotheses.dates[profile.date]} if hypotheses.dates else {}),
            "log_likelihood": profile.best.log_likelihood,
            "limits": " ".join(limits_reached(changes[profile.date], profile.best)),
        }

    store(replicate(lambda: source.simulate(point, rng), estimate, count, rng), outputs[0])


def test(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    estimation: Estimation,
    count: int,
) -> None:
    """The likelihood ratio, at its best date, in samples without a change."""
    assert estimation.variant.timeline
    hypotheses = Hypotheses.of(estimation)
    places = origins(estimation.model, estimation.variant.timeline)
    point = stored_point(read_json(estimation.folder / "mode.json")["no_change"])

    def estimate(data: Floats) -> Row:
        drawn = hypotheses.with_data(data)
        return {"statistic": likelihood_ratio(drawn.no_change, drawn.changes, places, point)}

    null = hypotheses.no_change
    store(replicate(lambda: null.simulate(point, rng), estimate, count, rng), outputs[0])


def join(inputs: list[Path], outputs: list[Path], rng: np.random.Generator) -> None:
    parts = [pd.read_csv(file, dtype=str, keep_default_na=False) for file in inputs]
    store(pd.concat(parts), outputs[0])


def store(replications: pd.DataFrame, file: Path) -> None:
    write_text(file, replications.to_csv(index=False))
