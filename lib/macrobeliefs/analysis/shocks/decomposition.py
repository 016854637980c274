"""The historical decomposition: what each shock has contributed to each variable."""

from collections.abc import Mapping, Sequence

import numpy as np

from macrobeliefs.analysis.shocks.motion import Motion, inverse_roots
from macrobeliefs.analysis.shocks.resting import resting_path
from macrobeliefs.analysis.shocks.smoothing import Smoothed
from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.likelihoods.dated import TimelineLikelihood
from macrobeliefs.numerics.compiled import Floats

INITIAL, CONSTANT, BELIEFS, REGIMES = "initial", "constant", "beliefs", "regimes"
Groups = Mapping[str, Sequence[str] | str]


def decompose(motion: Motion, smoothed: Smoothed) -> tuple[Floats, dict[str, Floats]]:
    """The shocks' parts (periods, rows, k), and the other parts (periods, rows) by name.

    Each part z of the deviation from the constant follows z = Tₜ z(-1) + fₜ, under the law in force
    in each period, as in Wong (2017), Historical decompositions for nonlinear vector autoregression
    models. A shock's f is its impact. That of beliefs is how far their revisions would move an
    economy that was at rest. Regimes are averaged with their smoothed probabilities, and have what
    the other parts leave.
    """
    (periods, h), b, k = smoothed.probabilities.shape, len(motion.states), motion.shocks
    weights, (before, constant) = smoothed.probabilities, resting_path(motion, periods)
    slopes = motion.laws[..., 1 : 1 + b]
    slopes = np.einsum("th,thrc->trc", weights, slopes) if h > 1 else slopes[:, 0]
    impacts = motion.laws[..., 1 + b :] @ inverse_roots(motion.roots[..., :k, :k])
    at_rest = np.column_stack([np.ones(periods), before])[:, None, :, None]
    revisions = motion.laws[..., : 1 + b] @ at_rest - motion.original[..., : 1 + b] @ at_rest

    parts = np.zeros((*constant.shape, k + 2))
    parts[..., :k] = (impacts * (weights[..., None] * smoothed.shocks)[:, :, None]).sum(axis=1)
    parts[..., k] = np.einsum("th,thr->tr", weights, revisions[..., 0])
    state = np.zeros((b, k + 2))
    state[:, k + 1] = smoothed.start - before[0]
    for t, part in enumerate(parts):
        part += slopes[t % len(slopes)] @ state
        state = part.take(motion.states, axis=0)

    others = {INITIAL: parts[..., k + 1], CONSTANT: constant}
    if isinstance(motion.likelihood, TimelineLikelihood):
        others[REGIMES] = parts[..., k]
    elif len(motion.laws) > 1:
        others[BELIEFS] = parts[..., k]
    # With one regime, only rounding is left, and the first period of Dynare's `lik_init=2`.
    left = smoothed.variables - constant - parts.sum(axis=2)
    others |= {REGIMES: left} if h > 1 else {INITIAL: others[INITIAL] + left}
    return parts[..., :k], others


def grouping(shocks: Sequence[str], groups: Groups) -> dict[str, Floats]:
    """Each group, and then each shock that is in none, with a weight of one on its shocks."""
    if not isinstance(groups, Mapping):
        raise InputError("must give the shocks of each group, like {'Demand': ['e_g']}.", "groups")
    members = {x: [own] if isinstance(own, str) else list(own) for x, own in groups.items()}
    owners: dict[str, str] = {}
    for group, shock in ((group, shock) for group, own in members.items() for shock in own):
        if shock not in shocks:
            raise InputError(f"'{shock}' is not a shock.{did_you_mean(shock, shocks)}", "groups")
        if owners.setdefault(shock, group) != group:
            cause = f"'{shock}' is in both '{owners[shock]}' and '{group}', and would count twice."
            raise InputError(cause, "groups")
    for shock in (shock for shock in shocks if shock not in owners):
        if shock in members:
            raise InputError(f"'{shock}' is the name of a shock outside that group.", "groups")
        members[shock] = [shock]
    return {name: np.isin(shocks, own).astype(float) for name, own in members.items()}
