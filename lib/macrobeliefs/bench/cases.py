"""The cases of the speed table. To add one, write what prepares its contest and list it below."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial

import numpy as np

from macrobeliefs.bench.bvar import large_var
from macrobeliefs.bench.dynare import DynareUnavailable, dynare_session
from macrobeliefs.bench.first_use import first_use
from macrobeliefs.bench.large_model import large_model
from macrobeliefs.bench.nonlinear import nonlinear
from macrobeliefs.bench.plain.learning import learning_likelihood
from macrobeliefs.bench.plain.switching import switching_likelihood
from macrobeliefs.bench.problems import Problem, nkpc, simulated_variant, smets_wouters
from macrobeliefs.bench.sampling import against_dynare_cost, against_dynare_sampler
from macrobeliefs.bench.schemes import against_rational
from macrobeliefs.bench.timing import Case, Contest, timed
from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.filters.kalman import kalman_filter
from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.likelihoods.rational import constant_likelihood
from macrobeliefs.numerics.compiled import Floats


@contextmanager
def posterior_against_dynare(make: Callable[[], Problem]) -> Iterator[Contest]:
    """From one vector of parameters to its log posterior: priors, solution, start and filter.

    Dynare keeps its default tolerances. They let it stop updating the gain once that has nearly
    converged, which saves it time and costs it the later digits.
    """
    problem = make()
    posterior, point = Posterior(problem.likelihood()), problem.point
    ours = timed(lambda: posterior.log_posterior(point[None])[0])
    with ExitStack() as stack:
        try:
            dynare = stack.enter_context(dynare_session(problem.model, problem.data))
        except DynareUnavailable as reason:
            contest = Contest(ours, None, note=str(reason))
        else:
            peer = partial(dynare.log_posterior, point)
            contest = Contest(ours, peer, 0.01, f"Dynare {dynare.version} under Octave")
        yield contest


@contextmanager
def large_model_against_dynare() -> Iterator[Contest]:
    with large_model() as problem, posterior_against_dynare(lambda: problem) as contest:
        yield contest


@contextmanager
def filter_against_statsmodels(
    make: Callable[[], Problem], general: bool = False
) -> Iterator[Contest]:
    """The log likelihood from given matrices and a given start, as an estimation computes it.

    With `general`, by the Kalman filter that also serves gaps in the data and extra shocks.
    """
    problem = make()
    likelihood = problem.likelihood()
    (system, start), data = likelihood.state_space(problem.point), likelihood.sample.data
    schedule = np.zeros(len(data), np.int64)

    def ours() -> float:
        state = StateMoments(start.mean.copy(), start.covariance.copy())
        if general:
            return kalman_filter(system, schedule, data, state).sum()
        return constant_likelihood(system, likelihood.sample, state)

    try:
        contest = Contest(timed(ours), timed(statsmodels_filter(system, start, data)))
    except ImportError:
        contest = Contest(timed(ours), None, note="statsmodels is missing: pip install statsmodels")
    yield contest


def statsmodels_filter(system: System, start: StateMoments, data: Floats) -> Callable[[], float]:
    """statsmodels' log likelihood of a constant system, with [y; s] as its state."""
    from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

    intercept, transition, loading = (matrices[0] for matrices in system)
    p, rows = data.shape[1], len(transition)
    loading = loading[:, loading.any(axis=0)]
    peer = KalmanFilter(p, rows, loading.shape[1])
    peer.bind(data.copy())
    peer["design"], peer["state_intercept"] = np.eye(p, rows), intercept
    peer["transition"] = np.hstack([np.zeros((rows, p)), transition])
    peer["selection"], peer["state_cov"] = loading, np.eye(loading.shape[1])
    peer.initialize_known(
        (intercept + transition @ start.mean)[:, 0],
        transition @ start.covariance @ transition.T + loading @ loading.T,
    )
    return peer.loglike


@contextmanager
def against_plain_twin(study: str, variant: str, twin: Callable[..., float]) -> Iterator[Contest]:
    """A variant's log posterior, against the same in plain NumPy."""
    likelihood, point = simulated_variant(study, variant)
    posterior = Posterior(likelihood)
    yield Contest(
        timed(lambda: posterior.log_posterior(point[None])[0]),
        timed(lambda: twin(likelihood, point) + posterior.log_prior(point[None])[0]),
        note="simulated data",
    )


def _twin(name: str, study: str, variant: str, twin: Callable[..., float]) -> Case:
    return Case(name, "numpy", partial(against_plain_twin, study, variant, twin))


_general = partial(filter_against_statsmodels, general=True)
CASES = [
    Case("smets_wouters_posterior", "dynare", partial(posterior_against_dynare, smets_wouters)),
    Case("nonlinear_posterior", "dynare", partial(posterior_against_dynare, nonlinear)),
    Case("smets_wouters_filter", "statsmodels", partial(filter_against_statsmodels, smets_wouters)),
    Case("nkpc_filter", "statsmodels", partial(filter_against_statsmodels, nkpc)),
    Case("nkpc_effective_draws", "dynare", against_dynare_sampler),
    Case("smets_wouters_effective_draws", "dynare", against_dynare_cost),
    _twin("switching_posterior", "uk_switching", "switching", switching_likelihood),
    _twin("learning_posterior", "us_zlb_nkpc", "ar", learning_likelihood),
    _twin("smets_wouters_learning_posterior", "us_zlb_smets_wouters", "ar", learning_likelihood),
    Case("smets_wouters_general_filter", "statsmodels", partial(_general, smets_wouters)),
    Case("nkpc_general_filter", "statsmodels", partial(_general, nkpc)),
    Case("bvar_mdd", "swz_mardd", large_var),
    Case("large_model_posterior", "dynare", large_model_against_dynare),
    Case("first_use", "none", first_use),
]
_SCHEMES = {
    "discounting": {"attention": 0.85},
    "horizons": {"planning": 0.995, "value_gain": 0.13},  # shorter ones make Smets-Wouters explode
    "diagnostic": {"diagnosticity": 0.5},
}
CASES += [
    Case(
        f"{prefix}{scheme}_{'general' if general else 'posterior'}",
        "rational",
        partial(against_rational, make, scheme, general, **values),
    )
    for prefix, make in (("", nkpc), ("smets_wouters_", smets_wouters))
    for general in (False, True)
    for scheme, values in _SCHEMES.items()
]


def chosen_cases(names: Sequence[str]) -> list[Case]:
    """The cases with these names, or all."""
    known = {case.name: case for case in CASES}
    for name in names:
        if name not in known:
            raise InputError(f"there is no case '{name}'.{did_you_mean(name, known)}", "--case")
    return [known[name] for name in names or known]
