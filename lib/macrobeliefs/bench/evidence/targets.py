"""Hard posteriors. Those with an exact answer are drawn anew from each seed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special, stats

from macrobeliefs.bench.problems import nkpc, smets_wouters
from macrobeliefs.estimation.likelihood import build_likelihood
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.estimation.variation import vary_model
from macrobeliefs.failures import OK
from macrobeliefs.likelihoods.interface import Likelihood
from macrobeliefs.model.dynare.reader import parse_model
from macrobeliefs.model.model import Model
from macrobeliefs.model.priors import Prior, make_prior
from macrobeliefs.numerics.compiled import Floats, Integers

_NORMAL = make_prior("normal", 0.0, 1.0)
_FISHER = """
var pi u; varexo e; parameters phi rho;
model(linear); phi*pi = pi(+1) + u; u = rho*u(-1) + e; end;
shocks; var e; stderr 1; end;
estimated_params; phi, 1.5, normal_pdf, 1, 0.5; rho, 0.5, beta_pdf, 0.5, 0.2; end;
varobs pi;
"""
# Diagnostic expectations overreact to news: x(+1) + th * (x(+1) - its forecast a period ago).
_DIAGNOSTIC = {
    "expectations": "rules",
    "rules": {
        "forecasts": {x: f"{x}(+1) + th*({x}(+1) - {x}2(-1))" for x in ("y", "pi")},
        "variables": {f"{x}2": f"{x}(+2)" for x in ("y", "pi")},
    },
    "priors": {"th": {"shape": "normal", "mean": 0.5, "sd": 0.3}},
}


class Target(NamedTuple):
    likelihood: Likelihood
    log_mdd: float  # exact, a stated reference value, or NaN


@dataclass(frozen=True)
class _Formula:
    priors: Mapping[str, Prior]
    function: Callable[[Floats], Floats]  # of rows of points

    @property
    def start(self) -> Floats:
        return np.array([prior.mean for prior in self.priors.values()])

    def evaluate(self, points: Floats) -> tuple[Floats, Integers]:
        return self.function(points), np.full(len(points), OK)

    def by_period(self, point: Floats) -> Floats:
        return self.function(point[None])


def separated_modes(rng: np.random.Generator) -> Target:
    """Three normal modes in four dimensions. The narrowest has most of the mass."""
    centres, widths = rng.standard_normal((3, 4)), np.array([0.06, 0.1, 0.15])
    log_masses = np.log([0.7, 0.2, 0.1])
    logs = log_masses - stats.norm.logpdf(centres, 0, np.hypot(1, widths)[:, None]).sum(axis=1)
    logs -= 4 * np.log(np.sqrt(2 * np.pi) * widths)

    def function(points: Floats) -> Floats:
        squares = ((points[:, None] - centres) ** 2).sum(axis=2) / widths**2
        return np.logaddexp.reduce(logs - squares / 2, axis=1)

    return Target(_Formula({f"x{i}": _NORMAL for i in range(4)}, function), 0.0)


def curved_ridge(rng: np.random.Generator) -> Target:
    """Three pairs, in each of which the data say only that b is very near a parabola in a."""
    bends, width, grid = rng.uniform(0.5, 1.5, 3), 0.05, np.linspace(-8, 8, 4001)[:, None]
    heights = stats.norm.pdf(grid) * stats.norm.pdf(bends * (grid**2 - 1), 0, np.hypot(1, width))

    def function(points: Floats) -> Floats:
        gaps = (points[:, 3:] - bends * (points[:, :3] ** 2 - 1)) / width
        return -(gaps**2 / 2 + np.log(np.sqrt(2 * np.pi) * width)).sum(axis=1)

    exact = np.log(np.trapezoid(heights, grid, axis=0)).sum()
    return Target(_Formula({f"x{i}": _NORMAL for i in range(6)}, function), float(exact))


def edge_of_determinacy(rng: np.random.Generator) -> Target:
    """Fisher's model, on data that ask for a Taylor coefficient just below one.

    Where it is determinate, inflation is an autoregression with shocks of size 1 / (phi - rho).
    """
    data = np.zeros(100)
    for t, shock in enumerate(rng.standard_normal(100)):
        data[t] = 0.5 * data[t - 1] + shock / 0.45
    middles = (np.arange(800) + 0.5) / 800
    phi, rho = 1 + middles[:, None], middles
    squares = (1 - rho**2) * data[0] ** 2 + ((data[1:] - rho[:, None] * data[:-1]) ** 2).sum(axis=1)
    logs = len(data) * np.log((phi - rho) / np.sqrt(2 * np.pi)) + np.log(1 - rho**2) / 2
    logs = logs - squares * (phi - rho) ** 2 / 2
    logs += stats.norm.logpdf(phi, 1, 0.5) + stats.beta.logpdf(rho, 2.625, 2.625)
    exact = special.logsumexp(logs) - np.log(logs.size)
    return Target(_under(parse_model(_FISHER), pd.DataFrame({"pi": data})), float(exact))


def infinite_edges(rng: np.random.Generator) -> Target:
    """Four chances with U-shaped beta priors, of events that happened never, always or seldom."""
    prior = make_prior("beta", rng.uniform(0.3, 0.7), 0.4)
    hits, trials = np.array([0, 0, 20, 2]), 20

    def function(points: Floats) -> Floats:
        return (special.xlogy(hits, points) + special.xlog1py(trials - hits, -points)).sum(axis=1)

    exact = special.betaln(prior.a + hits, prior.b + trials - hits) - special.betaln(
        prior.a, prior.b
    )
    return Target(_Formula({f"p{i}": prior for i in range(4)}, function), float(exact.sum()))


def nkpc_rational(rng: np.random.Generator) -> Target:
    """The three-equation model with a presample of four quarters. It has four modes."""
    model, data, _ = nkpc()
    return Target(_under(model, data, presample=4), -358.0)


def nkpc_diagnostic(rng: np.random.Generator) -> Target:
    """The same with diagnostic expectations, whose best mode is easily missed."""
    model, data, _ = nkpc()
    return Target(_under(model, data, presample=4, **_DIAGNOSTIC), -357.71)


def smets_wouters_diffuse(rng: np.random.Generator) -> Target:
    """Smets and Wouters (2007) with priors after Herbst and Schorfheide (2014). It is slow."""
    model, data, _ = smets_wouters()
    return Target(_under(with_diffuse_priors(model), data), np.nan)


def with_diffuse_priors(model: Model) -> Model:
    """Each beta prior becomes uniform, and each normal and gamma three times as wide."""
    priors = dict(model.priors)
    for name, prior in model.priors.items():
        if prior.shape == "beta":
            priors[name] = make_prior("uniform", low=0.0, high=1.0)
        elif prior.shape in ("normal", "gamma"):
            priors[name] = make_prior(prior.shape, prior.mean, 3 * prior.sd)
    return replace(model, priors=priors)


def _under(model: Model, data: pd.DataFrame, **keys: Any) -> Likelihood:
    variant = Variant.model_validate(keys)
    return build_likelihood(vary_model(model, variant), variant, data, {})


_QUICK = [separated_modes, curved_ridge, edge_of_determinacy, infinite_edges]
USUAL = [target.__name__ for target in (*_QUICK, nkpc_rational, nkpc_diagnostic)]
TARGETS = {
    target.__name__: target
    for target in (*_QUICK, nkpc_rational, nkpc_diagnostic, smets_wouters_diffuse)
}
