"""Maximum likelihood where the answer is known, for likelihoods that have no gradient."""

import numpy as np
import pytest
from scipy.stats import cauchy, norm

from macrobeliefs.errors import InputError
from macrobeliefs.inference.optimise.bfgs import with_differences
from macrobeliefs.inference.optimise.blockwise import climb_blocks
from macrobeliefs.inference.optimise.maximum_likelihood import schwarz
from macrobeliefs.model.priors import make_prior
from macrobeliefs.studies.hyperinflation.estimation.grid_search import Search

WIDE = make_prior("normal", 0, 10)


class Given:
    def __init__(self, by_period, **priors):
        self.by_period, self.priors = by_period, priors

    def evaluate(self, points):
        values = np.array([self.by_period(point).sum() for point in points])
        return values, np.zeros(len(points), int)


def fit(likelihood, rng):
    search = Search(likelihood)
    return search.estimate(search.from_grid(3, rng)[0].point)


def normal(data):
    return lambda x: -np.log(x[1]) - 0.5 * ((data - x[0]) / x[1]) ** 2


def test_a_normal_sample_gives_its_moments_and_their_errors_whatever_the_priors(rng):
    data = 3 + 2 * norm.ppf((np.arange(4000) + 0.5) / 4000)
    priors = {"mean": make_prior("normal", 0, 0.5), "sigma": make_prior("gamma", 1, 0.3)}
    estimate = fit(Given(normal(data), **priors), rng)
    np.testing.assert_allclose(estimate.point, [data.mean(), data.std()], rtol=1e-5)
    errors = estimate.deviations(lambda x: {"mean": x[0], "variance": x[1] ** 2})
    assert errors == pytest.approx({"mean": 2 / 4000**0.5, "variance": 4 / 2000**0.5}, rel=0.01)


def test_a_bound_and_an_idle_parameter_are_reported(rng):
    data = rng.normal(3, 2, 400)
    priors = {"mean": WIDE, "sigma": make_prior("uniform", low=0.1, high=1), "idle": WIDE}
    estimate = fit(Given(normal(data), **priors), rng)
    assert estimate.held == {"sigma": "is on a bound", "idle": "is not identified"}
    assert estimate.point[:2] == pytest.approx([data.mean(), 1], abs=1e-4)


def test_perturbations_leave_a_local_mode(rng):
    data = np.array([-8.0, -8.1, 7.0, 7.1, 7.2])
    search = Search(Given(lambda x: cauchy.logpdf(data - x[0]), centre=WIDE))
    local = search.optimise(np.array([[-8.0]]))
    modes = search.perturb(local, 30, rng)
    assert [mode.point[0] for mode in modes] == pytest.approx([7.1, -8.05], abs=0.15)
    assert sum(mode.climbs for mode in modes) == 31


def test_a_cliff_in_one_block_does_not_stop_the_other():
    def surface(x):
        return np.where(x[:, 0] < 1, 50 * x[:, 0] - (x[:, 1] - 4) ** 2, -np.inf)

    starts, blocks = np.array([[0.0, 0], [0.9, 20], [2, 0]]), [np.array([0]), np.array([1])]
    ends = climb_blocks(with_differences(surface), starts, blocks)
    np.testing.assert_allclose(ends.places[:2], [[1, 4], [1, 4]], atol=0.01)
    assert ends.heights[2] == -np.inf


def test_a_needle_has_less_mass_than_a_lower_but_wider_mode():
    """Two normal likelihoods side by side, whose masses are their heights times their widths."""
    noise = norm.ppf((np.arange(200) + 0.5) / 200)

    def by_period(x):
        centre, width, lift = (5, 0.01, 1.0) if x[0] > 0 else (-5, 1.0, 0.0)
        return -0.5 * (noise - (x[0] - centre) / width) ** 2 + lift / len(noise)

    search = Search(Given(by_period, centre=WIDE))
    needle, wide = search.masses(search.optimise(np.array([[5.0], [-5.0]])))
    assert needle / wide == pytest.approx(0.01 * np.e, rel=0.01)


def test_a_likelihood_that_is_zero_everywhere_has_no_mode(rng):
    search = Search(Given(lambda x: np.array([-np.inf]), centre=WIDE))
    assert search.perturb(search.from_grid(3, rng), 5, rng) == []
    with pytest.raises(InputError, match="is zero"):
        search.estimate(np.zeros(1))


def test_schwarz_charges_half_the_log_of_the_sample_for_a_parameter():
    assert schwarz(10, 2, 100) == pytest.approx(10 - 4.60517)
    assert schwarz(10, -1, 100) == pytest.approx(10 + 2.302585)
