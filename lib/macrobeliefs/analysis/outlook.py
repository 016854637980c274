"""Dynamic forecasts from the end of the sample, with uncertain parameters, states and shocks."""

import numpy as np
import pandas as pd

from macrobeliefs.analysis.responses import UNCERTAIN, bands
from macrobeliefs.filters.simulation import draw_regimes, simulate
from macrobeliefs.filters.system import StateMoments
from macrobeliefs.likelihoods.regimes import RegimeLikelihood
from macrobeliefs.likelihoods.trends import TrendLikelihood
from macrobeliefs.numerics.compiled import Floats

HORIZON = 12


def outlook(likelihood: RegimeLikelihood, draws: Floats, rng: np.random.Generator) -> pd.DataFrame:
    """A row for each regime, horizon and observable, from one simulated path for each draw.

    Under a named regime the economy stays in it. Under "uncertain" it follows the chain. Agents
    who learn keep the beliefs with which the sample ends.
    """
    names = [*likelihood.regimes, UNCERTAIN] if likelihood.regimes[1:] else likelihood.regimes
    paths = np.empty((len(draws), len(names), HORIZON, len(likelihood.model.observables)))
    for n, point in enumerate(draws):
        history = likelihood.history(point)
        trace = history.trace
        last, *chain = draw_regimes(history.transitions, trace.probabilities[-1], HORIZON + 1, rng)
        state = StateMoments(trace.means[-1, last], trace.covariances[-1, last])
        for i, name in enumerate(names):
            schedule = np.array(chain) if name == UNCERTAIN else np.full(HORIZON, i)
            paths[n, i] = simulate(history.systems[-1], schedule, state, rng)
        if isinstance(likelihood, TrendLikelihood):
            paths[n] += likelihood.trend(
                likelihood.values_at(point), len(history.data) + np.arange(HORIZON)
            )
    index = pd.MultiIndex.from_product(
        [names, range(1, HORIZON + 1), likelihood.model.observables],
        names=["regime", "horizon", "variable"],
    )
    return pd.DataFrame(bands(paths), index).reset_index()
