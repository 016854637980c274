"""The shape of a posterior near a point, from the outer product of each period's gradient."""

import numpy as np

from macrobeliefs.inference.optimise.scores import period_scores
from macrobeliefs.likelihoods.interface import Likelihood
from macrobeliefs.numerics.compiled import Floats, Integers

_DIFFERENCE = 1e-7


def outer_product_root(
    likelihood: Likelihood, point: Floats, columns: Integers, damping: float = 1.0
) -> Floats:
    """A root of (Σ g g' + damping² D)⁻¹, with g each period's gradient at `point`.

    D is the diagonal of prior precisions. It keeps steps finite where the data say nothing.
    """
    deviations = np.array([prior.sd for prior in likelihood.priors.values()])[columns]
    shifts = _DIFFERENCE * np.eye(len(point))[columns] * np.maximum(np.abs(point), 1)
    scores, _ = period_scores(likelihood.by_period, point, shifts, "central")
    stacked = np.vstack([scores.T, np.diag(damping / deviations)])
    return np.linalg.inv(np.linalg.qr(stacked, mode="r"))


def proposal_root(
    likelihood: Likelihood, point: Floats, columns: Integers, rng: np.random.Generator
) -> Floats:
    """The outer product's root, damped until its steps lose what a normal posterior's would.

    Along a curved ridge the gradients vanish, yet a long straight step falls off. Shrinking all
    steps alike would leave those across the ridge far too short.
    """
    noise = rng.standard_normal((200, len(columns))) / np.sqrt(len(columns))
    height = likelihood.evaluate(point[None])[0][0]
    for damping in 2.0 ** np.arange(25):
        root = outer_product_root(likelihood, point, columns, damping)
        moved = np.tile(point, (len(noise), 1))
        moved[:, columns] += noise @ root.T
        if np.median(height - likelihood.evaluate(moved)[0]) < 1:
            break
    return root


def laplace_volume(likelihood: Likelihood, mode: Floats) -> float:
    """What Laplace's approximation adds to the log posterior, with this for the Hessian."""
    root = outer_product_root(likelihood, mode, np.arange(len(mode)))
    return float(np.linalg.slogdet(np.sqrt(2 * np.pi) * root)[1])
