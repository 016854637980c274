"""Starting points for the switching model, from a search over the adaptive regime's parameters.

The posterior has a mode for each set of quarters that the adaptive regime can explain. These modes
differ in the gains and the transition probabilities, and little in the other 28 parameters. An
optimiser run in all 36 usually moves the gains to where the adaptive regime never occurs before
the rest have settled. With the rest held, a run costs a twentieth as much and does not do that.
"""

from collections.abc import Collection

import numpy as np

from macrobeliefs.inference.optimise.ascent import climb
from macrobeliefs.inference.optimise.bfgs import Peak
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.numerics.compiled import Floats

_RUNS = 8
_SAME_MODE = 0.1  # in log points


def screened_starts(
    posterior: Posterior,
    names: Collection[str],
    draws: int,
    rng: np.random.Generator,
    steps: int = 1000,
) -> list[Floats]:
    """The distinct maxima over `names`, highest first, with the rest at the likelihood's start.

    Optimiser runs begin at the best of `draws` from the prior. These keep the start's `p12`, since
    nearly all of its uniform prior gives far more switches than the sample can hold.
    """
    start, moving = posterior.likelihood.start, np.isin(posterior.names, list(names))
    drawn = moving & (np.array(posterior.names) != "p12")
    places = posterior.to_free(np.where(drawn, posterior.draw_prior(rng, draws), start))

    def whole(parts: Floats) -> Floats:
        rows = np.tile(places[0], (len(parts), 1))
        rows[:, moving] = parts
        return rows

    best = places[np.argsort(-posterior.height(places))[:_RUNS]]
    ends = [
        climb(lambda parts: posterior.height(whole(parts)), x[moving], 0.01, steps) for x in best
    ]
    distinct: list[Peak] = []
    for end in sorted(ends, key=lambda end: -end.height):
        if end.height > -np.inf and (not distinct or distinct[-1].height > end.height + _SAME_MODE):
            distinct.append(end)
    return [posterior.to_points(whole(end.place[None]))[0] for end in distinct]
