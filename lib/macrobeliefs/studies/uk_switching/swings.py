"""An experiment on synthetic data: put back the swings in the terms of trade of 1997-98.

The paper describes large swings in those quarters, which today's series lacks, and its own data are
not at hand. So swings of several sizes are added, and each model is estimated again at its modes.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import logsumexp, softmax

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.optimise.search import search_modes
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.storage.checkpoints import repeat
from macrobeliefs.storage.files import read_json, write_text
from macrobeliefs.studies.uk_switching.screening import screened_starts

SERIES = "tot_obs"
MODELS = ("adaptive", "rational", "switching")
Modes = Sequence[Mapping[str, Any]]  # highest first, each with some of its keys in `mode.json`


def with_swings(data: pd.DataFrame, swings: Sequence[float], start: str) -> pd.DataFrame:
    """The observables with `swings` added to the terms of trade's growth, whose mean is kept."""
    added = pd.Series(swings, pd.period_range(start, periods=len(swings), freq="Q").astype(str))
    added = added.reindex(data.index, fill_value=0)
    return data.assign(**{SERIES: data[SERIES] + added - added.mean()})


def estimate_with_swings(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    estimations: dict[str, Estimation],
    pattern: list[float],
    cases: list[tuple[float, str]],
) -> None:
    """Write the estimates and the paths for each case, which is a size and a first quarter.

    The first case has the size zero, and takes the study's own estimates.
    """
    switching = estimations["switching"]
    samples = [with_swings(switching.data(), [size * x for x in pattern], at) for size, at in cases]
    real = {name: read_json(e.folder / "mode.json")["modes"] for name, e in estimations.items()}

    def estimate_next(found: list[dict[str, Modes]]) -> bool:
        data, last = samples[len(found)], found[-1]
        own = {x: _constant(estimations[x], data, last[x], rng) for x in ("adaptive", "rational")}
        found.append({**own, "switching": _switching(estimations, data, last["switching"], rng)})
        return len(found) < len(cases)

    rows, paths = [], {}
    for case, data, found in zip(cases, samples, repeat(estimate_next, [real], rng), strict=True):
        fitted = {name: _finished(modes) for name, modes in found.items()}
        for name, modes in fitted.items():
            laplace = logsumexp([mode["laplace"] for mode in modes]) if modes else np.nan
            row = {"size": case[0], "start": case[1], "variant": name, "laplace": laplace}
            rows.append(row | (dict(modes[0]["parameters"]) if modes else {}))
        probability = _adaptive_probability(switching, data, fitted["switching"])
        paths[case] = data[[SERIES]].assign(probability=probability)
    write_text(outputs[0], pd.DataFrame(rows).to_csv(index=False))
    write_text(outputs[1], pd.concat(paths, names=["size", "start"]).to_csv(float_format="%.6g"))


def _constant(
    estimation: Estimation, data: pd.DataFrame, last: Modes, rng: np.random.Generator
) -> Modes:
    """A model with one regime, from its `last` estimate and from further starts."""
    estimation = replace(estimation, reference=last[0]["parameters"])
    return _search(estimation, data, estimation.settings.search.halved().model_dump(), [], rng)


def _switching(
    estimations: Mapping[str, Estimation], data: pd.DataFrame, last: Modes, rng: np.random.Generator
) -> Modes:
    """From the two best screened starts around the real data's estimate, and from the `last`."""
    estimation = replace(estimations["switching"], reference=estimations["switching"].estimates())
    posterior, settings = Posterior(estimation.likelihood(data)), estimation.settings
    own = set(posterior.names) - set(estimations["rational"].model.priors)
    draws = settings.proposal.particles // 2
    starts = screened_starts(posterior, own, draws, rng, settings.search.steps)[:2]
    starts.append(np.array([last[0]["parameters"][name] for name in posterior.names]))
    first = replace(estimation, reference=dict(zip(posterior.names, starts[0], strict=True)))
    others = starts[1:] if any(settings.search.most_runs) else []
    return _search(first, data, {"starts": 0, "hops": 0}, others, rng)


def _search(
    estimation: Estimation,
    data: pd.DataFrame,
    changes: Mapping[str, Any],
    hints: Sequence[np.ndarray],
    rng: np.random.Generator,
) -> Modes:
    posterior = Posterior(estimation.likelihood(data))
    settings = estimation.settings.search.model_copy(update=changes)
    return [
        {
            "parameters": dict(zip(posterior.names, mode.point.tolist(), strict=True)),
            "laplace": mode.fit.laplace,
            "finished": mode.is_finished,
        }
        for mode in search_modes(posterior, settings, rng, hints).modes
        if mode.fit
    ]


def _finished(modes: Modes) -> Modes:
    """Those that have a mass, or none if an optimiser run behind any of them was cut short."""
    fitted = [mode for mode in modes if "laplace" in mode]
    return fitted if all(mode["finished"] for mode in fitted) else []


def _adaptive_probability(estimation: Estimation, data: pd.DataFrame, modes: Modes) -> Any:
    """The smoothed probability at each mode, weighted by the mode's mass."""
    if not modes:
        return np.nan
    likelihood = estimation.regime_likelihood(data)
    points = [np.array(list(mode["parameters"].values())) for mode in modes]
    paths = [likelihood.paths(point)["smoothed.adaptive"] for point in points]
    return softmax([mode["laplace"] for mode in modes]) @ np.array(paths)
