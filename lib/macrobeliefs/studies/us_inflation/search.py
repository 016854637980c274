"""The jobs that find the posterior's mode.

The surface in φ is a narrow, curved ridge on which local optimisers stall. CMA-ES climbs it on
the inflation equation, which carries nearly all the information about φ. A block-wise climb of
the whole posterior then finishes the best of the searches.
"""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.linalg import block_diag

from macrobeliefs.errors import InputError
from macrobeliefs.inference.optimise.bfgs import Peak, Surface, with_differences
from macrobeliefs.inference.optimise.blockwise import climb_blocks
from macrobeliefs.inference.optimise.maximum_likelihood import stored_point
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.files import read_json, write_json
from macrobeliefs.studies.us_inflation import factors, government
from macrobeliefs.studies.us_inflation.conditionals import Conditionals
from macrobeliefs.studies.us_inflation.evolution import evolve_population
from macrobeliefs.studies.us_inflation.likelihood import PHI, THETA, ZETA, Learning, Problem
from macrobeliefs.studies.us_inflation.outer_product import proposal_root
from macrobeliefs.version import __version__

log = logging.getLogger(__name__)

_POPULATION = 200
_NEAR, _WIDE = 0.02, 0.1  # first steps from a given start and from zero, in prior deviations


def search(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    problem: Problem,
    start: Sequence[float] | None,
    generations: int,
) -> None:
    """One search from the given factors, or from zero, which is the centre of the prior."""
    model = problem.read(inputs[0])

    def fit(phi: Floats) -> Floats:
        return _concentrated(model.surprises(phi))

    peak = _evolve(model, fit, start, generations, rng)
    found = {"start": "neutral" if start is None else "printed", "height": peak.height}
    found |= {"rmse": inflation_rmse(model, peak.place)}
    found |= {"rmse_at_start": inflation_rmse(model, np.array(start or 0 * peak.place))}
    write_json(outputs[0], {**found, "factors": peak.place.tolist()})
    log.info("inflation RMSE %.4f", found["rmse"])


def fit_own_regression(model: Learning, generations: int, rng: np.random.Generator) -> Floats:
    """The factors that best fit (23) alone, with no regard to the policy that they imply."""

    def fit(phi: Floats) -> Floats:
        errors, variances = government.regression_fit(model.governments(phi), model.data)
        return _concentrated(errors / np.sqrt(variances)) - np.log(variances).sum(axis=1) / 2

    return _evolve(model, fit, None, generations, rng).place


def inflation_rmse(model: Learning, phi: Floats) -> float:
    return float(np.sqrt(np.mean(model.surprises(phi[None]) ** 2)))


def _concentrated(errors: Floats) -> Floats:
    """The normal log likelihood of each row at its best variance."""
    months = errors.shape[1]
    return -months / 2 * (1 + np.log(2 * np.pi * np.einsum("nt,nt->n", errors, errors) / months))


def _evolve(
    model: Learning,
    fit: Surface,
    start: Sequence[float] | None,
    generations: int,
    rng: np.random.Generator,
) -> Peak:
    """The peak of `fit` times the prior of the factors."""
    units = model.factor_deviations

    def surface(places: Floats) -> Floats:
        with np.errstate(all="ignore"):
            heights = fit(places * units) - (places**2).sum(axis=1) / 2
        return np.where(np.isfinite(heights), heights, -np.inf)

    first, step = (0 * units, _WIDE) if start is None else (np.array(start) / units, _NEAR)
    peak = evolve_population(surface, first, step, _POPULATION, generations, rng)
    if peak.height == -np.inf:
        raise InputError("the search found no beliefs with a likelihood. Check the data's units.")
    return Peak(factors.canonical(peak.place * units), peak.height)


def find_mode(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    problem: Problem,
    provenance: dict[str, Any],
) -> None:
    """From the observables and the searches to mode.json."""
    model = problem.read(inputs[0])
    searches = sorted(map(read_json, inputs[1:]), key=lambda found: -found["height"])
    point = _finish(model, Conditionals(model).completed(np.array(searches[0]["factors"])), rng)
    values = dict(zip(model.priors, point.tolist(), strict=True))
    fit, prior = model.evaluate(point[None])[0][0], model.log_prior(point[None])[0]
    content = {
        "log_posterior": fit + prior,
        "log_likelihood": fit,
        "log_prior": prior,
        "parameters": values,
        "u_star": values["v_star"] / (1 - values["tau1"]),
        **dict(zip("PV", model.matrices(point).tolist(), strict=True)),
        "first_beliefs": model.alpha.tolist(),
        "rmse": inflation_rmse(model, point[PHI]),
        "periods": len(model.months),
        "searches": searches,
    }
    write_json(outputs[0], {**content, **provenance, "version": __version__})
    log.info("log posterior %.2f, inflation RMSE %.4f", fit + prior, content["rmse"])


def read_point(file: Path) -> Floats:
    return stored_point(read_json(file))


def _finish(model: Learning, point: Floats, rng: np.random.Generator) -> Floats:
    """Climb block by block, in coordinates that the outer product makes round."""
    blocks = (THETA, ZETA, PHI)
    root = block_diag(*(proposal_root(model, point, block, rng) for block in blocks))

    def to_points(places: Floats) -> Floats:
        points = point + places @ root.T
        points[:, PHI] = factors.canonical(points[:, PHI])
        return points

    sloped = with_differences(lambda places: model.log_posterior(to_points(places)))
    return to_points(climb_blocks(sloped, np.zeros((1, len(point))), blocks).places)[0]
