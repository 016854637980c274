"""The hyperinflation model and its two rivals, as likelihoods of the same months' inflation."""

import numpy as np

from macrobeliefs.model.priors import make_prior
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.studies.hyperinflation.estimation import density
from macrobeliefs.studies.hyperinflation.estimation.density import LAMBDA, SHARES, SIGMAS
from macrobeliefs.studies.hyperinflation.estimation.hidden_regimes import (
    STAY,
    HiddenRegimes,
    high_and_low,
)
from macrobeliefs.studies.hyperinflation.estimation.switching_autoregression import (
    SwitchingAutoregression,
)
from macrobeliefs.studies.hyperinflation.model.economy import largest_deficit
from macrobeliefs.studies.hyperinflation.options import Fixed


class Hyperinflation(HiddenRegimes):
    """The likelihood of gross inflation, given its first month.

    A mean deficit enters as a share of the largest that has a steady state, so that every bound is
    a constant. The priors only state those bounds, and where a search should start.
    """

    chains = 2

    def __init__(self, inflation: Floats, fixed: Fixed) -> None:
        self.inflation = np.array(inflation, dtype=float)
        self.theta, self.delta = fixed.theta, fixed.delta
        bounds = (fixed.smallest_sigma, fixed.largest_sigma)
        beliefs = {
            "lambda": make_prior("uniform", low=0.001, high=0.999),
            "gain": make_prior("beta", 0.17, 0.25).within(0.001, 1.0),
        }
        shares = high_and_low("deficit", make_prior("beta", 0.5, 0.28).within(1e-4, 1 - 1e-8))
        sigmas = high_and_low("sigma", make_prior("gamma", 1.0, 0.8).within(*bounds))
        sigmas["sigma_reset"] = make_prior("gamma", 0.2, 0.2).within(*bounds)
        stays = high_and_low("stay_deficit", STAY) | high_and_low("stay_sigma", STAY)
        self.priors = beliefs | shares | sigmas | stays
        self.blocks = [[*shares, *sigmas, *stays], list(beliefs)]

    def log_densities(self, point: Floats) -> Floats:
        beliefs, _ = density.learn(self.inflation, point[density.GAIN])
        arguments = (np.array(point), np.log(self.inflation), beliefs, self.theta, self.delta)
        return density.regime_densities(*arguments)[0]

    def score(self, points: Floats) -> tuple[Floats, Floats]:
        return density.score(np.ascontiguousarray(points), self.inflation, self.theta, self.delta)

    def relabel(self, point: Floats) -> Floats:
        for first, stem in ((SHARES, "deficit"), (SIGMAS, "sigma")):
            if point[first] < point[first + 1]:
                point = self._swapped(point, stem, f"stay_{stem}")
        return point

    def describe(self, point: Floats) -> dict[str, float]:
        """With the deficits themselves in place of their shares."""
        point = point.copy()
        point[SHARES : SHARES + 2] *= largest_deficit(point[LAMBDA], self.theta)
        return super().describe(point)


def contenders(inflation: Floats, fixed: Fixed) -> dict[str, HiddenRegimes]:
    """The three models of Table 1, each a density of gross inflation from the second month on.

    As beliefs do, the autoregressions take inflation before the sample to equal its first month's.
    """
    padded = np.concatenate([inflation[:1], inflation])
    return {
        "model": Hyperinflation(inflation, fixed),
        "ar_2": SwitchingAutoregression(padded, 2, fixed.rival_variance, in_logs=True),
        "ar_2x2": SwitchingAutoregression(padded, 2, "own_chain", in_logs=True),
    }
