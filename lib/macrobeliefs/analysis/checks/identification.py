"""Local identification at draws of the prior, by the rank of a Jacobian."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from functools import partial

import numpy as np
import pandas as pd
from scipy.linalg import solve_discrete_lyapunov
from scipy.sparse.csgraph import connected_components

from macrobeliefs.errors import InputError
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.likelihoods.regimes import RegimeLikelihood
from macrobeliefs.numerics.compiled import Floats

DRAWS = 10
MOMENTS, SCORES = "moments", "scores"
COLUMNS = ["identified", "confounded_with", "failed_draws", "draws", "method"]

_ATTEMPTS = 30  # draws of the prior for each one that is wanted, at most
_STEP = 1e-4  # in widths of the prior
_NO_EFFECT = 1e-7  # of one width of the prior, on standardised moments or on log densities
_ROUGH = 1e-4  # the relative error of a derivative from which a draw is of no use
_MARGIN = 10  # a singular value counts if it is this many times its numerical error
_STATIONARY_BELOW = 0.9999
_MOST_LAGS = 40  # twice the number of states would determine all further autocovariances
_ROWS_FOR_EACH_PARAMETER = 5

Statistics = Callable[[Floats], Floats]


def identification(
    likelihood: ModelLikelihood, rng: np.random.Generator, draws: int = DRAWS
) -> pd.DataFrame:
    """Test at draws θ of the prior whether J = ∂m(θ)/∂θ' has full column rank.

    Under one stationary law of motion, m holds the means and autocovariances of the observables,
    as in Iskrev (2010), Local identification in DSGE models. Otherwise m holds each period's log
    density of data simulated at θ. Then J'J estimates Fisher's information, and this is the
    condition of Rothenberg (1971), Identification in parametric models.

    Args:
        likelihood: Of its data, only the length and the gaps are used.
        rng: For the draws and the simulated data.
        draws: How many to test. Those without a solution or without smooth m are replaced.

    Returns:
        A row for each parameter. It is `identified` unless it fails at most of the draws.
        `confounded_with` names those that can offset it, and is empty if it has no effect at all.
    """
    posterior, found, methods = Posterior(likelihood), [], set()
    for point in posterior.draw_prior(rng, draws * _ATTEMPTS):
        room = np.minimum(point - posterior.lower, posterior.upper - point)
        steps = np.minimum(_STEP * posterior.widths, 10 * _STEP * room)
        with suppress(InputError, np.linalg.LinAlgError), np.errstate(all="ignore"):
            statistics, method = _statistics(likelihood, point, rng)
            jacobian, error = (x * posterior.widths for x in _jacobian(statistics, point, steps))
            if (sets := dependent_sets(jacobian, error)) is not None:
                found.append(sets)
                methods.add(method)
        if len(found) == draws:
            break
    if not found:
        raise InputError(
            f"identification cannot be tested: none of {draws * _ATTEMPTS} draws of the prior has "
            "a stable solution and a smooth likelihood.",
            likelihood.model.file,
        )
    rows = []
    for place in range(posterior.size):
        own = Counter(group for sets in found for group in sets if place in group)
        passes = 2 * own.total() <= len(found)
        others = [] if passes else [x for x in own.most_common(1)[0][0] if x != place]
        names = " ".join(posterior.names[x] for x in others)
        rows.append((passes, names, own.total(), len(found), " and ".join(sorted(methods))))
    return pd.DataFrame(rows, pd.Index(posterior.names, name="parameter"), COLUMNS)


def defects(table: pd.DataFrame) -> list[str]:
    """What `identification` found, as a phrase for each set of parameters."""
    failed = table["confounded_with"][table["identified"].eq(False)].astype(object).fillna("")
    order = list(table.index).index
    sets = (tuple(sorted([str(x), *others.split()], key=order)) for x, others in failed.items())
    return [
        f"{', '.join(rest)} and {last} cannot be told apart"
        if rest
        else f"{last} has no effect on the observables"
        for *rest, last in dict.fromkeys(sets)
    ]


def dependent_sets(jacobian: Floats, error: Floats) -> list[tuple[int, ...]] | None:
    """Columns that are zero, each by itself, and then the sets that are linearly dependent.

    `error` estimates that of the Jacobian. If it is too large to tell, the answer is None.
    """
    sizes, moving = np.linalg.norm(jacobian, axis=0), abs(jacobian).max(axis=0) > _NO_EFFECT
    places = np.flatnonzero(moving)
    jacobian, error = jacobian[:, moving] / sizes[moving], error[:, moving] / sizes[moving]
    if not np.isfinite(sizes).all() or (np.linalg.norm(error, axis=0) > _ROUGH).any():
        return None

    def null_space(columns: list[int]) -> Floats:
        if not columns:
            return np.empty((0, 0))
        triangle = np.linalg.qr(jacobian[:, columns], mode="r")
        _, values, directions = np.linalg.svd(triangle)
        values = np.pad(values, (0, len(columns) - len(values)))
        noise = np.linalg.norm(error[:, columns] @ directions.T, axis=0)
        return directions[values <= _MARGIN * noise + 1e-9]

    sets: list[tuple[int, ...]] = [(int(place),) for place in np.flatnonzero(~moving)]
    every = list(range(len(places)))
    if not (lacking := len(null_space(every))):
        return sets
    involved = [i for i in every if len(null_space([j for j in every if j != i])) < lacking]
    if not len(basis := null_space(involved)):
        return None
    count, labels = connected_components(abs(basis.T @ basis) > 1e-4, directed=False)
    return sets + [tuple(places[involved][labels == n].tolist()) for n in range(count)]


def _jacobian(statistics: Statistics, point: Floats, steps: Floats) -> tuple[Floats, Floats]:
    """Central differences with Richardson's extrapolation, and the error before it."""

    def central(size: int) -> Floats:
        moves = size * np.diag(steps)
        changes = [statistics(point + move) - statistics(point - move) for move in moves]
        return np.transpose(changes) / (2 * size * steps)

    near, far = central(1), central(2)
    return (4 * near - far) / 3, (far - near) / 3


