"""Evaluate a batch on several cores. Rows are independent, so their count changes no number."""

import os
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from macrobeliefs.numerics.compiled import Floats, Integers

Evaluation = Callable[[Floats], tuple[Floats, Integers]]

_SMALLEST_PART = 4e-4  # seconds of work that repay handing it to another thread
_cores: ContextVar[Callable[[], int]] = ContextVar("cores", default=lambda: 1)
_pool = ThreadPoolExecutor(256)  # threads start as they are needed


def all_cores() -> int:
    """Those that this process may use, which on a cluster are fewer than the machine's."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def using_cores(available: Callable[[], int]) -> Iterator[None]:
    """Within the block, each batch may take as many cores as `available()` then says."""
    token = _cores.set(available)
    try:
        yield
    finally:
        _cores.reset(token)


class Splitter:
    """Splits the batches of one function, going by what its rows have cost so far.

    The first batch is never split, so that kernels are compiled on one thread.
    """

    def __init__(self) -> None:
        self._row_seconds = 0.0

    def __call__(self, evaluate: Evaluation, rows: Floats) -> tuple[Floats, Integers]:
        count = min(int(len(rows) * self._row_seconds / _SMALLEST_PART), len(rows))
        count = min(count, _cores.get()()) if count > 1 else 1
        own, *others = np.array_split(rows, count) if count > 1 else [rows]
        pending = [_pool.submit(evaluate, part) for part in others]
        started = time.perf_counter()
        result = evaluate(own)
        if len(own):
            self._row_seconds = (time.perf_counter() - started) / len(own)
        if not pending:
            return result
        values, codes = zip(result, *(future.result() for future in pending), strict=True)
        return np.concatenate(values), np.concatenate(codes)
