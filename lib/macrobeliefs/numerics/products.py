"""The product of matrices, from tiles whose sums stay in the processor's registers.

A tile of four rows and three vectors fills the sixteen registers of AVX2, and keeps both units of
multiplication busy. At the edge of a matrix, a tile's last rows or vectors overlap those before
them, so that nothing is padded or masked.
"""

from typing import Any

from numba import types
from numba.core import cgutils

from macrobeliefs.numerics.compiled import Floats, View, inline_kernel, inner_kernel
from macrobeliefs.numerics.lanes import intrinsic
from macrobeliefs.numerics.rows import LANES, Matrix, fused, mirror_block, numbers, part, spread


def _tile(height: int, vectors: int, lanes: int = LANES) -> Any:
    """`general_product` for the rows from `top` and the columns from `left` to `right`.

    A tile reads all of its part of `base` before it writes, so that `base` may be `out`.
    """

    @intrinsic
    def tile(typing: Any, matrices: Any, weight: Any, adding: Any, place: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            parts = zip(matrices, cgutils.unpack_tuple(builder, values[0]), strict=True)
            a, b, base, out = (Matrix(context, builder, *part) for part in parts)
            top, left, right = cgutils.unpack_tuple(builder, values[3])
            for matrix in (b, base, out) if lanes > 1 else ():
                matrix.strides[1] = top.type(8)

            def places(first: Any, count: int, step: int, stop: Any) -> list[Any]:
                last = builder.sub(stop, top.type(step))
                free = [builder.add(first, top.type(n * step)) for n in range(count)]
                return [builder.select(builder.icmp_signed("<", x, last), x, last) for x in free]

            rows, columns = places(top, height, 1, out.rows), places(left, vectors, lanes, right)
            cells = [(i, j) for i in range(height) for j in range(vectors)]
            sums = {x: cgutils.alloca_once_value(builder, numbers(lanes)(None)) for x in cells}
            with cgutils.for_range(builder, a.columns) as loop:
                row_of_b = [b.load(loop.index, column, lanes) for column in columns]
                for i, row in enumerate(rows):
                    factor = spread(builder, a.load(row, loop.index), lanes)
                    for j, vector in enumerate(row_of_b):
                        total = fused(builder, factor, vector, builder.load(sums[i, j]))
                        builder.store(total, sums[i, j])
            with builder.if_then(values[2]):
                weights = spread(builder, values[1], lanes)
                for (i, j), total in sums.items():
                    start = base.load(rows[i], columns[j], lanes)
                    builder.store(fused(builder, weights, builder.load(total), start), total)
            for (i, j), total in sums.items():
                out.store(rows[i], columns[j], builder.load(total))
            return context.get_dummy_value()

        indices = types.UniTuple(types.intp, 3)
        return types.none(matrices, types.float64, types.boolean, indices), generate

    return tile


_wide_tile, _narrow_tile, _column_tile = _tile(4, 3), _tile(4, 2), _tile(4, 1, lanes=1)
_row_tile, _two_row_tile = _tile(1, 3), _tile(2, 3)


@inner_kernel
def general_product(
    a: View, b: View, base: View, out: View, weight: float, adding: bool, lower: bool
) -> None:
    """out = base + weight a b if `adding`, and otherwise a b. Only `base` may overlap `out`.

    With `lower`, entries above the diagonal may be left as they are.
    """
    (rows, columns), matrices = out.shape, (a, b, base, out)
    if columns < LANES or b.strides[1] != 8 or base.strides[1] != 8 or out.strides[1] != 8:
        for top in range(0, rows, 4):
            for left in range(columns):
                _column_tile(matrices, weight, adding, (top, left, columns))
        return
    for top in range(0, rows, 4):
        left, stop = 0, min(top + 4, columns) if lower else columns
        while left < stop:
            # No tile is left with less than a vector, which would reach into the tile before it.
            narrow = stop - left <= 2 * LANES or 3 * LANES < stop - left <= 4 * LANES
            right = min(left + (2 if narrow else 3) * LANES, stop)
            if top == rows - 1:
                _row_tile(matrices, weight, adding, (top, left, right))
            elif top == rows - 2 and not narrow:
                _two_row_tile(matrices, weight, adding, (top, left, right))
            elif narrow:
                _narrow_tile(matrices, weight, adding, (top, left, right))
            else:
                _wide_tile(matrices, weight, adding, (top, left, right))
            left = right


@inline_kernel
def multiply(a: View, b: View, out: View) -> None:
    """out = a b."""
    general_product(a, b, out, out, 1.0, False, False)


@inline_kernel
def multiply_add(base: View, weight: float, a: View, b: View, out: View) -> None:
    """out = base + weight a b. `base` may be `out`."""
    general_product(a, b, base, out, weight, True, False)


@inner_kernel
def recurse(rows: Floats, matrix: Floats, backward: bool) -> None:
    """Add to each row in turn the end of the row before it, times `matrix`."""
    (count, width), start = rows.shape, rows.shape[1] - len(matrix)
    for n in range(1, count):
        t, earlier = (count - 1 - n, count - n) if backward else (n, n - 1)
        row, before = part(rows, t, t + 1, 0, width), part(rows, earlier, earlier + 1, start, width)
        if LANES <= width <= 3 * LANES:  # a call would cost more than so short a row
            _row_tile((before, matrix, row, row), 1.0, True, (0, 0, width))
        else:
            multiply_add(row, 1.0, before, matrix, row)


@inner_kernel
def add_symmetric(out: View, weight: float, a: View, b: View) -> None:
    """out += weight a b, where the result is symmetric. Only its lower half is read.

    `out` is a contiguous matrix, or a part of one.
    """
    general_product(a, b, out, out, weight, True, True)
    size = len(out)
    for top in range(0, size, LANES):
        for i in range(top, min(top + LANES, size)):
            for j in range(top, i):
                out[j, i] = out[i, j]
        for left in range(0, top, LANES):
            mirror_block(out, min(top, size - LANES), left)
