"""A rule that is a regression: its forecasts at any horizon, and its best coefficients."""

from typing import NamedTuple

import numpy as np

from macrobeliefs.numerics.compiled import Floats, Integers, inner_kernel, kernel
from macrobeliefs.numerics.linalg import assign, identity, product, zeros
from macrobeliefs.numerics.rows import add_row, clear, scale_row
from macrobeliefs.schemes.shared.learners.forecasts import (
    FORECAST,
    HORIZON,
    PLACE,
    TARGET,
    Forecasts,
    add_present,
    step_back,
)
from macrobeliefs.schemes.shared.learners.reference import Reference, state_moments

_REDUNDANT = 1e-11  # the share of its variance that a regressor must have to itself


class Rule(NamedTuple):
    """m targets, K regressors. The variables with a lead are the first targets, in their order."""

    targets: Integers  # (m,), places in the state, as are the next two
    lags: Integers  # all first lags, then all second ones, and so on
    shocks: Integers
    guessed: Integers  # (lags,): the target whose rule guesses each one's current value, or -1
    iterated: Integers  # (first lags,): the target whose rule forecasts each, or -1 if it is known
    columns: Integers  # (regressions, width): the regressors of each regression
    regression: Integers  # (m,): each target's; -1 for an exogenous one, whose law agents know
    exogenous: Integers  # places in the state
    direct: bool
    guesses: bool
    follows_known: bool  # whether a forecast needs the known law of an exogenous regressor
    states: int  # their number


class Forecaster(NamedTuple):
    """What `weigh` needs."""

    terms: Integers
    sizes: Floats
    law: Floats
    on_regressors: Floats  # (2, K): scratch space, as is the next
    on_known: Floats  # (2, 1 + b)


@kernel
def new_forecaster(rule: Rule, forecasts: Forecasts) -> Forecaster:
    scratch = zeros(2, 1 + len(rule.lags) + len(rule.shocks)), zeros(2, 1 + rule.states)
    return Forecaster(forecasts.terms, forecasts.sizes, forecasts.law, *scratch)


@inner_kernel
def fill_regressors(rule: Rule, before: Floats, state: Floats, z: Floats) -> None:
    z[0] = 1.0
    for i in range(len(rule.lags)):
        z[1 + i] = before[rule.lags[i]]
    for i in range(len(rule.shocks)):
        z[1 + len(rule.lags) + i] = state[rule.shocks[i]]


@inner_kernel
def weigh(rule: Rule, forecaster: Forecaster, coefficients: Floats, weights: Floats) -> None:
    """Write the weights of the rule, iterated with these coefficients.

    Each forecast is traced back from its longest horizon, and takes in the nearer ones on the way.
    """
    (terms, sizes, law, z, exogenous), b, lags = forecaster, rule.states, len(rule.lags)
    first, e = 1 if rule.direct or rule.guesses else 1 + b, 0
    clear(weights)
    while e < len(terms):
        forecast, longest = terms[e, FORECAST], terms[e, HORIZON]
        clear(z[0])
        if rule.follows_known:
            clear(exogenous[0])
        for horizon in range(longest, -1 if rule.guesses else 0, -1):
            if horizon < longest:
                _iterate(rule, coefficients, z, exogenous)
            while e < len(terms) and terms[e, FORECAST] == forecast:
                if terms[e, HORIZON] < horizon:
                    break
                if terms[e, TARGET] >= 0:
                    add_row(z, 0, sizes[e], coefficients, terms[e, TARGET], 0)
                e += 1
            if rule.follows_known:
                for i in range(len(rule.shocks)):
                    exogenous[0, 1 + rule.shocks[i]] += z[0, 1 + lags + i]
                if horizon > 0 and not rule.direct:
                    step_back(exogenous, law)
        weights[forecast, 0] = z[0, 0]
        for i in range(lags):
            weights[forecast, first + rule.lags[i]] += z[0, 1 + i]
        if rule.follows_known:
            add_present(weights, forecast, 1.0, exogenous, 0)
        while e < len(terms) and terms[e, FORECAST] == forecast:  # of what agents have seen
            weights[forecast, 1 + b + terms[e, PLACE]] += sizes[e] * (terms[e, TARGET] >= 0)
            e += 1


