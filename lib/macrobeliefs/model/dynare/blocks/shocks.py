"""The standard deviations and covariances of shocks and measurement errors."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from macrobeliefs.model.algebra.expressions import Expression, number, parameter
from macrobeliefs.model.dynare.blocks.declarations import Declarations
from macrobeliefs.model.dynare.source.places import Place
from macrobeliefs.model.dynare.source.statements import Statement, options_in
from macrobeliefs.model.dynare.source.syntax import Node, expression
from macrobeliefs.model.dynare.source.tokens import Token
from macrobeliefs.numerics.compiled import Floats

Pair = tuple[str, str]
Number = Callable[[Node, str], float]  # the value of an expression, and what it is needed for


class Disturbances:
    def __init__(self, known: Declarations) -> None:
        self.known = known
        self.values: dict[str, float] = {}  # standard deviations and correlations, by their names
        self.covariances: dict[Pair, float] = {}
        self.correlations: dict[Pair, str] = {}  # the name of each
        self.measured: dict[str, Place] = {}  # the variables that are given an error

    def source(self, name: Token) -> str:
        """A shock, or a variable that is measured with error."""
        if self.known.kinds[self.known.require(name, "shock", "variable")] == "variable":
            self.measured.setdefault(name.text, name.place)
        return name.text

    def pair(self, first: Token, second: Token) -> Pair:
        a, b = self.source(first), self.source(second)
        if a == b or self.known.kinds[a] != self.known.kinds[b]:
            raise first.place.refusal(f"'{a}' and '{b}' must be two shocks, or two observables.")
        return self._ordered(a, b)

    def _ordered(self, a: str, b: str) -> Pair:
        return (b, a) if (b, a) in self.covariances or (b, a) in self.correlations else (a, b)

    def correlation(self, first: Token, second: Token) -> str:
        pair = self.pair(first, second)
        name = self.correlations[pair] = "corr_{}_{}".format(*pair)
        if name in self.known.kinds:
            raise first.place.refusal(f"the name '{name}' is needed for this correlation.")
        return name

    def read(self, block: Statement, value_of: Number) -> None:
        tokens = block.tokens()
        tokens.take()
        options = options_in(tokens)
        tokens.expect(";")
        if "overwrite" in options and options.keys().isdisjoint(("surprise", "learnt_in")):
            self.values, self.covariances = {}, {}
        while not tokens.skip("end"):
            is_correlation = tokens.skip("corr")
            if not is_correlation and not tokens.skip("var"):
                raise tokens.unexpected(" An entry begins with 'var' or 'corr'.")
            names = [tokens.name(), *([tokens.name()] if tokens.skip(",") else [])]
            kind = "correlation" if is_correlation else "covariance" if names[1:] else "variance"
            if is_correlation and not names[1:]:
                tokens.expect(",")
            if kind == "variance" and tokens.skip(";"):
                if tokens.skip("periods"):  # a deterministic path plays no part in a likelihood
                    for _ in ("periods", "values"):
                        while tokens.take().text != ";":
                            pass
                    continue
                tokens.expect("stderr")
                kind = "deviation"
            else:
                tokens.expect("=")
            node = expression(tokens)
            tokens.expect(";")
            self._set(kind, names, value_of(node, names[0].text), node.place)

    def _set(self, kind: str, names: list[Token], value: float, place: Place) -> None:
        lowest = {"covariance": -math.inf, "correlation": -1}.get(kind, 0)
        if not (lowest <= value <= (1 if kind == "correlation" else math.inf) and value < math.inf):
            raise place.refusal(f"a {kind} cannot be {value:g}.")
        if kind == "covariance":
            self.covariances[self.pair(*names)] = value
        elif kind == "correlation":
            self.values[self.correlation(*names)] = value
            self.covariances.pop(self.pair(*names), None)
        else:
            self.values[self.source(names[0])] = math.sqrt(value) if kind == "variance" else value

    def matrix(self, names: Sequence[str]) -> Floats:
        """The covariance matrix of the shocks, or of the measurement errors."""
        deviations = np.array([self.values.get(name, 0.0) for name in names])
        matrix, index = np.diag(deviations**2), {name: i for i, name in enumerate(names)}
        for a, b in self.correlations | self.covariances:
            if a in index and b in index:
                i, j = index[a], index[b]
                correlation = self.values.get(self.correlations.get((a, b), ""), 0.0)
                implied = correlation * deviations[i] * deviations[j]
                matrix[i, j] = matrix[j, i] = self.covariances.get((a, b), implied)
        return matrix

    def set_matrix(self, names: Sequence[str], matrix: Floats, place: Place) -> None:
        """Take the entries that differ. Of two that mirror each other, either may have changed."""
        old = self.matrix(names)
        if (
            matrix.shape != old.shape
            or not np.isfinite(matrix).all()
            or (matrix.diagonal() < 0).any()
        ):
            raise place.refusal(f"this is not a covariance matrix of size {len(names)}.")
        for i in np.flatnonzero(matrix.diagonal() != old.diagonal()).tolist():
            self.values[names[i]] = math.sqrt(matrix[i, i])
        for i, j in np.argwhere(~np.isclose(matrix, self.matrix(names), rtol=1e-14, atol=0)):
            self.covariances[self._ordered(names[i], names[j])] = float(matrix[i, j])

    def read_sigma_e(self, statement: Statement, value_of: Number) -> None:
        """`Sigma_e = [...]` gives the upper or the lower triangle, row by row."""
        tokens, shocks = statement.tokens(), self.known.named("shock")
        tokens.go_to(2)
        table, size = expression(tokens), len(shocks)
        rows = [[value_of(entry, "Sigma_e") for entry in row.parts] for row in table.parts]
        lengths, rising = [len(row) for row in rows], list(range(1, size + 1))
        if table.kind != "[]" or lengths not in (rising, rising[::-1]):
            raise statement.place.refusal(f"'Sigma_e' must be a triangle with {size} rows.")
        matrix = np.zeros((size, size))
        cells = np.tril_indices(size) if lengths == rising else np.triu_indices(size)
        matrix[cells] = matrix[cells[::-1]] = [entry for row in rows for entry in row]
        self.set_matrix(shocks, matrix, statement.place)

    def expressions(self, estimated: Sequence[str]) -> dict[Pair, Expression]:
        """Each covariance. An estimated correlation wins over a calibrated covariance."""
        fixed = {pair: number(value) for pair, value in self.covariances.items()}
        return fixed | {
            (a, b): parameter(name) * parameter(a) * parameter(b)
            for (a, b), name in self.correlations.items()
            if name in estimated or (a, b) not in fixed
        }
