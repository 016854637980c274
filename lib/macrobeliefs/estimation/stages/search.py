"""One replicate's search for the posterior's modes."""

import numpy as np

from macrobeliefs.errors import InputError
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.inference.optimise.search import Search, search_modes
from macrobeliefs.inference.posterior import Posterior

_MOST_HINTS = 6


def run(estimation: Estimation, replicate: str) -> None:
    found = searched(estimation, estimation.posterior(), replicate)
    found.save(estimation.folder / "chains" / f"search{replicate}.json")


def searched(estimation: Estimation, posterior: Posterior, replicate: str = "") -> Search:
    """It also runs from the variant's further starts, and from the lower modes of its relatives.

    Their best mode is its own start.
    """
    settings, start = estimation.settings.search, posterior.likelihood.start
    hints = []
    others = [*estimation.variant.further_starts, *estimation.related_modes()[:_MOST_HINTS]]
    for mode in others if any(settings.most_runs) else ():
        point = np.array([mode.get(name, np.nan) for name in posterior.names])
        hints.append(np.where((posterior.lower < point) & (point < posterior.upper), point, start))
    try:
        return search_modes(posterior, settings, estimation.rng(f"mode{replicate}"), hints)
    except InputError as error:
        raise InputError(error.cause, error.file or estimation.model.file, error.line) from None
