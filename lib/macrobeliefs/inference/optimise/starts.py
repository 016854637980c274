"""Starting points for optimiser runs, in free coordinates."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.inference.optimise.bfgs import Peak
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.mixture import Mixture
from macrobeliefs.numerics.compiled import Floats

_ON_THE_WAY = np.array([0.1, 0.3, 0.5, 0.7])[:, None, None]
_LOW, _HIGH = 0.15, 0.9  # where a swap puts a parameter, as shares of its range


class Start(NamedTuple):
    place: Floats
    held: int | None = None  # a coordinate that stays put until the others have adjusted to it


def at_point(posterior: Posterior, point: Floats) -> Start:
    """A value on a bound moves inside."""
    place = posterior.to_free(point[None])[0]
    return Start(np.where(np.abs(place) > 30, 5 * np.sign(place), place))


def check_stated(posterior: Posterior, values: Mapping[str, float]) -> None:
    for name, value in values.items():
        if name not in posterior.names:
            hint = did_you_mean(name, posterior.names)
            raise InputError(f"'search.also_from' names '{name}', which is not estimated.{hint}")
        prior = posterior.priors[posterior.names.index(name)]
        if not prior.lower <= value <= prior.upper:
            raise InputError(
                f"'search.also_from' starts '{name}' at {value:g}. Choose a value within its "
                f"prior's range, from {prior.lower:g} to {prior.upper:g}."
            )


def stated(posterior: Posterior, mode: Floats, values: Mapping[str, float]) -> Start:
    """The parameters at a mode, with some of them moved to the values that the user states."""
    point = [values.get(name, x) for name, x in zip(posterior.names, mode, strict=True)]
    return at_point(posterior, np.array(point))


def from_prior(
    posterior: Posterior, rng: np.random.Generator, known: Mixture | None = None
) -> Start | None:
    """The best of five valid draws, which is not absurd and still far from the last.

    Given `known` modes, it is instead the best of thirty from which a valley lies on the way to the
    nearest of those, if there is such a draw (Ursem 1999). That test costs far less than a run.
    """
    found, heights, wanted = np.empty((0, posterior.size)), np.empty(0), 30 if known else 5
    for count in (wanted * 2**n for n in range(10)):
        draws = posterior.to_free(posterior.draw_prior(rng, count)).clip(-4, 4)
        draws *= min(1.0, 3 / posterior.size**0.5)  # with many parameters, some are always absurd
        values = posterior.height(draws)
        found = np.concatenate([found, draws[values > -np.inf]])[:wanted]
        heights = np.concatenate([heights, values[values > -np.inf]])[:wanted]
        if len(found) >= 5:
            break
    if not len(found):
        return None
    if known:
        nearest = known.means[known.distances(found).argmin(axis=1)]
        paths = (found + _ON_THE_WAY * (nearest - found)).reshape(-1, posterior.size)
        profiles = np.vstack([heights, posterior.height(paths).reshape(-1, len(found))])
        if (apart := (profiles[1:] < profiles[:-1]).any(axis=0)).any():
            return Start(found[apart][heights[apart].argmax()])
    return Start(found[heights[:5].argmax()])


def disturbed(posterior: Posterior, peaks: list[Peak], rng: np.random.Generator) -> Start:
    """One of the highest modes, with about a third of its parameters drawn from a wider prior."""
    peak = peaks[(rng.geometric(0.5) - 1) % len(peaks)]
    for _ in range(20):
        redrawn = rng.random(posterior.size) < 1 / 3
        start = np.where(redrawn, 1.5 * rng.standard_normal(posterior.size), peak.place)
        if redrawn.any() and posterior.height(start[None])[0] > -np.inf:
            return Start(start)
    return Start(peak.place)


def swaps(posterior: Posterior, place: Floats) -> list[Start]:
    """For each parameter with two bounds, a start with it near the other end. Best first.

    These models can often put inertia in one place or another, such as a shock's persistence or
    indexation, and each choice is a mode. So the parameter may also exchange its value with
    another such one, if that fits better than moving it alone.
    """
    point, ranges = posterior.to_points(place[None])[0], posterior.upper - posterior.lower
    bounded, found = np.flatnonzero(np.isfinite(ranges)), []
    lower, ranges = posterior.lower[bounded], ranges[bounded]
    shares = (point[bounded] - lower) / ranges
    for n, i in enumerate(bounded):
        moved = np.tile(shares, (len(bounded), 1))
        np.fill_diagonal(moved, shares[n].clip(0.05, 0.95))
        moved[:, n] = _HIGH if shares[n] < 0.5 else _LOW
        points = np.tile(point, (len(bounded), 1))
        points[:, bounded] = lower + moved * ranges
        places = posterior.to_free(points).clip(-8, 8)
        if (heights := posterior.height(places)).max() > -np.inf:
            found.append((heights.max(), Start(places[heights.argmax()], int(i))))
    return [start for _, start in sorted(found, key=lambda pair: -pair[0])]
