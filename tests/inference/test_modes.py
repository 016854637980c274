"""The search for modes, and peaks that are not smooth hills."""

import numpy as np
import pytest

from closed_forms import Toy, bimodal, correlated, skewed
from common import AUTOREGRESSION, SMETS_WOUTERS, shared
from macrobeliefs.data.readers.reader import read_table
from macrobeliefs.errors import InputError
from macrobeliefs.inference.optimise.ascent import Guide, climb
from macrobeliefs.inference.optimise.modes import mixture_at_modes
from macrobeliefs.inference.optimise.search import find_modes
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.settings import SearchSettings
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.rational import RationalLikelihood
from macrobeliefs.model.dynare.reader import read_model
from macrobeliefs.model.priors import make_prior
from variants import framed, likelihood_of

UNIT, NORMAL = make_prior("uniform", low=0, high=1), make_prior("normal", 0, 1)


def search(likelihood, rng, **settings):
    modes = find_modes(
        Posterior(likelihood), SearchSettings(**{"starts": 8, "hops": 4} | settings), rng
    )
    assert np.isfinite(mixture_at_modes(modes).roots).all()
    assert np.isfinite([modes[0].fit.laplace, *modes[0].fit.deviations]).all()
    return modes


@pytest.mark.parametrize("optimiser", ["bfgs", "cma"])
def test_a_normal_peak_and_its_curvature(rng, optimiser):
    toy = correlated()
    (mode,) = search(toy, rng, optimiser=optimiser, starts=1, hops=1, generations=20)
    np.testing.assert_allclose(mode.point, toy.mean, atol=1e-3)
    np.testing.assert_allclose(mode.fit.deviations, toy.sd, rtol=1e-3)
    assert (mode.runs, mode.fit.notes) == (3, ())


def test_a_mode_is_that_of_the_parameters_and_not_of_their_transforms(rng):
    np.testing.assert_allclose(search(skewed(), rng)[0].point, [3 / 32, 6 / 7], atol=1e-3)


def test_each_mode_is_listed_once_and_the_best_first(rng):
    best, second = search(bimodal(), rng)
    assert best.log_posterior > second.log_posterior
    np.testing.assert_allclose([best.point, second.point], [[-1, -0.8], [1, 0.8]], atol=0.05)
    assert best.from_start != second.from_start


def test_a_stated_start_reaches_a_mode_that_the_given_one_misses(rng):
    toy = bimodal()
    (only,) = search(toy, rng, starts=0, hops=0)
    mirrored = dict(zip(toy.priors, -only.point, strict=True))
    best, second = search(toy, rng, starts=0, hops=0, also_from=[mirrored])
    np.testing.assert_allclose([best.point, second.point], [[-1, -0.8], [1, 0.8]], atol=0.05)


@pytest.mark.parametrize(
    ("values", "cause"), [({"c": 0.5}, "'c', which is not estimated"), ({"a": 2}, "from 0 to 1")]
)
def test_a_stated_start_must_be_one_of_the_prior(rng, values, cause):
    with pytest.raises(InputError, match=cause):
        search(Toy({"a": UNIT, "b": NORMAL}, lambda x: -20 * x[:, 0]), rng, also_from=[values])


def test_a_known_peak_shortens_a_climb_and_does_not_change_its_end(rng):
    posterior = Posterior(bimodal())
    starts, spent, ends = rng.standard_normal((60, 2)), [], []
    best, second = posterior.to_free(np.array([[-1, -0.8], [1, 0.8]]))
    for known in ([], [climb(posterior.height, best)], [climb(posterior.height, second)]):
        posterior.counts[:] = 0
        ends.append([climb(posterior.height, start, guide=Guide(known)).place for start in starts])
        spent.append(posterior.evaluations()["all"])
    np.testing.assert_allclose(ends[1:], [ends[0]] * 2, atol=1e-3)
    assert max(spent[1:]) < spent[0]


def test_a_mode_on_a_bound(rng):
    (mode,) = search(Toy({"a": UNIT, "b": NORMAL}, lambda x: -20 * x[:, 0]), rng)
    assert mode.point[0] < 1e-4
    assert "on a bound of a" in mode.fit.notes[0]
    assert mode.fit.laplace == pytest.approx(np.log(1 / 20), abs=0.2)


def test_a_parameter_that_nothing_identifies(rng):
    (mode,) = search(Toy({"a": NORMAL, "b": UNIT}, lambda x: -(x[:, 0] ** 2)), rng)
    assert "not positive definite, mostly along b" in mode.fit.notes[-1]


def test_a_ridge(rng):
    toy = Toy({"a": UNIT, "b": UNIT}, lambda x: -100 * (x[:, 0] - x[:, 1]) ** 2)
    modes = search(toy, rng)
    assert modes[0].log_posterior == pytest.approx(0, abs=1e-5)
    assert modes[0].fit.notes


def test_a_mode_at_the_edge_of_determinacy(rng):
    toy = Toy({"a": NORMAL, "b": NORMAL}, lambda x: np.where(x[:, 0] > 1, 0.0, -np.inf))
    mode = search(toy, rng)[0]
    assert mode.log_posterior == pytest.approx(-0.5 - np.log(2 * np.pi), abs=1e-3)
    assert "at the edge" in mode.fit.notes[0]


def test_no_likelihood_anywhere_is_refused_with_the_reason(rng):
    with pytest.raises(InputError, match=r"nor at any of \d+ draws .*indeterminacy"):
        search(Toy({"a": NORMAL}, lambda x: np.full(len(x), -np.inf)), rng)


def test_the_mode_of_smets_and_wouters(rng):
    model = read_model(SMETS_WOUTERS)
    data = read_table(shared("reference/smets_wouters_2007_data.csv"), model.observables)
    modes = search(RationalLikelihood(model, Sample(data.to_numpy())), rng, starts=3, hops=3)
    assert modes[0].log_posterior >= -862.0


def test_the_curvature_from_scores_is_near_the_hessian_in_a_long_sample(rng):
    blank = likelihood_of(AUTOREGRESSION, "", 4000)
    likelihood = likelihood_of(AUTOREGRESSION, "", framed(blank, blank.simulate(blank.start, rng)))
    exact, rough = (
        find_modes(Posterior(likelihood), SearchSettings(starts=0, hops=0, curvature=way), rng)[
            0
        ].fit
        for way in ("hessian", "scores")
    )
    np.testing.assert_allclose(rough.deviations, exact.deviations, rtol=0.1)
    assert "outer product" in rough.notes[0] and not exact.notes
