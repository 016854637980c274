"""Arithmetic on lanes, so that a kernel written for one number runs eight cases at once.

A recursion over time cannot be vectorised along time, but it can across parameter vectors or
simulated paths. After this import `+ - * /` and `np.sqrt` take lanes, alone or with numbers.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload

from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.numerics.lanes import VECTOR, WIDTH, Lanes, call_llvm, intrinsic, repeated

_FLAGS = ("contract",)  # a product may be fused with a sum


def _teach(operators: tuple[Callable[..., Any], ...], instruction: str) -> None:
    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            both = [x if x.type == VECTOR else repeated(builder, x) for x in arguments]
            return getattr(builder, instruction)(*both, flags=_FLAGS)

        kinds = [x if isinstance(x, Lanes) else types.float64 for x in (left, right)]
        return Lanes()(*kinds), generate

    def choose(left: Any, right: Any) -> Any:
        if isinstance(left, Lanes) or isinstance(right, Lanes):
            return lambda left, right: apply(left, right)
        return None

    choose.__annotations__ = {}  # numba wants the signature of the function that it returns
    for operation in operators:
        overload(operation)(choose)


_teach((operator.add, operator.iadd), "fadd")
_teach((operator.sub, operator.isub), "fsub")
_teach((operator.mul,), "fmul")
_teach((operator.truediv,), "fdiv")


@intrinsic
def _root(typing: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return call_llvm(builder, f"llvm.sqrt.v{WIDTH}f64", VECTOR, arguments[0])

    return lanes(lanes), generate


overload(np.sqrt)(lambda x: (lambda x: _root(x)) if isinstance(x, Lanes) else None)


@intrinsic
def clip(typing: Any, lanes: Any, low: Any, high: Any) -> Any:
    """Each lane within two numbers. NaN stays NaN."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = arguments[0]
        for comparison, number in zip("<>", arguments[1:], strict=True):
            bound = repeated(builder, number)
            values = builder.select(builder.fcmp_ordered(comparison, values, bound), bound, values)
        return values

    return lanes(lanes, types.float64, types.float64), generate


def _address(context: Any, builder: Any, kind: Any, arguments: Any) -> Any:
    data = context.make_array(kind)(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(data, VECTOR.as_pointer()), [arguments[1]])


@intrinsic
def row(typing: Any, matrix: Any, index: Any) -> Any:
    """matrix[index], of a contiguous matrix with exactly eight columns."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, matrix, arguments), align=8)

    return (Lanes()(matrix, types.intp), generate) if matrix.layout == "C" else None


@intrinsic
def set_row(typing: Any, matrix: Any, index: Any, lanes: Any) -> Any:
    """matrix[index] = lanes, likewise."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, matrix, arguments), align=8)
        return context.get_dummy_value()

    return (types.none(matrix, types.intp, lanes), generate) if matrix.layout == "C" else None


def into_lanes(cases: Floats) -> Floats:
    """From (cases, n) to (groups, n, 8). The last case fills the last group."""
    groups = -(-len(cases) // WIDTH)
    padded = cases[np.minimum(np.arange(groups * WIDTH), len(cases) - 1)]
    return np.ascontiguousarray(padded.reshape(groups, WIDTH, -1).swapaxes(1, 2), dtype=float)


def out_of_lanes(groups: Floats, cases: int) -> Floats:
    """The reverse, also from (groups, m, n, 8) to (cases, m, n)."""
    return np.moveaxis(groups, -1, 1).reshape(-1, *groups.shape[1:-1])[:cases]
