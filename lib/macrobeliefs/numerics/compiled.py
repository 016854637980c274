"""The one way in which kernels are compiled."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar, cast

import numpy as np
from numba import types
from numba.core.registry import CPUDispatcher
from numpy.typing import NDArray

from macrobeliefs.numerics.kernel_cache import keep_on_disk
from macrobeliefs.numerics.linking import SeparateCompiler, UnrollingCompiler

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
# A kernel's argument that may be transposed or part of a larger matrix. One compilation serves all.
View = Annotated[Floats, "with any strides"]
Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {
    "nopython": True,
    "nogil": True,  # threads may share a batch
    "no_cfunc_wrapper": True,
    "_nrt": True,  # this and the next would otherwise be those of the first caller
    "forceinline": False,
    "error_model": "numpy",
    # Sums may be reordered and fused. NaN and infinity keep their meaning.
    "fastmath": {"reassoc", "contract", "nsz", "arcp"},
}
_INLINE = _OPTIONS | {"_nrt": False, "forceinline": True}
# `plain(0)` is typed as any integer, where numba would type `0` as that literal alone.
plain: Callable[[int], int] = cast(Any, np.int64)


def kernel(function: Function) -> Function:
    """Compile with numba on first use, and keep the machine code on disk."""
    return cast(Function, _FromPython(function, _OPTIONS))


def inner_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so need not count references to its arrays.

    The counts are atomic operations, which cost more than a product of small matrices. A private
    helper is also compiled into its callers.
    """
    options = {"_nrt": False, "forceinline": function.__name__.startswith("_")}
    return cast(Function, _FromPython(function, _OPTIONS | options))


def inline_kernel(function: Function) -> Function:
    """An inner kernel that is so short that it is compiled into its callers."""
    return cast(Function, _FromPython(function, _INLINE))


def unrolled_kernel(function: Function) -> Function:
    """An inline kernel whose loops have lengths that are fixed in the code, and are unrolled."""
    return cast(Function, _FromPython(function, _INLINE, UnrollingCompiler))


class _Kernel(CPUDispatcher):
    def __init__(
        self, function: Any, options: dict[str, Any], compiler: Any = SeparateCompiler
    ) -> None:
        super().__init__(function, {}, options, compiler)
        self.pipeline = compiler
        keep_on_disk(self)


class _FromKernels(_Kernel):
    """What other kernels call. It has no code to unpack Python's objects."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Widen the arguments' types, since numba compiles again for each literal and layout."""
        kinds = [types.unliteral(kind) for kind in args]
        for i, name in enumerate(self.py_func.__code__.co_varnames[: len(kinds)]):
            if self.py_func.__annotations__.get(name) is View:
                kinds[i] = kinds[i].copy(layout="A")
        return super().get_call_template(kinds, kws)


class _FromPython(_Kernel):
    """What Python calls. Inside a kernel, its name stands for the other version."""

    _inner = None

    def __reduce__(self) -> Any:
        return self.py_func.__qualname__

    @property
    def _numba_type_(self) -> Any:
        if self._inner is None:
            options = self.targetoptions | {"no_cpython_wrapper": True}
            self._inner = _FromKernels(self.py_func, options, self.pipeline)
        return types.Dispatcher(self._inner)
