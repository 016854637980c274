"""The three blocks of the sampler: Metropolis for φ, normal for θ and gamma for ζ."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from macrobeliefs.inference.gibbs import ExactBlock, MetropolisBlock
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.studies.us_inflation.likelihood import PHI, THETA, ZETA, Learning


@dataclass
class Conditionals:
    model: Learning

    def blocks(self, root: Floats, steps: int) -> tuple[MetropolisBlock, ExactBlock, ExactBlock]:
        return (
            MetropolisBlock(PHI, self.model.log_posterior, root, steps=steps),
            ExactBlock(THETA, self._draw_theta, self._theta_density),
            ExactBlock(ZETA, self._draw_zeta, self._zeta_density),
        )

    def completed(self, phi: Floats) -> Floats:
        """The point with these factors, and θ and ζ at their conditional modes."""
        states = np.append(self.model.start[: PHI[0]], phi)[None]
        for _ in range(5):
            states[:, THETA] = self._normal(states)[0]
            shape, rates = self._gamma(states)
            states[:, ZETA] = (shape - 1) / rates
        return states[0]

    def _normal(self, states: Floats) -> tuple[Floats, Floats]:
        """θ's mean, and an upper triangular root of its precision."""
        priors = list(self.model.priors.values())[: len(THETA)]
        means, precisions = np.array([(prior.mean, prior.sd**-2) for prior in priors]).T
        x = self.model.true_regressors(self.model.surprises(states[:, PHI]))
        weighted = states[:, ZETA[0], None, None] * x
        precision = weighted @ x.swapaxes(1, 2) + np.diag(precisions)
        pull = weighted @ self.model.unemployment + precisions * means
        mean = np.linalg.solve(precision, pull[:, :, None])[:, :, 0]
        return mean, np.linalg.cholesky(precision).swapaxes(1, 2)

    def _draw_theta(self, states: Floats, rng: np.random.Generator) -> Floats:
        mean, root = self._normal(states)
        return mean + np.linalg.solve(root, rng.standard_normal((*mean.shape, 1)))[:, :, 0]

    def _theta_density(self, states: Floats) -> Floats:
        mean, root = self._normal(states)
        noise = root @ (states[:, THETA] - mean)[:, :, None]
        return np.linalg.slogdet(root)[1] - (noise**2 + np.log(2 * np.pi)).sum(axis=(1, 2)) / 2

    def _gamma(self, states: Floats) -> tuple[float, Floats]:
        """The shape and the rates of ζ1 and ζ2."""
        prior, squares = self.model.priors["zeta1"], (self.model.residuals(states) ** 2).sum(axis=2)
        return prior.a + len(self.model.months) / 2, 1 / prior.scale + squares / 2

    def _draw_zeta(self, states: Floats, rng: np.random.Generator) -> Floats:
        shape, rates = self._gamma(states)
        return rng.gamma(shape, 1 / rates)

    def _zeta_density(self, states: Floats) -> Floats:
        (shape, rates), zeta = self._gamma(states), states[:, ZETA]
        return (shape * np.log(rates * zeta) - np.log(zeta) - rates * zeta - gammaln(shape)).sum(1)
