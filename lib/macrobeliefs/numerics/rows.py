"""Operations on rows of matrices, written as vector instructions, for use inside kernels.

A model's rows are too short for the compiler's own vector loops, and too short to pay for a call
to BLAS. The instructions here are LLVM's portable ones, so they suit any processor. They use no
masks, which are slow on AMD's processors and absent on most of Arm's. No index is checked.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.np.arrayobj import populate_array

from macrobeliefs.numerics.lanes import call_llvm, intrinsic, repeated

LANES = 4  # numbers in a vector

_NUMBER = ir.DoubleType()
_INDEX = types.intp


class Matrix:
    """A matrix as the generated code sees it. A width of one stands for a single number."""

    def __init__(self, context: Any, builder: Any, kind: Any, value: Any) -> None:
        self.array, self.builder = context.make_array(kind)(context, builder, value), builder
        self.rows, self.columns = cgutils.unpack_tuple(builder, self.array.shape)
        self.strides = cgutils.unpack_tuple(builder, self.array.strides)
        if kind.layout == "C":
            self.strides[1] = self.rows.type(8)

    def address(self, row: Any, column: Any, width: int = 1) -> Any:
        builder = self.builder
        place = builder.bitcast(self.array.data, cgutils.voidptr_t)
        for index, stride in zip((row, column), self.strides, strict=True):
            place = builder.gep(place, [builder.mul(index, stride)])
        return builder.bitcast(place, numbers(width).as_pointer())

    def load(self, row: Any, column: Any, width: int = 1) -> Any:
        return self.builder.load(self.address(row, column, width), align=8)

    def store(self, row: Any, column: Any, value: Any) -> None:
        width = getattr(value.type, "count", 1)
        self.builder.store(value, self.address(row, column, width), align=8)


def numbers(width: int) -> Any:
    return ir.VectorType(_NUMBER, width) if width > 1 else _NUMBER


def spread(builder: Any, number: Any, width: int) -> Any:
    return repeated(builder, number, width) if width > 1 else number


def fused(builder: Any, left: Any, right: Any, total: Any) -> Any:
    """left × right + total, in one instruction where the processor has it."""
    vector = f"v{total.type.count}" if total.type != _NUMBER else ""
    return call_llvm(builder, f"llvm.fmuladd.{vector}f64", total.type, left, right, total)


def _along(builder: Any, first: Any, stop: Any, width: int, body: Callable[..., None]) -> None:
    """Call `body(column, width)` for whole vectors, and for what is left in ever narrower ones."""
    rest = builder.sub(stop, builder.and_(builder.sub(stop, first), stop.type(width - 1)))
    with cgutils.for_range_slice(builder, first, rest, stop.type(width)) as (column, _):
        body(column, width)
    while (width := width // 2) > 0:
        extra = builder.and_(builder.sub(stop, rest), stop.type(width))
        with builder.if_then(cgutils.is_not_null(builder, extra)):
            body(rest, width)
        rest = builder.add(rest, extra)


def _contiguous(*kinds: Any) -> bool:
    return all((x.dtype, x.ndim, x.layout) == (types.float64, 2, "C") for x in kinds)


def _row_operation(adding: bool) -> Any:
    @intrinsic
    def operation(typing: Any, out: Any, i: Any, weight: Any, a: Any, k: Any, first: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            target, source = (
                Matrix(context, builder, signature.args[n], values[n]) for n in (0, 3)
            )

            def body(column: Any, width: int) -> None:
                pair = spread(builder, values[2], width), source.load(values[4], column, width)
                if adding:
                    result = fused(builder, *pair, target.load(values[1], column, width))
                else:
                    result = builder.fmul(*pair)
                target.store(values[1], column, result)

            start = builder.and_(values[5], values[5].type(-LANES))
            _along(builder, start, target.columns, LANES, body)
            return context.get_dummy_value()

        signature = types.none(out, _INDEX, types.float64, a, _INDEX, _INDEX)
        return (signature, generate) if _contiguous(out, a) else None

    return operation


# Both take (out, i, weight, a, k, first), and begin at the multiple of four at or before `first`.
add_row = _row_operation(adding=True)  # out[i, first:] += weight a[k, first:]
scale_row = _row_operation(adding=False)  # out[i, first:] = weight a[k, first:]


@intrinsic
def copy_entries(typing: Any, out: Any, i: Any, j: Any, a: Any, k: Any, m: Any, count: Any) -> Any:
    """out[i, j : j + count] = a[k, m : m + count]."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        target = Matrix(context, builder, out, values[0])
        source = Matrix(context, builder, a, values[3])

        def body(column: Any, width: int) -> None:
            entries = source.load(values[4], builder.add(values[5], column), width)
            target.store(values[1], builder.add(values[2], column), entries)

        _along(builder, values[6].type(0), values[6], LANES, body)
        return context.get_dummy_value()

    signature = types.none(out, _INDEX, _INDEX, a, _INDEX, _INDEX, _INDEX)
    return (signature, generate) if _contiguous(out, a) else None


