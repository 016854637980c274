"""Take the skew out of each free coordinate, so that a mixture of t distributions fits better.

A parameter whose posterior leans on a bound has one long tail in its logit or logarithm. With
thirty such parameters, a symmetric proposal misses some tail in nearly every draw.
"""

from typing import NamedTuple

import numpy as np

from macrobeliefs.inference.proposals.mixture import Mixture
from macrobeliefs.numerics.compiled import Floats, kernel

_POWERS = np.linspace(0.2, 1.6, 15)


class Warp(NamedTuple):
    """u = centre + scale ψ((z - centre) / scale).

    ψ is Yeo and Johnson's transformation, here with a free power on either side.
    """

    centre: Floats
    scale: Floats
    left: Floats  # a power of 1 changes nothing; below it, the tail is drawn in
    right: Floats

    def forward(self, free: Floats) -> tuple[Floats, Floats]:
        """u, and each log du/dz."""
        return _apply(self, np.ascontiguousarray(free), False)

    def backward(self, warped: Floats) -> tuple[Floats, Floats]:
        """z, and each log dz/du."""
        return _apply(self, np.ascontiguousarray(warped), True)

    def carry(self, mixture: Mixture) -> Mixture:
        """The mixture in u, to first order around each component's mean."""
        means, log_slopes = self.forward(mixture.means)
        roots = np.exp(log_slopes)[:, :, None] * mixture.roots
        return Mixture(mixture.weights, means, roots, mixture.freedom)


def fit_warp(points: Floats) -> Warp:
    """The powers under which each coordinate of these points is most nearly normal."""
    centre, scale = np.median(points, axis=0), points.std(axis=0).clip(1e-12)
    sample, sums = points[:: max(len(points) // 4000, 1)], []
    for power in _POWERS:
        powers = np.full(len(centre), power)
        warped, log_slopes = Warp(centre, scale, powers, powers).forward(sample)
        terms = np.array([log_slopes, warped - centre, (warped - centre) ** 2])
        sums.append([(terms * side).mean(axis=1) for side in (sample < centre, sample >= centre)])
    left, right = np.array(sums).transpose(1, 2, 0, 3)
    slopes, means, squares = left[:, :, None] + right[:, None]
    fits = slopes - np.log((squares - means**2).clip(1e-300)) / 2
    best = np.divmod(fits.reshape(-1, len(centre)).argmax(axis=0), len(_POWERS))
    return Warp(centre, scale, _POWERS[best[0]], _POWERS[best[1]])


@kernel
def _apply(warp: Warp, points: Floats, inverse: bool) -> tuple[Floats, Floats]:
    images, log_slopes = np.empty(points.shape), np.empty(points.shape)
    for n in range(len(points)):
        for i in range(points.shape[1]):
            x = (points[n, i] - warp.centre[i]) / warp.scale[i]
            power = warp.right[i] if x >= 0 else warp.left[i]
            if inverse:
                log_size = np.log1p(power * abs(x)) / power
                size, log_slopes[n, i] = np.expm1(log_size), (1 - power) * log_size
            else:
                log_size = np.log1p(abs(x))
                size, log_slopes[n, i] = np.expm1(power * log_size) / power, (power - 1) * log_size
            images[n, i] = warp.centre[i] + warp.scale[i] * np.sign(x) * size
    return images, log_slopes
