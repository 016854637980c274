"""Derivative-free searches, which come before BFGS where the surface is rough."""

import warnings

import numpy as np

from macrobeliefs.inference.optimise.bfgs import Peak, Surface
from macrobeliefs.numerics.compiled import Floats


def evolve(surface: Surface, start: Floats, rng: np.random.Generator, generations: int) -> Peak:
    """CMA-ES, which ranks a population and so takes no notice of kinks and small bumps."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import cma

        best = Peak(start, float(surface(start[None])[0]))
        options = {
            "verbose": -9,
            "seed": np.nan,
            "randn": lambda *shape: rng.standard_normal(shape),
            "popsize": 12 + len(start),
            "maxiter": generations,
            "tolfun": 1e-2,
        }
        strategy = cma.CMAEvolutionStrategy(start, 0.5, options)
        while not strategy.stop():
            candidates = strategy.ask()
            heights = surface(np.array(candidates))
            distances = np.linalg.norm(np.array(candidates) - best.place, axis=1)
            strategy.tell(candidates, np.where(heights > -np.inf, -heights, 1e12 * (1 + distances)))
            if heights.max() > best.height:
                best = Peak(np.array(candidates[heights.argmax()]), float(heights.max()))
    return best


def anneal(surface: Surface, start: Floats, rng: np.random.Generator, generations: int) -> Peak:
    """SciPy's simulated annealing, in a box that reaches well beyond the prior and the start."""
    from scipy.optimize import dual_annealing

    def cost(place: Floats) -> float:
        return min(-float(surface(place[None])[0]), 1e12)

    bounds = [(min(-4, x - 1), max(4, x + 1)) for x in start]
    found = dual_annealing(
        cost, bounds, maxiter=generations, rng=rng, no_local_search=True, x0=start.copy()
    )
    return Peak(found.x, float(surface(found.x[None])[0]))
