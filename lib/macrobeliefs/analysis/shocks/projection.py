"""The economy after its sample, while beliefs go on updating and regimes on switching."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from macrobeliefs.analysis.shocks.conditions import Conditions
from macrobeliefs.analysis.shocks.instruments import Targets
from macrobeliefs.analysis.shocks.motion import Motion, dated_laws
from macrobeliefs.analysis.shocks.smoothing import last_states
from macrobeliefs.likelihoods.dated import TimelineLikelihood
from macrobeliefs.likelihoods.onward import Onward, Unchanging
from macrobeliefs.numerics.compiled import Floats, Integers

_MOST_NUMBERS = 400_000  # in the laws of the paths that are simulated together


@dataclass(frozen=True)
class Projection:
    """Its outcomes are the rows of the law, and then the shocks in their own units."""

    motion: Motion
    periods: int
    conditions: Conditions
    values: Floats  # those of the conditions, less any observation trends

    @cached_property
    def is_linear(self) -> bool:
        return len(self.motion.transitions) == 1 and isinstance(self._onward(1), Unchanging)

    def moments(self) -> tuple[Floats, Floats]:
        """The exact means and standard deviations (periods, outcomes) of a linear economy.

        One path has no noise. Each other has one unit of one source, and so gives its loadings.
        """
        b, k = len(self.motion.states), self.motion.shocks
        count = 1 + b + self.periods * k
        regimes = np.zeros((count, self.periods + 1), dtype=np.int64)
        outcomes = self._run(
            regimes, np.eye(count, b, -1), lambda t: np.eye(count, k, -1 - b - t * k)
        )
        found = np.array([(x[0], np.linalg.norm(x - x[0], axis=0)) for x in outcomes])
        return found[:, 0], found[:, 1]

    def paths(self, pairs: int, rng: np.random.Generator) -> Iterator[Floats]:
        """Draws (periods, outcomes), in pairs that have the same regimes and opposite noise."""
        together = max(25, _MOST_NUMBERS // (2 * self.motion.original.size))
        for first in range(0, pairs, together):
            yield from self._drawn(min(together, pairs - first), rng)

    def _drawn(self, pairs: int, rng: np.random.Generator) -> Floats:
        regimes, chances = np.empty((pairs, self.periods + 1), dtype=np.int64), self._last[0]
        for t in range(self.periods + 1):
            regimes[:, t] = (rng.random((pairs, 1)) >= chances.cumsum(axis=-1)[..., :-1]).sum(
                axis=1
            )
            chances = self.motion.transitions[regimes[:, t]]

        def noise(size: int) -> Floats:
            half = rng.standard_normal((pairs, size))
            return np.vstack([half, -half])

        first, k = noise(len(self.motion.states)), self.motion.shocks
        return np.stack(list(self._run(np.vstack([regimes] * 2), first, lambda t: noise(k))), 1)

    def _run(
        self, regimes: Integers, of_state: Floats, noise_in: Callable[[int], Floats]
    ) -> Iterator[Floats]:
        """Each period's outcomes (paths, outcomes). `regimes` begin with the sample's last."""
        onward, targets, fixed = self._onward(len(regimes)), self._targets, len(self.values)
        means, spread = (_of_paths(part[None], regimes[:, 0]) for part in self._last[1:])
        state = (means + spread @ of_state[..., None])[..., 0]
        planned = np.array([noise_in(t) for t in range(fixed)])
        for t in range(self.periods):
            stack = onward.laws()
            law = self._law(stack, t, regimes)
            noise = planned[t] if t < fixed else noise_in(t)
            if t < fixed and self.conditions.instruments is None:
                is_constant = stack.shape[1] == 1 and not self._dated
                later = [
                    law if is_constant else self._law(stack, s, regimes)
                    for s in range(t + 1, fixed)
                ]
                moved, change = targets.by_all_shocks(
                    t, [law, *later], state, planned[t:].swapaxes(0, 1), spread * (t == 0)
                )
                state = state + moved
                planned[t:] += change.swapaxes(0, 1)
            elif t < fixed and np.isfinite(self.values[t]).any():
                noise += targets.by_chosen_shocks(t, law, state, noise)
            causes = np.column_stack([np.ones(len(state)), state, noise])
            outcomes = causes @ law[0].T if len(law) == 1 else (law @ causes[..., None])[..., 0]
            before, state = state, outcomes[:, self.motion.states]
            onward.advance(before, state)
            yield outcomes

    def _law(self, stack: Floats, t: int, regimes: Integers) -> Floats:
        """Period t's for each path, if beliefs stay as they are in `stack`."""
        k, roots = self.motion.shocks, self.motion.roots
        if self._dated:
            stack, roots = (part[t : t + 1] for part in self._dated)
        law = _of_paths(stack, regimes[:, t + 1])
        shocks = np.zeros((len(law), k, law.shape[2]))
        shocks[..., law.shape[2] - k :] = _of_paths(roots[..., :k, :k], regimes[:, t + 1])
        return np.concatenate([law, shocks], axis=1)

    def _onward(self, paths: int) -> Onward:
        if isinstance(likelihood := self.motion.likelihood, TimelineLikelihood):
            return Unchanging(self.motion.laws[-1:])  # `_dated` takes its place
        return likelihood.onward(self.motion.point, paths)

    @cached_property
    def _dated(self) -> list[Floats]:
        """A timeline's laws and roots after the sample."""
        if not isinstance(likelihood := self.motion.likelihood, TimelineLikelihood):
            return []
        past = len(likelihood.sample.data)
        return [x[past:] for x in dated_laws(likelihood, self.motion.point, past + self.periods)]

    @cached_property
    def _last(self) -> tuple[Floats, Floats, Floats]:
        """The regimes' probabilities, and the state's mean and a root of its covariance in each."""
        probabilities, (means, covariances) = last_states(self.motion)
        variances, axes = np.linalg.eigh(covariances)
        impacts = self.motion.laws[-1][:, self.motion.states, 1 + len(self.motion.states) :]
        rounding = 1e-13 * max(variances.max(initial=0), (impacts**2).max(initial=0))
        roots = np.sqrt(np.where(variances > rounding, variances, 0.0))
        return probabilities, means, axes * roots[:, None] @ axes.swapaxes(1, 2)

    @cached_property
    def _targets(self) -> Targets:
        model, own = self.motion.likelihood.model, self.motion.original.shape[1]
        places = {name: i for i, name in enumerate(model.variables)}
        places |= {name: own + i for i, name in enumerate(model.shocks)}
        rows = np.array([places[name] for name in self.conditions.names], dtype=np.int64)
        return Targets(self.conditions, self.values, rows, self.motion.states, model.shocks)


def _of_paths(stack: Floats, regimes: Integers) -> Floats:
    """From (paths or 1, h, ...), each path's own. Without regimes, paths may share one."""
    if stack.shape[1] == 1:
        return stack[:, 0]
    return stack[np.arange(len(regimes)) % len(stack), regimes]
