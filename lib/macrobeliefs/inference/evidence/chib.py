"""The marginal data density from a Gibbs sampler (Chib 1995; Chib and Jeliazkov 2001)."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from macrobeliefs.inference.gibbs import Block, record_draws, record_sweeps
from macrobeliefs.numerics.compiled import Floats

_FEWEST_TERMS = 30
_LARGEST_ERROR = 0.5


class ChibEstimate(NamedTuple):
    log_mdd: float
    standard_error: float
    effective_terms: float  # how many terms carry the most lopsided of the averages

    @property
    def doubts(self) -> list[str]:
        """Why the estimate is unreliable, if it is."""
        found = []
        if not self.effective_terms >= _FEWEST_TERMS:
            found.append(f"about {self.effective_terms:.0f} of the draws carry an ordinate")
        if not self.standard_error <= _LARGEST_ERROR:
            found.append(f"the standard error exceeds {_LARGEST_ERROR}")
        return found


def chib(
    blocks: Sequence[Block],
    point: Floats,
    log_kernel: float,
    draws: Floats,
    burn_in: int,
    rng: np.random.Generator,
) -> ChibEstimate:
    """log p(data) = `log_kernel` − Σ log p(block | earlier blocks, data), all at `point`.

    `log_kernel` is the log likelihood plus log prior there. `draws` (chains, sweeps, parameters)
    come from the full sampler, and give the first ordinate. Each later one takes a run of the same
    size with the earlier blocks held at `point`. The error is from the spread between chains.
    """
    chains, count, _ = draws.shape
    log_mdd, variance, fewest = log_kernel, 0.0, np.inf
    for held in range(len(blocks) + 1):
        record = partial(_terms, blocks, held, point, rng)
        if held:
            starts = np.tile(point, (chains, 1))
            by_sweep = record_sweeps(blocks[held:], starts, count, burn_in, rng, record)
        else:
            by_sweep = record_draws(draws, record, rng)
        terms = np.ascontiguousarray(by_sweep.swapaxes(0, 1))
        means = logsumexp(terms, axis=(1, 2)) - np.log(count * chains)
        ratios = np.exp(terms - means[:, None, None])
        log_mdd += means[0] - means[1]
        variance += (ratios[0] - ratios[1]).mean(axis=0).var(ddof=1) / chains
        fewest = min(fewest, count * chains / (ratios**2).mean(axis=(1, 2)).max())
    return ChibEstimate(float(log_mdd), float(np.sqrt(variance)), float(fewest))


def _terms(
    blocks: Sequence[Block], held: int, point: Floats, rng: np.random.Generator, states: Floats
) -> Floats:
    """For each state, the departure of the last block held and the arrival of the first free."""
    terms = np.zeros((2, len(states)))
    if held:
        terms[0] = blocks[held - 1].departure(states, rng)
    if held < len(blocks):
        terms[1] = blocks[held].arrival(states, point)
    return terms
