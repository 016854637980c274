"""Eight neighbouring numbers of a matrix row as one vector register, for use inside kernels.

The rows of a model's matrices are too short for the compiler's own vector loops, and too short
to pay for a call to BLAS. Here the end of a row is masked off, so it needs no scalar loop.
LLVM splits a register in two or four on processors whose own are narrower.
"""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, register_model

intrinsic: Any = extending.intrinsic  # callers do not pass the first argument

WIDTH = 8
VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_ALIGNMENT = ir.IntType(32)(8)


class Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, VECTOR)


def repeated(builder: Any, value: Any) -> Any:
    first = builder.insert_element(ir.VectorType(value.type, WIDTH)(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _address_and_mask(context: Any, builder: Any, kind: Any, arguments: Any) -> tuple[Any, Any]:
    """Where matrix[row, column] is, and which of the lanes from there lie within the row."""
    matrix, (row, column) = context.make_array(kind)(context, builder, arguments[0]), arguments[1:3]
    columns = builder.extract_value(matrix.shape, 1)
    address = builder.gep(matrix.data, [builder.add(builder.mul(row, columns), column)])
    offsets = ir.VectorType(columns.type, WIDTH)(list(range(WIDTH)))
    mask = builder.icmp_signed("<", offsets, repeated(builder, builder.sub(columns, column)))
    return builder.bitcast(address, VECTOR.as_pointer()), mask


def call_llvm(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def _is_matrix(kind: Any) -> bool:
    return (kind.dtype, kind.ndim, kind.layout) == (types.float64, 2, "C")


@intrinsic
def zeros(typing: Any) -> Any:
    return Lanes()(), lambda context, builder, signature, arguments: VECTOR(None)


@intrinsic
def load(typing: Any, matrix: Any, row: Any, column: Any) -> Any:
    """matrix[row, column : column + 8], with zeros beyond the end of the row."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, mask = _address_and_mask(context, builder, matrix, arguments)
        name = f"llvm.masked.load.v{WIDTH}f64.p0"
        return call_llvm(builder, name, VECTOR, address, _ALIGNMENT, mask, VECTOR(None))

    return (Lanes()(matrix, types.intp, types.intp), generate) if _is_matrix(matrix) else None


@intrinsic
def store(typing: Any, matrix: Any, row: Any, column: Any, lanes: Any) -> Any:
    """matrix[row, column : column + 8] = lanes, as far as the row goes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address, mask = _address_and_mask(context, builder, matrix, arguments)
        name = f"llvm.masked.store.v{WIDTH}f64.p0"
        call_llvm(builder, name, ir.VoidType(), arguments[3], address, _ALIGNMENT, mask)
        return context.get_dummy_value()

    signature = types.none(matrix, types.intp, types.intp, lanes)
    return (signature, generate) if _is_matrix(matrix) else None


@intrinsic
def fused(typing: Any, total: Any, factor: Any, lanes: Any) -> Any:
    """total + factor × lanes."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        factors, name = repeated(builder, arguments[1]), f"llvm.fmuladd.v{WIDTH}f64"
        return call_llvm(builder, name, VECTOR, factors, arguments[2], arguments[0])

    return Lanes()(total, types.float64, lanes), generate
