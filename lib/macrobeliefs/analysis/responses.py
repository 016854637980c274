"""Impulse responses, with bands over the posterior."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.failures import OK
from macrobeliefs.filters.simulation import draw_regimes
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.likelihoods.regimes import RegimeLikelihood
from macrobeliefs.model.model import Model
from macrobeliefs.numerics.compiled import Floats, Integers
from macrobeliefs.solvers.law import Law
from macrobeliefs.solvers.regimes import ergodic_probabilities

HORIZON = 40
UNCERTAIN = "uncertain"  # in place of a regime's name
_MOST_NUMBERS = 25_000_000  # in one regime's responses; a very large model uses fewer draws


def impulse_responses(law: Law, lagged: Integers, horizon: int = HORIZON) -> Floats:
    """Responses (horizon + 1, variables, shocks) to a shock of one deviation in period 0.

    Correlated shocks are made independent in the order of their declaration, as in Dynare.
    """
    return switching_responses([law], np.zeros(horizon + 1, dtype=np.int64), lagged)


def bands(draws: Floats) -> dict[str, Floats]:
    """The mean, the median and a 90% interval over the first axis, each as one column."""
    q05, median, q95 = np.quantile(draws, [0.05, 0.5, 0.95], axis=0)
    columns = {"mean": draws.mean(axis=0), "median": median, "q05": q05, "q95": q95}
    return {name: values.ravel() for name, values in columns.items()}


def switching_responses(laws: Sequence[Law], path: Integers, lagged: Integers) -> Floats:
    """Responses to a shock that arrives in regime `path[0]`, while regimes follow that path."""
    responses = [laws[path[0]].impact]
    for regime in path[1:]:
        responses.append(laws[regime].transition @ responses[-1][lagged])
    return np.array(responses)


def borrowed_draws(likelihood: ModelLikelihood, names: Sequence[str], draws: Floats) -> Floats:
    """Another scheme's draws of `names` as points of this likelihood: those that it can solve.

    A parameter that the other scheme lacks stays at its starting value.
    """
    points = np.tile(likelihood.start, (len(draws), 1))
    for place, name in enumerate(likelihood.priors):
        if name in names:
            points[:, place] = draws[:, names.index(name)]
    solved = points[likelihood.evaluate(points)[1] == OK]
    if not len(solved):
        raise InputError("has no solution at any of the other estimates.", likelihood.model.file)
    return solved


def response_draws(
    likelihood: ModelLikelihood, draws: Floats, rng: np.random.Generator
) -> dict[str, Floats]:
    """By regime, (draws, horizon + 1, variables, shocks). A named regime holds throughout.

    Under "uncertain", each draw has its own path of regimes, from the ergodic distribution on.
    """
    size, shocks = likelihood.program.size, likelihood.program.shocks
    draws = draws[:: -(-len(draws) * (HORIZON + 1) * size * shocks // _MOST_NUMBERS)]
    by_regime: dict[str, Floats] = defaultdict(
        lambda: np.empty((len(draws), HORIZON + 1, size, shocks))
    )
    for n, point in enumerate(draws):
        laws = likelihood.laws(point)
        every = list(laws.values())
        lagged = likelihood.states(every[0])
        for regime, law in laws.items():
            by_regime[regime][n] = impulse_responses(law, lagged)[:, :size]
        if isinstance(likelihood, RegimeLikelihood) and len(laws) > 1:
            transitions = likelihood.transitions(point)
            path = draw_regimes(transitions, ergodic_probabilities(transitions), HORIZON + 1, rng)
            by_regime[UNCERTAIN][n] = switching_responses(every, path, lagged)[:, :size]
    return dict(by_regime)


def response_bands(
    model: Model, by_regime: Mapping[str, Floats], shocks: Sequence[str] | None = None
) -> pd.DataFrame:
    """A row for each regime, horizon, declared variable and shock, from `response_draws`."""
    shown = [i for i, name in enumerate(model.variables) if name.isidentifier()]
    levels = [
        by_regime,
        range(HORIZON + 1),
        [model.variables[i] for i in shown],
        shocks or model.shocks,
    ]
    index = pd.MultiIndex.from_product(levels, names=["regime", "horizon", "variable", "shock"])
    parts = [bands(draws[:, t, shown]) for draws in by_regime.values() for t in range(HORIZON + 1)]
    columns = {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
    return pd.DataFrame(columns, index).reset_index()
