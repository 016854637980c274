"""Equilibria, against closed forms without shocks and against simulation with them."""

from dataclasses import replace

import numpy as np
import pytest

from macrobeliefs.studies.hyperinflation.model import equilibria
from macrobeliefs.studies.hyperinflation.model.binary_chains import joint_chain
from macrobeliefs.studies.hyperinflation.model.economy import (
    Economy,
    largest_deficit,
    steady_states,
)
from macrobeliefs.studies.hyperinflation.options import Simulation

ECONOMY = Economy.of(Simulation().model_dump(by_alias=True), 0.99, 0.01)
CALM = replace(ECONOMY, deficits=np.full(4, 0.03), sigmas=np.full(4, 1e-4))


def test_steady_states_finance_the_deficit_and_meet_at_the_largest():
    for inflation in ECONOMY.steady_states:
        seigniorage = (1 - 0.6 * inflation) * (1 - 0.99 / inflation)
        np.testing.assert_allclose(seigniorage, ECONOMY.deficits)
    meeting = steady_states(0.6, 0.99, np.array(largest_deficit(0.6, 0.99)))
    np.testing.assert_allclose(meeting, np.sqrt(0.99 / 0.6), rtol=1e-7)


def test_without_shocks_the_equilibria_are_the_steady_states(rng):
    low, high = (states[0] for states in CALM.steady_states)
    for points in equilibria.self_confirming(CALM).values():
        assert points[:2] == [(pytest.approx(low), True), (pytest.approx(high), False)]
    found = equilibria.rational(CALM, 0, rng)
    for state in (low, high):
        assert any(np.allclose(forecasts, state) for forecasts in found)


def mean_of_draws(regimes, beliefs, previous, rng):
    """The mean of inflation and its standard error, with regimes drawn with these chances."""
    parts = [
        ECONOMY.draw(k, beliefs[k], previous, rng.random((2, count)))
        for k, count in enumerate(rng.multinomial(400_000, regimes))
    ]
    draws = np.concatenate(parts)
    return draws.mean(), draws.std() / np.sqrt(len(draws))


def test_self_confirming_beliefs_are_confirmed_by_draws(rng):
    chances = [joint_chain(ECONOMY.stays)[1], *np.eye(4)]
    for regimes, points in zip(chances, equilibria.self_confirming(ECONOMY).values(), strict=True):
        assert [point.stable for point in points] in ([True], [True, False, True])
        for belief, _ in points:
            mean, error = mean_of_draws(regimes, np.full(4, belief), belief, rng)
            assert abs(mean - belief) < 4.5 * error


def test_rational_forecasts_are_not_unique_and_are_confirmed_by_draws(rng):
    found = equilibria.rational(ECONOMY, 5, rng)
    assert len(found) > 1
    for forecasts in (found[0], found[-1]):
        for regimes, forecast in zip(joint_chain(ECONOMY.stays)[0], forecasts, strict=True):
            mean, error = mean_of_draws(regimes, forecasts, forecast, rng)
            assert abs(mean - forecast) < 4.5 * error
