"""The marginal data density of a recursive Sims–Zha VAR, which has a closed form."""

import numpy as np
from scipy.special import gammaln

from macrobeliefs.bvar.sims_zha import Hyperparameters, prior_rows, regressors
from macrobeliefs.numerics.compiled import Floats


def recursive_log_mdd(data: Floats, lags: int, mu: Hyperparameters) -> float:
    """Equation i is a conjugate regression of variable i on x and on the variables before it.

    Its own coefficient, squared, is χ²(1) under the prior and χ²(T + 1) given the data, each
    divided by a sum of squared residuals.
    """
    x, y, rows = regressors(data, lags)[:-1], data[lags:], prior_rows(data, lags, mu)
    terms, periods = np.hstack([-x, y]), len(y)
    prior = rows.T @ rows
    total = y.shape[1] * (gammaln((periods + 1) / 2) - (periods + 1) / 2 * np.log(np.pi))
    for own in range(x.shape[1], terms.shape[1]):
        for sign, freedom, moments in ((1, 1, prior), (-1, periods + 1, prior + terms.T @ terms)):
            others = np.linalg.slogdet(moments[:own, :own])[1]
            squares = np.linalg.slogdet(moments[: own + 1, : own + 1])[1] - others
            total += sign * (others + freedom * squares) / 2
    return float(total)