@intrinsic
def shear_rows(typing: Any, a: Any, i: Any, u: Any, b: Any, k: Any, v: Any, first: Any) -> Any:
    """a[i] += u b[k], and then b[k] += v a[i], in one pass. It begins as `add_row` does."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        left, right = Matrix(context, builder, a, values[0]), Matrix(context, builder, b, values[3])

        def body(column: Any, width: int) -> None:
            x, y = left.load(values[1], column, width), right.load(values[4], column, width)
            x = fused(builder, spread(builder, values[2], width), y, x)
            y = fused(builder, spread(builder, values[5], width), x, y)
            left.store(values[1], column, x)
            right.store(values[4], column, y)

        _along(builder, builder.and_(values[6], values[6].type(-LANES)), left.columns, LANES, body)
        return context.get_dummy_value()

    signature = types.none(a, _INDEX, types.float64, b, _INDEX, types.float64, _INDEX)
    return (signature, generate) if _contiguous(a, b) else None


@intrinsic
def dot_rows(typing: Any, a: Any, i: Any, b: Any, k: Any) -> Any:
    """a[i] · b[k]."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        left, right = (Matrix(context, builder, signature.args[n], values[n]) for n in (0, 2))
        widths = (2 * LANES, LANES, 2, 1)
        sums = {n: cgutils.alloca_once_value(builder, numbers(n)(None)) for n in widths}

        def body(column: Any, width: int) -> None:
            pair = left.load(values[1], column, width), right.load(values[3], column, width)
            builder.store(fused(builder, *pair, builder.load(sums[width])), sums[width])

        _along(builder, left.columns.type(0), left.columns, 2 * LANES, body)
        terms = [builder.load(sums[1])]
        for width in widths[:-1]:
            vector = builder.load(sums[width])
            terms += [builder.extract_element(vector, cgutils.int32_t(n)) for n in range(width)]
        while len(terms) > 1:
            terms = [*terms[2:], builder.fadd(*terms[:2])]
        return terms[0]

    return (types.float64(a, _INDEX, b, _INDEX), generate) if _contiguous(a, b) else None


@intrinsic
def mirror_block(typing: Any, a: Any, top: Any, left: Any) -> Any:
    """Copy the 4 × 4 block at (top, left), transposed, to (left, top). Rows must be contiguous."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        matrix, top, left = Matrix(context, builder, a, values[0]), values[1], values[2]
        rows = [matrix.load(builder.add(top, top.type(n)), left, LANES) for n in range(LANES)]
        for n in range(LANES):
            column = numbers(LANES)(None)
            for place, row in enumerate(rows):
                entry = builder.extract_element(row, cgutils.int32_t(n))
                column = builder.insert_element(column, entry, cgutils.int32_t(place))
            matrix.store(builder.add(left, left.type(n)), top, column)
        return context.get_dummy_value()

    return types.none(a, _INDEX, _INDEX), generate


@intrinsic
def clear(typing: Any, out: Any) -> Any:
    """out = 0, for a contiguous array."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(out)(context, builder, values[0])
        cgutils.memset(builder, array.data, builder.mul(array.nitems, array.itemsize), 0)
        return context.get_dummy_value()

    return (types.none(out), generate) if out.layout == "C" else None


def _view(context: Any, builder: Any, signature: Any, array: Any, *parts: Any) -> Any:
    """A matrix with the given data, shape and strides, which shares the memory of `array`."""
    kind, (data, shape, strides) = signature.return_type, parts
    view = context.make_array(kind)(context, builder)
    populate_array(view, data, shape, strides, array.itemsize, array.meminfo)
    if context.enable_nrt:
        context.nrt.incref(builder, kind, view._getvalue())
    return view._getvalue()


@intrinsic
def part(typing: Any, a: Any, top: Any, bottom: Any, left: Any, right: Any) -> Any:
    """a[top:bottom, left:right], without the checks that make a slice slow."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        whole = Matrix(context, builder, a, values[0])
        shape = [builder.sub(values[2], values[1]), builder.sub(values[4], values[3])]
        corner = whole.address(values[1], values[3])
        return _view(context, builder, signature, whole.array, corner, shape, whole.strides)

    return (a.copy(layout="A")(a, *[_INDEX] * 4), generate) if a.ndim == 2 else None


@intrinsic
def flat(typing: Any, a: Any) -> Any:
    """All of a contiguous array as a matrix of one row."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = context.make_array(a)(context, builder, values[0])
        shape = [array.nitems.type(1), array.nitems]
        strides = [builder.mul(array.nitems, array.itemsize), array.itemsize]
        return _view(context, builder, signature, array, array.data, shape, strides)

    return (a.copy(ndim=2)(a), generate) if a.layout == "C" else None
