"""The pole beyond which overreaction to news has no meaningful solution."""

import numpy as np

from macrobeliefs.numerics.compiled import Floats, kernel
from macrobeliefs.numerics.linalg import add, identity, norm, solves, zeros
from macrobeliefs.numerics.spectrum import is_stable


@kernel
def is_past_pole(feedback: Floats) -> bool:
    """Whether I - t `feedback` is singular for some t in (0, 1]: a real eigenvalue is at least one.

    `feedback` is the effect of a revision of forecasts on the revision itself. Cayley's transform
    shows quickly that no eigenvalue has a real part of one or more, which is the usual case.
    """
    size = len(feedback)
    shifted, transform = zeros(size, size), feedback.copy()
    add(shifted, identity(size), 2.0)
    add(shifted, feedback, -1.0)
    if solves(shifted, transform) and is_stable(transform, shifted):
        return False
    if not np.isfinite(norm(feedback)):
        return True
    past = False
    for root in np.linalg.eigvals(feedback.astype(np.complex128)):
        past |= root.real >= 1 and abs(root.imag) <= 1e-7 * root.real
    return past
