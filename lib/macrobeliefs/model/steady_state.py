"""The steady state of a model that has no formula for it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from graphlib import TopologicalSorter

import numpy as np

from macrobeliefs.model.algebra.calculus import Substitution, gradient, roots
from macrobeliefs.model.algebra.expressions import Expression, number, parameter, walk
from macrobeliefs.model.tape import Tape, play, record
from macrobeliefs.numerics.compiled import Floats

_RANDOM_GUESSES = 20
_LARGEST_SEARCH = 500  # unknowns, beyond which only Newton's method is tried


def numerical_steady_state(
    residuals: Sequence[Expression],
    guesses: Mapping[str, float],
    means: Mapping[str, float],
    stages: Sequence[Mapping[str, float]],
) -> dict[str, Expression]:
    """Each variable's steady state, as a root that is found anew at each parameter vector.

    The model is first solved here from `guesses`, at each of the `stages` in turn, as a file's
    `steady` commands and homotopy would solve it. A stage has all parameters, and the shocks' means
    as `mean_of` names them. The last solution is the anchor from which every later search starts,
    so that no result depends on the draw before it.
    """
    search = _Search(residuals, list(guesses), list(stages[-1]))
    anchor, solved_at = np.array(list(guesses.values())), None
    for stage in stages:
        values = np.array([stage[name] for name in stages[-1]])
        with np.errstate(all="ignore"):
            found = next(
                (x for x in search.attempts(anchor, values, solved_at) if _exists(x)), None
            )
        if found is not None:
            anchor, solved_at = found, values
    is_unique = solved_at is None or search.is_regular(anchor, solved_at)
    # Rounded, so that the last bits of one machine do not enter the model's digest.
    fixed = {
        f"{x}(guess)": float(f"{round(a, 13):.10g}") for x, a in zip(guesses, anchor, strict=True)
    }
    fixed |= {mean_of(name): mean for name, mean in means.items()}
    put = Substitution(lambda leaf: number(fixed[leaf.name]) if leaf.name in fixed else None)
    solution = search.by_blocks if is_unique else search.at_once
    return dict(zip(guesses, map(put, solution), strict=True))


def mean_of(shock: str) -> str:
    return f"{shock}(mean)"


def _exists(solution: Floats) -> bool:
    return bool(np.isfinite(solution).all())


class _Search:
    def __init__(self, residuals: Sequence[Expression], names: list[str], given: list[str]) -> None:
        unknowns = {name: Expression(operation="unknown") for name in names}
        static = Substitution(
            lambda leaf: (
                (unknowns.get(leaf.name) or parameter(mean_of(leaf.name)))
                if leaf.operation
                else None
            )
        )
        self.residuals, self.unknowns = list(map(static, residuals)), list(unknowns.values())
        self.columns = {unknown: j for j, unknown in enumerate(self.unknowns)}
        self.guesses = [parameter(f"{name}(guess)") for name in names]
        self.inputs = [*(guess.name for guess in self.guesses), *given]

    @cached_property
    def at_once(self) -> list[Expression]:
        return roots(self.residuals, self.unknowns, self.guesses)

    @cached_property
    def by_blocks(self) -> list[Expression]:
        """The smallest sets of equations that can be solved one after another."""
        from scipy.sparse import csgraph, csr_array  # slow to import

        size = len(self.unknowns)
        uses = np.zeros((size, size), dtype=bool)
        for i, residual in enumerate(self.residuals):
            uses[i, [self.columns[x] for x in walk([residual]) if x in self.columns]] = True
        rows = csgraph.maximum_bipartite_matching(csr_array(uses), perm_type="row")
        if (rows < 0).any():
            return self.at_once
        count, block = csgraph.connected_components(csr_array(uses[rows]), connection="strong")
        needs = {b: set(block[uses[rows[block == b]].any(axis=0)]) - {b} for b in range(count)}
        solved: dict[Expression, Expression] = {}
        with_earlier = Substitution(solved.get)
        for b in TopologicalSorter(needs).static_order():
            members = np.flatnonzero(block == b)
            unknowns = [self.unknowns[j] for j in members]
            residuals = [self.residuals[i] for i in rows[members]]
            found = roots(residuals, unknowns, [self.guesses[j] for j in members])
            solved |= zip(unknowns, [with_earlier(root) for root in found], strict=True)
        return [solved[unknown] for unknown in self.unknowns]

    @cached_property
    def _block_tape(self) -> Tape:
        return record(self.by_blocks, self.inputs)

    @cached_property
    def _whole_tape(self) -> Tape:
        return record(self.at_once, self.inputs)

    @cached_property
    def _table(self) -> Callable[[Floats, Floats], tuple[Floats, Floats]]:
        """The residuals and their Jacobian, as a function of the unknowns and the parameters."""
        size = len(self.unknowns)
        cells: dict[tuple[int, int], Expression] = {}
        for i, residual in enumerate(self.residuals):
            slopes = gradient(residual, self.columns.__contains__)
            cells |= {(i, self.columns[x]): slope for x, slope in slopes.items()}
            cells[i, size] = residual
        at_guess = Substitution(dict(zip(self.unknowns, self.guesses, strict=True)).get)
        tape = record([at_guess(cell) for cell in cells.values()], self.inputs)
        places = tuple(np.array(list(cells)).T)

        def at(point: Floats, values: Floats) -> tuple[Floats, Floats]:
            table = np.zeros((size, size + 1))
            table[places] = play(tape, np.concatenate([point, values]))
            return table[:, size], table[:, :size]

        return at

    def is_regular(self, point: Floats, values: Floats) -> bool:
        """With a unit root it is not, and equations cannot be paired with their unknowns."""
        jacobian = self._table(point, values)[1]
        for axis in (1, 0):
            jacobian /= np.maximum(abs(jacobian).max(axis=axis, keepdims=True), 1e-6)
        return not _exists(jacobian) or np.linalg.cond(jacobian, 1) < 1e12

    def _newton(self, guess: Floats, values: Floats) -> Floats:
        found = play(self._block_tape, np.concatenate([guess, values]))
        return found if _exists(found) else play(self._whole_tape, np.concatenate([guess, values]))

    def attempts(self, guess: Floats, values: Floats, earlier: Floats | None) -> Iterator[Floats]:
        """Solutions or NaN, by ever slower methods. The guess may solve the model at `earlier`."""
        yield self._newton(guess, values)
        if len(guess) > _LARGEST_SEARCH:
            return
        if earlier is not None:
            yield self._continued(guess, earlier, values)
        yield self._trust_region(guess, values)
        rng = np.random.default_rng(0)
        for _ in range(_RANDOM_GUESSES if len(guess) < _LARGEST_SEARCH / 5 else 2):
            yield self._newton(np.where(guess == 0, rng.uniform(size=len(guess)), guess), values)
            if guess.all():
                return

    def _continued(self, point: Floats, start: Floats, end: Floats) -> Floats:
        """Follow the solution along the line between two parameter vectors."""
        done, stride = 0.0, 0.25
        for _ in range(60):
            share = min(1.0, done + stride)
            found = self._newton(point, np.nan_to_num(start + share * (end - start)))
            if not _exists(found):
                stride /= 2
            elif share < 1:
                point, done, stride = found, share, 1.5 * stride
            if (share == 1 and _exists(found)) or stride < 1e-3:
                break
        return found if share == 1 else found * np.nan

    def _trust_region(self, guess: Floats, values: Floats) -> Floats:
        from scipy.optimize import least_squares  # slow to import

        try:
            near = least_squares(
                lambda x: self._table(x, values)[0],
                guess,
                lambda x: self._table(x, values)[1],
                max_nfev=300 if len(guess) < _LARGEST_SEARCH / 3 else 30,
            )
        except (ValueError, np.linalg.LinAlgError):  # the equations are undefined on the way
            return guess * np.nan
        return self._newton(near.x, values)
