from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import cumulative_trapezoid
from scipy.stats import invgamma
from statsmodels.tsa.api import VAR

from closed_forms import sample
from macrobeliefs.analysis.responses import borrowed_draws
from macrobeliefs.bench.dynare import DynareUnavailable, dynare_session
from macrobeliefs.errors import InputError
from macrobeliefs.estimation.stages.search import searched
from macrobeliefs.estimation.variation import vary_model
from macrobeliefs.inference.evidence.estimators import marginal_densities
from macrobeliefs.inference.optimise.modes import mixture_at_modes
from macrobeliefs.inference.optimise.search import find_modes
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.proposals.population import fit_proposal
from macrobeliefs.inference.proposals.proposal import Proposal
from macrobeliefs.inference.settings import ChainSettings, ProposalSettings, SearchSettings
from macrobeliefs.likelihoods.base import Sample
from macrobeliefs.likelihoods.rational import RationalLikelihood
from macrobeliefs.model.dynare.reader import read_model
from macrobeliefs.model.priors import inverse_gamma_with_mode
from macrobeliefs.studies.australia_learning.responses import scaled_responses
from macrobeliefs.studies.australia_learning.stored import half_life
from macrobeliefs.studies.australia_learning.tables import reduced_form
from macrobeliefs.workflow.planning.published import published_estimates
from variants import blank, errors_of_mode, shipped, value_at


@pytest.fixture(scope="module")
def study():
    return shipped("australia_learning")


def at_published(study, variant, periods):
    """The variant, started from the published rational estimate, and a sample drawn there."""
    reference = published_estimates(study.published, "rational")
    estimation = replace(study.estimations[variant], reference=reference)
    frame = blank(estimation.model, periods)
    frame.index = pd.period_range("1984Q1", periods=periods, freq="Q").astype(str)
    source = replace(study.estimations["rational"], reference=reference).likelihood(frame)
    frame[:] = source.simulate(source.start, np.random.default_rng(0))
    return estimation, frame


@pytest.mark.parametrize("variant", ["rational", "var"])
def test_table_3_follows_from_the_published_means(study, variant):
    ours = reduced_form({"beta": 0.99, **published_estimates(study.published, variant)})
    printed = study.published.query(f"exhibit == 'table_3' and variant == '{variant}'")
    assert len(printed) == 6
    np.testing.assert_allclose(
        [ours[x] for x in printed["quantity"]], printed["published"], atol=1.1e-3
    )


def test_the_rational_likelihood_matches_dynare(study):
    estimation, frame = at_published(study, "rational", 57)
    model = read_model(estimation.model.file)
    likelihood = RationalLikelihood(model, Sample(frame.to_numpy()))
    point = estimation.likelihood(frame).start
    try:
        with dynare_session(model, frame, exact=True) as dynare:
            expected = dynare.log_posterior(point, 1)[0]
    except DynareUnavailable as reason:
        if "not installed" not in str(reason):
            raise
        pytest.skip(str(reason))
    assert Posterior(likelihood).log_posterior(point[None])[0] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("shape", "power"), [("inv_gamma1", 2), ("inv_gamma2", 1)])
def test_an_inverse_gamma_by_mode_and_degrees_of_freedom(shape, power):
    prior, grid = inverse_gamma_with_mode(shape, 0.1, 6), np.linspace(0.01, 2, 1991)
    assert grid[prior.log_density(grid).argmax()] == pytest.approx(0.1)
    peer = invgamma(3, scale=prior.scale**power)
    expected = peer.logpdf(grid**power) + np.log(power * grid ** (power - 1))
    np.testing.assert_allclose(prior.log_density(grid), expected, atol=1e-10)
    assert prior.mean == pytest.approx(peer.expect(lambda x: x ** (1 / power)), rel=1e-6)


def test_the_world_is_fitted_beforehand_by_least_squares(study):
    estimation, frame = at_published(study, "rational", 80)
    values = estimation.likelihood(frame).model.values
    peer = VAR(frame[["y_star", "pi_star", "r_star"]].to_numpy()).fit(1, trend="n")
    slopes = [[values[f"m{i}{j}"] for j in "123"] for i in "123"]
    np.testing.assert_allclose(slopes, peer.coefs[0])
    assert values["e_pi_star"] ** 2 == pytest.approx(peer.sigma_u[1, 1])
    assert values["corr_e_y_star_e_r_star"] == pytest.approx(peer.resid_corr[0, 2], abs=0.01)


def test_equation_22_adds_the_parts_to_the_whole(study):
    printed, frame = at_published(study, "var_break_as_printed", 60)
    whole = replace(study.estimations["var_long"], reference=printed.reference).likelihood(frame)
    fixed = {name: x for name, x in whole.model.values.items() if name not in whole.priors}
    part = replace(
        study.estimations["var_long"],
        reference=printed.reference,
        model=study.estimations["var_long"].model.calibrated(fixed),
        variant=study.variants["var_long"].model_copy(update={"exogenous_var": None}),
    )
    parts = [value_at(part.likelihood(rows)) for rows in (frame[:"1992Q4"], frame["1993Q1":])]
    assert value_at(printed.likelihood(frame)) == pytest.approx(value_at(whole) + sum(parts))