@inner_kernel
def _iterate(rule: Rule, coefficients: Floats, z: Floats, exogenous: Floats) -> None:
    """Move the weights on the lags in z(+1) onto z."""
    count = len(rule.iterated)
    clear(z[1])
    z[1, 0] = z[0, 0]
    for i in range(len(rule.lags)):
        weight = z[0, 1 + i]
        if i >= count:
            z[1, 1 + i - count] += weight
        elif weight != 0 and rule.iterated[i] >= 0:
            add_row(z, 1, weight, coefficients, rule.iterated[i], 0)
        else:
            exogenous[0, 1 + rule.lags[i]] += weight
    scale_row(z, 0, 1.0, z, 1, 0)


class Population(NamedTuple):
    """The best rule of its form in an economy. v is [z; targets], less `centre`."""

    coefficients: Floats  # (m, K)
    centre: Floats  # (1, K + m): the means if there is an intercept, and else zero
    moments: Floats  # E v v'
    errors: Floats  # (m, m): the moments of the regressions' errors


@kernel
def population(rule: Rule, reference: Reference, tracked: Integers) -> tuple[Population, bool]:
    """False if the regressors have no stationary distribution."""
    size, m = 1 + len(rule.lags) + len(rule.shocks), len(rule.targets)
    means, moments, exists = _moments(rule, reference, tracked)
    centre = zeros(1, size + m)
    if rule.columns[0, 0] == 0:
        assign(centre, means)
    else:
        for i in range(1, size + m):
            add_row(moments, i, means[0, i], means, 0, 0)
            moments[0, i] = moments[i, 0] = means[0, i]
    coefficients, residuals, width = zeros(m, size), zeros(m, size + m), rule.columns.shape[1]
    for regression in range(len(rule.columns)):
        columns, own = rule.columns[regression], zeros(width, width)
        for i in range(width):
            for j in range(width):
                own[i, j] = moments[columns[i], columns[j]]
        inverse = generalised_inverse(own)[0]
        for target in range(m):
            if rule.regression[target] != regression:
                continue
            residuals[target, size + target] = 1.0
            coefficients[target, 0] = centre[0, size + target]
            for i in range(width):
                slope = 0.0
                for j in range(width):
                    slope += inverse[i, j] * moments[columns[j], size + target]
                residuals[target, columns[i]] = -slope
                coefficients[target, columns[i]] += slope
                coefficients[target, 0] -= slope * centre[0, columns[i]]
    errors = product(product(residuals, moments), residuals.T)
    return Population(coefficients, centre, moments, errors), exists


@kernel
def _moments(rule: Rule, reference: Reference, tracked: Integers) -> tuple[Floats, Floats, bool]:
    """The means and covariances of [z; targets]. The constant has mean zero and variance one."""
    same, next_, exists = state_moments(reference.transition, reference.noise, tracked)
    apart = same, next_, product(reference.transition, next_)
    count = len(rule.lags) + len(rule.shocks) + len(rule.targets)
    dated, i = np.empty((count, 2), dtype=np.int64), 0
    for own, lag in (
        (rule.lags, 1 + rule.direct),
        (rule.shocks, 0 + rule.direct),
        (rule.targets, 0),
    ):
        for place in own:
            dated[i, 0], dated[i, 1], i = place, lag, i + 1
    means, moments = zeros(1, 1 + count), identity(1 + count)
    for i in range(count):
        means[0, 1 + i] = reference.mean[dated[i, 0], 0]
        for j in range(count):
            if dated[i, 1] <= dated[j, 1]:
                covariance = apart[dated[j, 1] - dated[i, 1]][dated[i, 0], dated[j, 0]]
                moments[1 + i, 1 + j] = moments[1 + j, 1 + i] = covariance
    return means, moments, exists


@kernel
def generalised_inverse(moments: Floats) -> tuple[Floats, bool]:
    """Of a positive semidefinite matrix, and whether that is regular.

    A variable that those before it explain is left out, with a row and a column of zeros.
    """
    size, regular = len(moments), True
    left, inverse = moments.copy(), identity(size)
    for k in range(size):
        pivot = left[k, k]
        if not pivot > _REDUNDANT * moments[k, k] + 1e-26:
            regular = False
            clear(left[k])
            clear(inverse[k])
            continue
        scale_row(left, k, 1 / pivot, left, k, 0)
        scale_row(inverse, k, 1 / pivot, inverse, k, 0)
        for i in range(size):
            if i != k and left[i, k] != 0:
                factor = -left[i, k]
                add_row(left, i, factor, left, k, 0)
                add_row(inverse, i, factor, inverse, k, 0)
    return inverse, regular
