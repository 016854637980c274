"""The jobs that find the posterior's modes.

The surface in φ is a narrow, curved ridge on which local optimisers stall. CMA-ES searches it on
the inflation equation, which carries nearly all the information about φ. BFGS on the whole
posterior then finishes each search.
"""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.inference.optimise.ascent import climb
from macrobeliefs.inference.optimise.bfgs import Surface
from macrobeliefs.inference.optimise.maximum_likelihood import Fit, distinct, stored_point
from macrobeliefs.inference.optimise.modes import RELEVANT, Mode, masses, with_curvatures
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.files import read_json, write_json
from macrobeliefs.studies.us_inflation.estimation.evolution import evolve_population
from macrobeliefs.studies.us_inflation.estimation.likelihood import ECONOMY, PHI, Learning, Problem
from macrobeliefs.studies.us_inflation.estimation.principal_axes import RotatedLearning
from macrobeliefs.studies.us_inflation.model import government
from macrobeliefs.version import __version__

log = logging.getLogger(__name__)

_POPULATION = 200
_NEAR, _WIDE = 0.02, 0.1  # first steps from a given start and from zero, in prior deviations


def search(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    problem: Problem,
    start: list | None,
    generations: int,
) -> None:
    """One search for each output: from the given P/σ² and V/σ², or from zero."""
    model = problem.read(inputs[0])

    def fit(phi: Floats) -> Floats:
        squares = model.squared_residuals(np.zeros((len(phi), 4)), model.factors.roots(phi))
        return _concentrated(squares[:, 1], len(model.months))

    first = model.factors.of_matrices(np.array(start or np.zeros((2, 6, 6))))
    about = {
        "start": "printed" if start else "neutral",
        "rmse_at_start": model.inflation_rmse(first),
    }
    for file in outputs:
        found = _described(model, _finish(model, _evolve(model, fit, first, generations, rng)))
        write_json(file, {**about, **found})
        log.info("%s: log posterior %.2f", file.stem, found["log_posterior"])


def fit_own_regression(model: Learning, generations: int, rng: np.random.Generator) -> Floats:
    """The factors that best fit (23) alone, with no regard to the policy that they imply."""

    def fit(phi: Floats) -> Floats:
        errors, variances = government.regression_fit(model.governments(phi), model.data)
        squares = (errors**2 / variances).sum(axis=1)
        return _concentrated(squares, len(model.months)) - np.log(variances).sum(axis=1) / 2

    return _evolve(model, fit, np.zeros(len(model.factors.names)), generations, rng)


def _concentrated(squares: Floats, months: int) -> Floats:
    """The normal log likelihood of each sum of squared errors, at its best variance."""
    return -months / 2 * (1 + np.log(2 * np.pi * squares / months))


def _evolve(
    model: Learning, fit: Surface, start: Floats, generations: int, rng: np.random.Generator
) -> Floats:
    """The φ that maximises `fit` plus the log prior of the factors."""
    units = model.root_deviations[model.factors.columns]

    def surface(places: Floats) -> Floats:
        with np.errstate(all="ignore"):
            heights = fit(places * units) - (places**2).sum(axis=1) / 2
        return np.where(np.isfinite(heights), heights, -np.inf)

    step = _NEAR if start.any() else _WIDE
    best = evolve_population(surface, start / units, step, _POPULATION, generations, rng)
    if best.height == -np.inf:
        raise InputError("the search found no beliefs with a likelihood. Check the data's units.")
    return best.place * units


def _finish(model: Learning, phi: Floats) -> Floats:
    """The point at which BFGS ends. It moves the rotated factors, whose ridge is straighter."""
    economy = model.fitted_economy(phi)
    rotated = RotatedLearning(model, np.append(economy, phi))
    units = np.array([prior.sd for prior in model.economy_priors.values()])

    def surface(places: Floats) -> Floats:
        both = places[:, ECONOMY] * units, rotated.roots(places[:, PHI])
        return model.log_likelihood(*both) + model.log_prior(*both)

    end = climb(surface, np.append(economy / units, rotated.entries(phi[None]))).place
    factors = model.factors.of_roots(rotated.roots(end[None, PHI]))
    return np.append(end[ECONOMY] * units, factors)


def _described(model: Learning, point: Floats) -> dict[str, Any]:
    both = point[None, ECONOMY], model.factors.roots(point[None, PHI])
    fit, prior = model.log_likelihood(*both)[0], model.log_prior(*both)[0]
    return {
        "log_posterior": fit + prior,
        "log_likelihood": fit,
        "log_prior": prior,
        "parameters": dict(zip(model.names, point.tolist(), strict=True)),
        "rmse": model.inflation_rmse(point[PHI]),
    }


def distinct_ends(searches: Sequence[dict[str, Any]]) -> list[Fit]:
    """Where the searches ended, from the highest down, but for places that can hold no mass."""
    ends = distinct(Fit(stored_point(found), found["log_posterior"]) for found in searches)
    return [end for end in ends if end.log_likelihood > ends[0].log_likelihood - RELEVANT]


def expanded(rotated: RotatedLearning, ends: Sequence[Fit]) -> tuple[Posterior, list[Mode]]:
    """The posterior of the rotated factors, and its mode near each end, with the curvature."""
    posterior = Posterior(rotated)
    starts = posterior.to_free(rotated.from_model(np.array([end.point for end in ends])))
    modes = [Mode.at(posterior, climb(posterior.height, start)) for start in starts]
    return posterior, with_curvatures(posterior, modes, "hessian")


def find_mode(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    problem: Problem,
    with_masses: bool,
    provenance: dict[str, Any],
) -> None:
    """From the observables and the searches to mode.json.

    Laplace's approximation of the modes' masses means nothing where they are not identified.
    """
    model = problem.read(inputs[0])
    searches = sorted(map(read_json, inputs[1:]), key=lambda found: -found["log_posterior"])
    ends = distinct_ends(searches)
    point, modes = ends[0].point, [_described(model, end.point) for end in ends]
    values = modes[0]["parameters"]
    content = {
        **modes[0],
        "u_star": values["v_star"] / (1 - values["tau1"]),
        **dict(zip("PV", model.matrices(point).tolist(), strict=True)),
        "ranks": list(model.factors.ranks),
        "first_beliefs": model.alpha.tolist(),
        "periods": len(model.months),
        "searches": searches,
        "modes": modes,
    }
    if with_masses:
        shares = masses(expanded(RotatedLearning(model, point), ends)[1])
        content["modes"] = [{**mode, "mass": x} for mode, x in zip(modes, shares, strict=True)]
    write_json(outputs[0], {**content, **provenance, "version": __version__})
    log.info("log posterior %.2f, inflation RMSE %.4f", content["log_posterior"], content["rmse"])
