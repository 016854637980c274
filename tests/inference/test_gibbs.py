import numpy as np
import pytest
from scipy import stats

from macrobeliefs.inference import gibbs
from macrobeliefs.inference.evidence.chib import chib
from macrobeliefs.studies.us_inflation.estimation.evolution import evolve_population

COVARIANCE = np.array([[1.0, 0.5, 0.3], [0.5, 2.0, -0.4], [0.3, -0.4, 0.5]])
LAW, LOG_MASS = stats.multivariate_normal(cov=COVARIANCE), 7.0


def exact(i):
    row = np.linalg.inv(COVARIANCE)[i]
    deviation = row[i] ** -0.5

    def mean(states):
        return states[:, i] - states @ row / row[i]

    return gibbs.ExactBlock(
        np.array([i]),
        lambda states, rng: rng.normal(mean(states), deviation)[:, None],
        lambda states: stats.norm.logpdf(states[:, i], mean(states), deviation),
    )


def metropolis(*columns):
    return gibbs.MetropolisBlock(np.array(columns), LAW.logpdf, np.eye(len(columns)), steps=2)


@pytest.mark.parametrize(
    "make",
    [
        lambda: [exact(0), exact(1), exact(2)],
        lambda: [metropolis(0, 1), exact(2)],
        lambda: [exact(0), metropolis(1, 2)],
    ],
)
def test_the_draws_and_the_mass_of_a_known_kernel(make, rng):
    blocks, point = make(), np.array([0.2, -0.1, 0.1])
    draws = gibbs.sample(blocks, np.zeros((60, 3)), 300, 150, rng)
    assert np.cov(np.concatenate(draws).T) == pytest.approx(COVARIANCE, abs=0.15)
    estimate = chib(blocks, point, LOG_MASS + LAW.logpdf(point), draws, 20, rng)
    assert abs(estimate.log_mdd - LOG_MASS) < 3 * estimate.standard_error < 0.15
    assert not estimate.doubts


def test_chains_that_hardly_move_are_doubted(rng):
    blocks = [gibbs.MetropolisBlock(np.arange(3), LAW.logpdf, np.eye(3), scale=1e-3)]
    draws = gibbs.sample(blocks, LAW.rvs(8, rng), 50, 0, rng)
    assert chib(blocks, np.zeros(3), 0.0, draws, 0, rng).doubts


def test_evolution_follows_a_narrow_curved_ridge(rng):
    def ridge(x):
        return -(1e4 * (x[:, 1:] - x[:, :-1] ** 2) ** 2 + (1 - x[:, :-1]) ** 2).sum(axis=1)

    best = evolve_population(ridge, np.zeros(8), 0.3, 40, 3000, rng, tolerance=1e-9)
    assert best.place == pytest.approx(np.ones(8), abs=1e-5)
