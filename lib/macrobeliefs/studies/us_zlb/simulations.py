"""Jobs on calibrated economies: simulated beliefs, and the equilibria that they move between."""

from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.schemes.learning.equilibria import find_equilibrium
from macrobeliefs.schemes.learning.likelihood import LearningLikelihood
from macrobeliefs.schemes.learning.simulation import Trigger
from macrobeliefs.storage.checkpoints import collect
from macrobeliefs.storage.files import write_text

RESTRICTED = "restricted perceptions"
_STORED = 1000  # points of a path


def calibrated(economy: Estimation, periods: int) -> LearningLikelihood:
    likelihood = economy.likelihood(
        pd.DataFrame(np.nan, range(periods), list(economy.model.observables))
    )
    assert isinstance(likelihood, LearningLikelihood)
    return likelihood


def _entries(likelihood: LearningLikelihood, coefficients: Floats) -> dict[str, Floats]:
    names = likelihood.perceived
    return {
        f"{names.targets[i]}.{names.regressors[j]}": coefficients[..., i, j]
        for i, j in names.learned
    }


def _regimes(likelihood: LearningLikelihood) -> dict[str, int | None]:
    return {**{name: i for i, name in enumerate(likelihood.regimes)}, RESTRICTED: None}


def belief_paths(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    economies: dict[str, Estimation],
    periods: int,
    burn_in: int,
) -> None:
    """Each economy's beliefs and regime by `period`, followed by its equilibria by `equilibrium`.

    An economy with the option `trigger` switches regimes at a bound, and not by chance.
    """
    frames = []
    for name, economy in economies.items():
        likelihood, bound = calibrated(economy, periods), economy.variant.options.get("trigger")
        watched = economy.model.observables.index(bound["observable"]) if bound else 0
        trigger = Trigger(watched, bound["bound"], bound["steepness"]) if bound else None
        path = likelihood.simulate_beliefs(likelihood.start, rng, trigger)
        columns = {"regime": path.regimes, **_entries(likelihood, path.coefficients)}
        kept = pd.DataFrame(columns).iloc[burn_in :: max((periods - burn_in) // _STORED, 1)]
        frames.append(kept.assign(variant=name, period=kept.index + 1))
        for label, regime in _regimes(likelihood).items():
            if regime is not None or not trigger:
                rule = find_equilibrium(likelihood, likelihood.start, regime).coefficients
                row = {"variant": name, "equilibrium": label, **_entries(likelihood, rule[None])}
                frames.append(pd.DataFrame(row))
    write_text(outputs[0], pd.concat(frames).to_csv(index=False, float_format="%.6g"))


def final_beliefs(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    economy: Estimation,
    periods: int,
    runs: int,
) -> None:
    """The beliefs with which each run ends, and last the restricted-perceptions equilibrium."""
    likelihood = calibrated(economy, periods)

    def end(run: int) -> Floats:
        # A view would keep the run's whole path in memory.
        return likelihood.simulate_beliefs(likelihood.start, rng).coefficients[-1].copy()

    ends = collect(end, runs, rng)
    rest = find_equilibrium(likelihood, likelihood.start).coefficients
    table = pd.DataFrame(_entries(likelihood, np.array([*ends, rest])))
    write_text(outputs[0], table.to_csv(index=False, float_format="%.6g"))


def stability(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    economies: dict[str, Estimation],
) -> None:
    """The T-map's largest real eigenvalue at each equilibrium, for intercepts and for slopes."""
    rows = []
    for name, economy in economies.items():
        likelihood = calibrated(economy, 1)
        intercepts = np.array([j == 0 for _, j in likelihood.perceived.learned])
        for label, regime in _regimes(likelihood).items():
            found = find_equilibrium(likelihood, likelihood.start, regime)
            roots = [found.largest_real_part(block) for block in (intercepts, ~intercepts)]
            rows.append((name, label, *roots, found.e_stable))
    columns = ["variant", "equilibrium", "intercepts", "slopes", "e_stable"]
    write_text(outputs[0], pd.DataFrame(rows, columns=columns).to_csv(index=False))
