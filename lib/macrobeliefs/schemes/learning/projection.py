"""The best forecasting rule of a given form, when the state follows a known switching law."""

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.filters.moments import stationary_states
from macrobeliefs.filters.system import System, empty_system
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.schemes.learning.least_squares import Beliefs
from macrobeliefs.schemes.shared.learners.regression import Rule
from macrobeliefs.solvers.regimes import ergodic_probabilities


def best_rule(rule: Rule, laws: Floats, transitions: Floats) -> Beliefs:
    """The population regression of the targets on their regressors, and the regressors' moments.

    `laws` (h, b, 1 + b + k) has each regime's state on [1; s(-1); ε].
    """
    b, back = laws.shape[1], int(rule.direct)
    states, exists = stationary_states(_with_lags(laws, 1 + back), transitions)
    if not exists:
        raise InputError("the state has no stationary distribution to take moments from.")
    means = np.concatenate([np.ones((len(laws), 1, 1)), states.mean], axis=1)
    by_regime = means @ means.transpose(0, 2, 1)
    by_regime[:, 1:, 1:] += states.covariance
    moments = np.tensordot(
        ergodic_probabilities(transitions), by_regime, 1
    )  # of [1; s; s(-1); ...]

    z = np.concatenate([[0], 1 + (1 + back) * b + rule.lags, 1 + back * b + rule.shocks])
    coefficients = np.zeros((len(rule.targets), len(z)))
    for target in np.flatnonzero(rule.regression >= 0):
        columns = rule.columns[rule.regression[target]]
        inverse = np.linalg.pinv(moments[np.ix_(z[columns], z[columns])], 1e-11, hermitian=True)
        coefficients[target, columns] = inverse @ moments[z[columns], 1 + rule.targets[target]]
    return Beliefs(coefficients, np.ascontiguousarray(moments[np.ix_(z, z)]))


def _with_lags(laws: Floats, lags: int) -> System:
    """The system of [s; s(-1); ...], with no observables."""
    h, b, width = laws.shape
    system = empty_system(h, 0, (1 + lags) * b, width - 1 - b)
    system.intercept[:, :b], system.loading[:, :b] = laws[:, :, :1], laws[:, :, 1 + b :]
    system.transition[:, :b, :b] = laws[:, :, 1 : 1 + b]
    system.transition[:, b:, :-b] = np.eye(lags * b)
    return system