def _statistics(
    likelihood: ModelLikelihood, point: Floats, rng: np.random.Generator
) -> tuple[Statistics, str]:
    """The function m, and the name of its kind."""
    samples = [_with_simulated_data(likelihood, point, rng)]
    if isinstance(first := samples[0], RegimeLikelihood) and _has_moments(first, point):
        first.sample = first.sample._replace(data=first.sample.data[:1])
        lags = min(2 * first.history(point).trace.means.shape[2], _MOST_LAGS)
        deviations = np.sqrt(np.diag(_moments(first, point, 0)[1][0]))
        return partial(_standardised_moments, first, lags, deviations), MOMENTS
    counted = len(likelihood.sample.data) - likelihood.sample.presample
    while len(samples) * counted < _ROWS_FOR_EACH_PARAMETER * len(point):
        samples.append(_with_simulated_data(likelihood, point, rng))
    return lambda at: np.concatenate([sample.by_period(at) for sample in samples]), SCORES


def _with_simulated_data(
    likelihood: ModelLikelihood, point: Floats, rng: np.random.Generator
) -> ModelLikelihood:
    other, data = copy(likelihood), likelihood.simulate(point, rng)
    if not np.isfinite(data).all():
        raise InputError("the simulated economy explodes.", likelihood.model.file)
    data = np.where(np.isnan(likelihood.sample.data), np.nan, data)
    other.sample = likelihood.sample._replace(data=np.ascontiguousarray(data))
    return other


def _has_moments(likelihood: RegimeLikelihood, point: Floats) -> bool:
    """Whether one stationary law of motion holds throughout, without trends."""
    if likelihood.regimes[1:] or likelihood.model.trends:
        return False
    first, *later = likelihood.history(point).systems
    roots = np.linalg.eigvals(first.transition[0, len(likelihood.model.observables) :])
    is_constant = all(x is first or all(map(np.array_equal, first, x)) for x in later)
    return is_constant and abs(roots).max(initial=0) < _STATIONARY_BELOW


def _moments(likelihood: RegimeLikelihood, point: Floats, lags: int) -> tuple[Floats, Floats]:
    """The observables' means, and their autocovariances from lag zero on."""
    p = len(likelihood.model.observables)
    intercept, slopes, loading = (part[0] for part in likelihood.history(point).systems[0])
    transition, noise = slopes[p:], loading @ loading.T
    rest = np.linalg.solve(np.eye(len(transition)) - transition, intercept[p:])
    variance = noise[p:, p:]
    if len(transition):
        variance = solve_discrete_lyapunov(transition, variance, method="bilinear")
    joint = slopes @ variance @ slopes.T + noise
    covariances, with_states = [joint[:p, :p]], joint[p:, :p]
    for _ in range(lags):
        covariances.append(slopes[:p] @ with_states)
        with_states = transition @ with_states
    return (intercept + slopes @ rest)[:p, 0], np.array(covariances)


def _standardised_moments(
    likelihood: RegimeLikelihood, lags: int, deviations: Floats, point: Floats
) -> Floats:
    means, covariances = _moments(likelihood, point, lags)
    return np.append(means / deviations, covariances / np.outer(deviations, deviations))
