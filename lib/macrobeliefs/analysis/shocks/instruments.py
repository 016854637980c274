"""Find the shocks with which a forecast meets its conditions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from macrobeliefs.analysis.shocks.conditions import Conditions, refusal
from macrobeliefs.analysis.shocks.motion import inverse_roots
from macrobeliefs.errors import InputError
from macrobeliefs.numerics.compiled import Floats, Integers

_WEAKEST = 1e-9  # effect that counts as one, relative to that of all shocks


@dataclass(frozen=True)
class Targets:
    """Conditions on the rows of a law whose last k rows are the shocks in their own units.

    Arrays have a first axis for the paths, which may have length one if all paths are alike.
    """

    conditions: Conditions
    values: Floats  # those of the conditions, less any observation trends
    rows: Integers
    states: Integers
    shocks: Sequence[str]

    def by_chosen_shocks(self, t: int, law: Floats, state: Floats, noise: Floats) -> Floats:
        """The change in period t's noise (paths, k) that meets that period's conditions.

        Only the chosen shocks change, even where others are correlated with them. If there are more
        than are needed, the change is the smallest in standard deviations.
        """
        fixed, k = np.flatnonzero(np.isfinite(self.values[t])), len(self.shocks)
        instruments = self.conditions.instruments or ()
        names = list(dict.fromkeys(name for i in fixed for name in instruments[i]))
        chosen, roots = [self.shocks.index(name) for name in names], law[:, -k:, -k:]
        deviations = np.linalg.norm(roots[:, chosen], axis=2)
        for name in np.array(names)[(deviations == 0).any(axis=0)]:
            cause = f"'{name}' has a standard deviation of zero, so it moves nothing."
            raise refusal(f"{cause} Give it one, however small, or choose another shock.")
        directions = inverse_roots(roots)[:, :, chosen] * deviations[:, None]
        miss, effects, _ = self._misses(t, [law], state, noise[:, None])
        change, unmet = _smallest(effects @ directions, miss, _scales(effects, law[..., -k:]))
        if unmet.any():
            raise self._unmet(t, fixed, unmet, effects @ directions, effects, names)
        return (directions @ change)[..., 0]

    def by_all_shocks(
        self, t: int, laws: Sequence[Floats], state: Floats, noise: Floats, spread: Floats
    ) -> tuple[Floats, Floats]:
        """The changes in the state and in the noise (paths, periods, k) from period t on.

        They turn a draw into one given the conditions (Waggoner and Zha 1999), if `laws` are those
        of these periods. `spread` is a square root of the state's covariance.
        """
        miss, effects, of_state = self._misses(t, laws, state, noise)
        parts = effects, of_state @ spread
        paths = max(map(len, parts))
        effects = np.concatenate([np.broadcast_to(x, (paths, *x.shape[1:])) for x in parts], 2)
        scales = _scales(effects, laws[0][..., -len(self.shocks) :])
        change, unmet = _smallest(effects, miss, scales)
        fixed = np.flatnonzero(np.isfinite(self.values[t]))
        if unmet[: len(fixed)].any():
            if len(laws) == 1:
                raise self._unmet(t, fixed, unmet, effects, effects, [])
            # Later conditions are in the way. They have their turn, with the beliefs of then.
            moved, change = self.by_all_shocks(t, laws[:1], state, noise[:, :1], spread)
            return moved, np.pad(change, ((0, 0), (0, len(laws) - 1), (0, 0)))
        count = noise[0].size
        return (spread @ change[:, count:])[..., 0], change[:, :count].reshape(noise.shape)

    def _misses(
        self, t: int, laws: Sequence[Floats], state: Floats, noise: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """By how much each condition from t on is missed, and the effects of noise and state."""
        dates, fixed = np.nonzero(np.isfinite(self.values[t : t + len(laws)]))
        b, paths = len(self.states), max(map(len, laws))
        constant, of_state, effects = np.zeros(1), np.zeros((paths, len(dates), b)), []
        for date in range(len(laws) - 1, -1, -1):
            joint = of_state @ laws[date][:, self.states]
            joint[:, dates == date] = laws[date][:, self.rows[fixed[dates == date]]]
            constant, of_state = constant + joint[..., :1], joint[..., 1 : 1 + b]
            effects.append(joint[..., 1 + b :])
        of_noise = np.concatenate(effects[::-1], axis=2)
        reached = (
            constant + of_state @ state[..., None] + of_noise @ noise.reshape(len(noise), -1, 1)
        )
        return self.values[t + dates, fixed, None] - reached, of_noise, of_state

    def _unmet(
        self,
        t: int,
        fixed: Integers,
        unmet: np.ndarray,
        effects: Floats,
        of_all: Floats,
        shocks: Sequence[str],
    ) -> InputError:
        names, period = np.array(self.conditions.names)[fixed], self.conditions.periods[t]
        who = _listed(shocks) if shocks else "the shocks"
        reach = np.linalg.norm(np.nan_to_num(effects), axis=2).min(axis=0)
        if (is_still := unmet & (reach <= 1e-8 * np.nanmax(abs(of_all)) + 1e-13)).any():
            when = "within the period" if shocks else "by then"
            cause = f"{who} cannot move {_listed(names[is_still])} {when}"
        elif 0 < len(shocks) < len(names):
            cause = f"{_listed(names)} are fixed, and only {who} may move. Each needs a shock"
        else:
            cause = f"{who} can move {_listed(names[unmet])} only in fixed proportions"
        advice = "Choose other shocks, or fix less." if shocks else "Fix less."
        return refusal(f"they cannot be met in {period}: {cause}. {advice}")


def _scales(effects: Floats, impacts: Floats) -> Floats:
    """The size of each condition's variable, which is not taken from rounding errors."""
    floor = 1e-4 * abs(impacts).max(axis=(1, 2), keepdims=True, initial=1e-100)
    return np.linalg.norm(effects, axis=2, keepdims=True) + floor


def _smallest(effects: Floats, miss: Floats, scales: Floats) -> tuple[Floats, np.ndarray]:
    """The shortest solution of effects × change = miss, and whether each row is left unmet."""
    effects, miss = np.nan_to_num(effects / scales), miss / scales
    left, values, right = np.linalg.svd(effects, full_matrices=False)
    values = np.where(values > _WEAKEST, values, np.inf)[..., None]
    change = right.swapaxes(1, 2) @ (left.swapaxes(1, 2) @ miss / values)
    tolerance = 1e-6 * (1 + abs(miss).max(axis=1, keepdims=True))
    return change, (abs(effects @ change - miss) > tolerance).any(axis=(0, 2))


def _listed(names: Sequence[str] | np.ndarray) -> str:
    *first, last = (f"'{name}'" for name in names)
    return f"{', '.join(first)} and {last}" if first else last
