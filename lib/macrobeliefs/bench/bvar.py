"""The marginal data density of a large monthly VAR, by Gibbs sampling and Chib's method."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from macrobeliefs.bench.plain.bvar import recursive_log_mdd
from macrobeliefs.bench.timing import Contest, timed
from macrobeliefs.bvar.posterior import Bvar
from macrobeliefs.bvar.sims_zha import MONTHLY
from macrobeliefs.errors import InputError

_VARIABLES, _LAGS, _MONTHS, _DRAWS = 10, 13, 528, 2000


@contextmanager
def large_var() -> Iterator[Contest]:
    """From data to the estimate. The VAR is recursive, so a closed form can check the answer."""
    rng = np.random.default_rng(0)
    shocks = rng.standard_normal((_LAGS + _MONTHS, _VARIABLES))
    data = (shocks + 0.2 * shocks.cumsum(axis=0)) @ rng.random((_VARIABLES, _VARIABLES))
    exact = recursive_log_mdd(data, _LAGS, MONTHLY)

    def ours() -> float:
        estimate = Bvar(data, _LAGS, MONTHLY).marginal_density(_DRAWS, rng).log_mdd
        if not abs(estimate - exact) < 1e-3:
            raise InputError(f"Chib's estimate is {estimate}, and the closed form {exact}.")
        return estimate

    yield Contest(timed(ours), None, note="Zha's program is not at hand; he reports under a minute")
