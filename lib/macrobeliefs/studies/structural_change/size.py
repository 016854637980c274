"""How often the test of no change rejects in samples that have none.

A full bootstrap in every sample would be slow. So each sample gets one replication, and the
replications of all samples together give the critical values.
"""

from pathlib import Path

import numpy as np

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.timelines.hypotheses import Hypotheses, blank_sample, origins
from macrobeliefs.estimation.timelines.replications import store
from macrobeliefs.inference.bootstrap import Row, replicate
from macrobeliefs.inference.breaks import likelihood_ratio
from macrobeliefs.inference.optimise.barrier_search import refit
from macrobeliefs.numerics.compiled import Floats


def size(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    estimation: Estimation,
    periods: int,
    count: int,
) -> None:
    """The ratio in a sample from the initial structure, and in one from that sample's estimate."""
    assert estimation.variant.timeline
    hypotheses = Hypotheses.of(estimation, blank_sample(estimation.model, periods))
    places, null = origins(estimation.model, estimation.variant.timeline), hypotheses.no_change

    def ratio(data: Floats, start: Floats) -> float:
        drawn = hypotheses.with_data(data)
        return likelihood_ratio(drawn.no_change, drawn.changes, places, start)

    def estimate(data: Floats) -> Row:
        point = refit(null.with_data(data), null.start).point
        redrawn = null.simulate(point, rng)
        return {"statistic": ratio(data, point), "bootstrap": ratio(redrawn, point)}

    store(replicate(lambda: null.simulate(null.start, rng), estimate, count, rng), outputs[0])
