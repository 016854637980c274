"""The one way in which kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from macrobeliefs.numerics.kernel_cache import keep_on_disk

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered and fused, so that loops vectorise. NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "nsz", "arcp"}
# Numba compiles a kernel again for each literal that it is given; `plain(0)` is any integer.
plain: Callable[[int], int] = cast(Any, np.int64)


def kernel(function: Function) -> Function:
    """Compile with numba, and keep the machine code on disk."""
    return _compile(function)


def inner_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so need not count references to its arrays.

    The counts are atomic operations, which cost more than a product of small matrices. A private
    helper is also compiled into its callers.
    """
    return _compile(function, _nrt=False, forceinline=function.__name__.startswith("_"))


def _compile(function: Function, **options: Any) -> Function:
    options |= {"no_cfunc_wrapper": True, "nogil": True}  # threads may share a batch
    compiled = numba.njit(error_model="numpy", fastmath=_FAST_MATH, **options)(function)
    keep_on_disk(compiled)
    return cast(Function, compiled)