def test_estimation_recovers_the_parameters(study, rng):
    estimation, frame = at_published(study, "var", 300)
    source = estimation.likelihood(frame * np.nan)
    truth = source.start
    frame[:] = source.simulate(truth, rng)
    fixed = estimation.variant.model_copy(update={"exogenous_var": None})
    likelihood = replace(estimation, variant=fixed).likelihood(frame)
    mode, errors = errors_of_mode(likelihood, truth, rng)
    assert np.quantile(np.abs(errors), 0.9) < 3 and mode[-1] < 0.01

    rational = study.estimations["rational"].likelihood(frame)
    np.testing.assert_array_equal(
        borrowed_draws(rational, list(likelihood.priors), mode[None]), [mode[:-1]]
    )


@pytest.mark.parametrize("optimiser", ["bfgs", "annealing"])
def test_a_gain_at_zero_has_the_right_interval_and_density(study, optimiser, rng):
    """Against quadrature, with the gain as the only parameter, on data in which nobody learns."""
    estimation, frame = at_published(study, "var", 40)
    others = dict(zip(estimation.model.priors, estimation.likelihood(frame).start, strict=True))
    del others["gain"]
    posterior = Posterior(
        replace(estimation, model=estimation.model.calibrated(others)).likelihood(frame)
    )
    grid = np.append(1e-12, np.geomspace(1e-6, 0.999, 700))
    heights = posterior.log_posterior(grid[:, None])
    mass = cumulative_trapezoid(np.exp(heights - heights.max()), grid, initial=0)
    assert heights[0] > heights.max() - 1

    search = SearchSettings(optimiser=optimiser, starts=0, hops=0, generations=30)
    modes = find_modes(posterior, search, rng)
    assert modes[0].log_posterior > heights.max() - 0.01
    guard = mixture_at_modes(modes)
    proposal = fit_proposal(
        posterior, Proposal(guard, guard), ProposalSettings(particles=300, rounds=3), rng
    )
    settings = ChainSettings(draws=1500, burn_in=200, target_ess=0)
    chains = sample(posterior, proposal, settings, 2, rng)
    bridge = marginal_densities(posterior, proposal, chains, 1500, rng)["bridge"]
    assert bridge.log_mdd == pytest.approx(heights.max() + np.log(mass[-1]), abs=0.05)
    draws = chains.points(posterior)[0]
    covered = np.interp(np.quantile(draws, [0.05, 0.95]), grid, mass / mass[-1])
    np.testing.assert_allclose(covered, [0.05, 0.95], atol=0.025)


@pytest.mark.parametrize(
    ("path", "expected"),
    [([-4, -3, -1], 1.5), ([1, 4, 2, 1], 2), ([4, 0, 3, 1], 2.5), ([1, 2, 3], np.inf)],
)
def test_a_half_life_ends_when_a_response_stays_below_half_its_peak(path, expected):
    assert half_life(pd.Series(path, dtype=float)) == expected


def test_a_tightening_is_one_point_a_year_and_obeys_interest_parity(study):
    """Without a premium on foreign assets, expected real depreciation equals the real rate."""
    estimation, frame = at_published(study, "rational", 20)
    likelihood = estimation.likelihood(frame)
    point = likelihood.start.copy()
    point[list(likelihood.priors).index("phi_a")] = 1e-7
    (law,) = likelihood.laws(point).values()
    _, rate, inflation, _, _, exchange = scaled_responses(likelihood, law)[..., 0].T
    assert rate[0] == pytest.approx(1)
    np.testing.assert_allclose(np.diff(exchange), rate[:-1] / 4 - inflation[1:], atol=1e-5)


def test_the_search_runs_from_each_further_start(study):
    estimation, frame = at_published(study, "var", 20)
    posterior, tried = Posterior(estimation.likelihood(frame)), set()
    height = posterior.height

    def noting(free):
        tried.add(round(posterior.to_points(free)[0, -1], 8))
        return height(free)

    posterior.height = noting
    search = SearchSettings(starts=1, hops=0, steps=1, curvature="scores")
    settings = estimation.settings.model_copy(update={"search": search})
    searched(replace(estimation, settings=settings), posterior)
    assert {start["gain"] for start in estimation.variant.further_starts} <= tried


@pytest.mark.parametrize(
    ("start", "message"), [({"gian": 0.1}, "Did you mean 'gain'"), ({"gain": 1}, "between 0 and 1")]
)
def test_a_further_start_must_lie_inside_a_prior(study, start, message):
    variant = study.variants["var"].model_copy(update={"further_starts": [start]})
    with pytest.raises(InputError, match=message):
        vary_model(read_model(study.estimations["var"].model.file), variant)
