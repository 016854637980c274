"""Anderson's acceleration of a fixed-point iteration x ← g(x)."""

from typing import NamedTuple

import numpy as np

from macrobeliefs.numerics.compiled import Floats, kernel
from macrobeliefs.numerics.linalg import solve, zeros
from macrobeliefs.numerics.rows import add_row, dot_rows, scale_row

_DEPTH = 8


class Memory(NamedTuple):
    residuals: Floats  # (depth + 1, size): the latest changes in g(x) - x, and last its value
    images: Floats  # the same for g(x)
    products: Floats  # (depth, depth), of the changes in the residual with each other


@kernel
def new_memory(size: int) -> Memory:
    return Memory(zeros(_DEPTH + 1, size), zeros(_DEPTH + 1, size), zeros(_DEPTH, _DEPTH))


@kernel
def accelerate(memory: Memory, count: int, before: Floats, image: Floats) -> None:
    """Overwrite `image` = g(`before`) with the mix of recent images whose residual is least.

    Both have one row, and `count` is the number of earlier calls. See Walker and Ni (2011),
    Anderson acceleration for fixed-point iterations.
    """
    residuals, images, products = memory
    slot, used = (count - 1) % _DEPTH, min(count, _DEPTH)
    scale_row(residuals, slot, -1.0, residuals, _DEPTH, 0)
    scale_row(residuals, _DEPTH, 1.0, image, 0, 0)
    add_row(residuals, _DEPTH, -1.0, before, 0, 0)
    add_row(residuals, slot, 1.0, residuals, _DEPTH, 0)
    scale_row(images, slot, -1.0, images, _DEPTH, 0)
    scale_row(images, _DEPTH, 1.0, image, 0, 0)
    add_row(images, slot, 1.0, image, 0, 0)
    normal, weights = zeros(used, used), zeros(used, 1)
    for i in range(used):
        products[i, slot] = products[slot, i] = dot_rows(residuals, i, residuals, slot)
        weights[i, 0] = dot_rows(residuals, i, residuals, _DEPTH) / np.sqrt(products[i, i])
    for i in range(used):
        for j in range(used):
            normal[i, j] = products[i, j] / np.sqrt(products[i, i] * products[j, j])
        normal[i, i] += 1e-12
    if solve(normal, weights) > -np.inf:
        for i in range(used):
            add_row(image, 0, -weights[i, 0] / np.sqrt(products[i, i]), images, i, 0)
