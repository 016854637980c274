"""Every variable and shock, given the whole sample."""

from typing import NamedTuple

import numpy as np

from macrobeliefs.analysis.shocks.motion import Motion
from macrobeliefs.analysis.shocks.resting import completed_start, resting_path, silenced_states
from macrobeliefs.failures import OK, SINGULAR
from macrobeliefs.filters.diffuse_smoother import SmoothedJoint, diffuse_smoother
from macrobeliefs.filters.kim import Trace, new_bank, regime_filter
from macrobeliefs.filters.regime_smoother import SmoothedRegimes, regime_smoother
from macrobeliefs.filters.system import StateMoments, System
from macrobeliefs.likelihoods.dated import TimelineLikelihood
from macrobeliefs.likelihoods.diffuse import DiffuseLikelihood
from macrobeliefs.likelihoods.regimes import RegimeLikelihood
from macrobeliefs.numerics.compiled import Floats


class Smoothed(NamedTuple):
    variables: Floats  # (periods, rows)
    shocks: Floats  # (periods, h, k): in their own units, given the period's regime
    probabilities: Floats  # (periods, h)
    start: Floats  # (b,): the state before the first period

    @property
    def mean_shocks(self) -> Floats:
        return np.einsum("th,thk->tk", self.probabilities, self.shocks)


def smooth(motion: Motion) -> Smoothed:
    """E[x | all data] and E[ε | all data]. Learners hold the beliefs that the filter gave them."""
    likelihood, k, first = motion.likelihood, motion.shocks, None
    system = motion.system(motion.laws, motion.roots)
    if isinstance(likelihood, TimelineLikelihood | DiffuseLikelihood):
        joint, start, first = _from_own_start(motion, system)
        noise = (joint.pulls[:, None, None] @ system.loading)[:, :, 0]
        before = np.vstack([start, joint.states[:-1]])[:, None]
        found = SmoothedRegimes(np.ones((len(noise), 1)), before, noise)
    else:
        trace = _trace(motion, likelihood)
        found = regime_smoother(system, motion.transitions, likelihood.sample.data, trace)
    probabilities, before, noise = found
    causes = np.concatenate([np.ones_like(probabilities)[..., None], before, noise[..., :k]], -1)
    variables = (motion.laws @ (causes * probabilities[..., None])[..., None])[..., 0].sum(axis=1)
    if first is not None:
        variables[0] = first
    shocks = (motion.roots[..., :k, :k] @ noise[..., :k, None])[..., 0]
    return Smoothed(variables, shocks, probabilities, probabilities[0] @ before[0])


def last_states(motion: Motion) -> tuple[Floats, StateMoments]:
    """After the last period: the regimes' probabilities, and the state given each."""
    if isinstance(motion.likelihood, TimelineLikelihood | DiffuseLikelihood):
        last = _from_own_start(motion, motion.system(motion.laws, motion.roots))[0].last
        return np.ones(1), StateMoments(last.mean[None], last.covariance[None])
    trace = _trace(motion, motion.likelihood)
    return trace.probabilities[-1], StateMoments(trace.means[-1], trace.covariances[-1])


def _trace(motion: Motion, likelihood: RegimeLikelihood) -> Trace:
    """The likelihood's own, unless its filter has silenced states. They are then filtered too."""
    history = likelihood.history(motion.point)
    trace, system = history.trace, motion.system(motion.original, motion.roots[0])
    likelihood.require(OK if np.isfinite(trace.densities).all() else SINGULAR)
    if not (silenced := silenced_states(system, history.systems[0])).any():
        return trace
    assert len(motion.laws) == 1, "a filter with changing laws must carry all states"
    own = StateMoments(trace.means[0], trace.covariances[0])
    start = completed_start(motion, system, own, silenced)
    bank = new_bank(system, motion.transitions, start, likelihood.premixed, 0)
    return regime_filter(bank, history.data, True)


def _from_own_start(motion: Motion, system: System) -> tuple[SmoothedJoint, Floats, Floats | None]:
    """Along a timeline, or from one of Dynare's starts.

    Also returns the state before the first period, and that period's variables if no law gives
    them: under `lik_init=2`, they are independent of each other and of what went before.
    """
    likelihood, data = motion.likelihood, motion.likelihood.sample.data
    likelihood.require(OK if np.isfinite(likelihood.by_period(motion.point)).all() else SINGULAR)
    system = System(*(np.broadcast_to(x[:, 0], (len(data), *x.shape[2:])) for x in system))
    (c, T, R), options = (part[0] for part in system), likelihood.model.options
    if isinstance(likelihood, DiffuseLikelihood) and options.start == "wide":
        (start,), (rest,) = resting_path(motion, 1)
        chosen = np.eye(len(rest))[np.concatenate([likelihood.program.observed, motion.states])]
        errors, wide = R[:, motion.shocks :], options.wide_variance
        first = StateMoments(chosen @ rest[:, None], wide * chosen @ chosen.T + errors @ errors.T)
        joint = diffuse_smoother(system, data, first, np.zeros_like(first.covariance))
        return joint, start, rest + wide * joint.pulls[0] @ chosen
    (mean, P), axes = _start(motion)
    first = StateMoments(c + T @ mean, T @ P @ T.T + R @ R.T)
    joint = diffuse_smoother(system, data, first, T @ axes @ axes.T @ T.T)
    start = mean[:, 0] + joint.pulls[0] @ T @ P + joint.diffuse_pull @ T @ axes @ axes.T
    return joint, start, None


def _start(motion: Motion) -> tuple[StateMoments, Floats]:
    """The finite part of the state before the first period, and its diffuse axes."""
    likelihood, system = motion.likelihood, motion.system(motion.original, motion.roots[0])
    if isinstance(likelihood, DiffuseLikelihood):
        return likelihood.diffuse_start(system, likelihood.values_at(motion.point))
    assert isinstance(likelihood, TimelineLikelihood)
    filtered, start = likelihood.state_space(motion.point)
    if (silenced := silenced_states(system, filtered)).any():
        stacked = StateMoments(start.mean[None], start.covariance[None])
        start = StateMoments(*(x[0] for x in completed_start(motion, system, stacked, silenced)))
    return start, np.zeros((len(silenced), 0))
