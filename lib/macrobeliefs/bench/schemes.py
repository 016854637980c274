"""The cost of a scheme's posterior beside the rational one, on the same model and filter."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from macrobeliefs.bench.problems import Problem
from macrobeliefs.bench.timing import Contest, Runner, timed
from macrobeliefs.estimation.likelihood import build_likelihood
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.estimation.variation import vary_model
from macrobeliefs.inference.posterior import Posterior

_BATCH = 16  # points at a time, as chains ask for them


@contextmanager
def against_rational(
    make: Callable[[], Problem], scheme: str, general: bool, **values: float
) -> Iterator[Contest]:
    """With `general`, one value is missing, so that both sides need the Kalman filter."""
    problem = make()
    data = problem.data.copy()
    if general:
        data.iloc[-1, 0] = np.nan

    def runner(name: str) -> Runner:
        variant = Variant(expectations=name)
        likelihood = build_likelihood(vary_model(problem.model, variant), variant, data, {})
        given = dict(zip(problem.model.priors, problem.point, strict=True)) | values
        points = np.tile([given[x] for x in likelihood.priors], (_BATCH, 1))
        posterior = Posterior(likelihood)
        batch = timed(lambda: np.isfinite(posterior.log_posterior(points)).all())

        def run(repeats: int) -> tuple[float, float]:
            is_solved, seconds = batch(batches := -(-repeats // _BATCH))
            return 0.0 if is_solved else np.nan, seconds * repeats / (batches * _BATCH)

        return run

    yield Contest(runner(scheme), runner("rational"), note="Kalman filter" * general)
