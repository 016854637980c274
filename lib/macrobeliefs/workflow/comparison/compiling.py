"""Compile the schemes of a comparison side by side with its first jobs."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.likelihoods.regimes import RegimeLikelihood


@contextmanager
def compiling_ahead(estimations: Iterable[Estimation]) -> Iterator[None]:
    """Use this process, which only waits for the jobs, to compile what later jobs will need.

    Variants that start from another one come first, since no job asks for their kernels yet.
    """
    waiting = sorted(estimations, key=lambda estimation: estimation.parent is None)

    def compile_all() -> None:
        for estimation in waiting:
            _use_kernels(estimation)

    thread = threading.Thread(target=compile_all, daemon=True)
    thread.start()
    try:
        yield
    finally:
        waiting.clear()
    thread.join()


def _use_kernels(estimation: Estimation) -> None:
    model = estimation.model
    blank = pd.DataFrame(np.nan, range(estimation.variant.presample + 1), list(model.observables))
    with suppress(InputError):  # the variant's own job reports it
        likelihood = replace(estimation, reference=model.starts).likelihood(blank)
        likelihood.evaluate(likelihood.start[None])
        likelihood.laws(likelihood.start)
        if isinstance(likelihood, RegimeLikelihood):
            likelihood.history(likelihood.start)
