"""Means and quantiles over many draws of an array, in bounded memory."""

from collections.abc import Iterable

import numpy as np
from scipy.special import ndtri

from macrobeliefs.numerics.compiled import Floats

_SHARES = {"median": 0.5, "q05": 0.05, "q16": 0.16, "q84": 0.84, "q95": 0.95}
STATISTICS = ("mean", *_SHARES)
_IN_FULL = 25_000_000  # numbers that are held in double precision
_MOST = 125_000_000  # in single precision, beyond which quantiles rest on fewer draws
_AT_ONCE = 2_000_000


def normal_bands(mean: Floats, deviation: Floats) -> Floats:
    """The `STATISTICS` of normal distributions, along a new first axis."""
    return np.array([mean, *(mean + ndtri(share) * deviation for share in _SHARES.values())])


def sample_bands(draws: Iterable[Floats], count: int) -> Floats:
    """The `STATISTICS` of `count` arrays, along a new first axis. NaN is left out."""
    for n, draw in enumerate(draws):
        if n == 0:
            step, (total, known) = -(-count * draw.size // _MOST) or 1, np.zeros((2, *draw.shape))
            kind = np.float64 if count * draw.size <= _IN_FULL else np.float32
            kept = np.empty((-(-count // step), draw.size), kind)
        is_known = ~np.isnan(draw)
        total, known = total + np.where(is_known, draw, 0.0), known + is_known
        if n % step == 0:
            kept[n // step] = draw.ravel()
    blocks = np.array_split(kept, kept.size // _AT_ONCE + 1, axis=1)
    quantiles = np.hstack([_quantiles(block) for block in blocks]).reshape(-1, *total.shape)
    return np.concatenate([[total / np.where(known, known, np.nan)], quantiles])


def _quantiles(block: np.ndarray) -> Floats:
    """As `np.nanquantile` over the first axis, which takes many times as long."""
    ordered = block.T.copy()
    ordered.sort(axis=1)
    places = np.outer(
        (np.count_nonzero(ordered == ordered, axis=1) - 1).clip(0), [*_SHARES.values()]
    )
    low, high = (np.take_along_axis(ordered, f(places).astype(int), 1) for f in (np.floor, np.ceil))
    return (low + places % 1 * (high - low)).T
