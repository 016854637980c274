"""Anderson's acceleration of a fixed-point iteration x ← g(x)."""

from typing import NamedTuple

import numpy as np

from macrobeliefs.numerics.compiled import Floats, kernel
from macrobeliefs.numerics.linalg import solve

_DEPTH = 8


class Memory(NamedTuple):
    residuals: Floats  # (depth + 1, size): the latest changes in g(x) - x, and last its value
    images: Floats  # the same for g(x)
    products: Floats  # (depth, depth), of the changes in the residual with each other


@kernel
def new_memory(size: int) -> Memory:
    shape = (_DEPTH + 1, size)
    return Memory(np.zeros(shape), np.zeros(shape), np.zeros((_DEPTH, _DEPTH)))


@kernel
def accelerate(memory: Memory, count: int, before: Floats, image: Floats) -> None:
    """Overwrite `image` = g(`before`) with the mix of recent images whose residual is least.

    `count` is the number of earlier calls.
    """
    residuals, images, products = memory
    size, slot, used = len(image), (count - 1) % _DEPTH, min(count, _DEPTH)
    for j in range(size):
        residual = image[j] - before[j]
        residuals[slot, j], residuals[_DEPTH, j] = residual - residuals[_DEPTH, j], residual
        images[slot, j], images[_DEPTH, j] = image[j] - images[_DEPTH, j], image[j]
    normal, weights = np.empty((used, used)), np.empty((used, 1))
    for i in range(used):
        with_newest, with_residual = 0.0, 0.0
        for j in range(size):
            with_newest += residuals[i, j] * residuals[slot, j]
            with_residual += residuals[i, j] * residuals[_DEPTH, j]
        products[i, slot] = products[slot, i] = with_newest
        weights[i, 0] = with_residual / np.sqrt(products[i, i])
    for i in range(used):
        for j in range(used):
            normal[i, j] = products[i, j] / np.sqrt(products[i, i] * products[j, j])
        normal[i, i] += 1e-12
    if solve(normal, weights) > -np.inf:
        for i in range(used):
            weight = weights[i, 0] / np.sqrt(products[i, i])
            for j in range(size):
                image[j] -= weight * images[i, j]
