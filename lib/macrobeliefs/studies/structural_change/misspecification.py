"""What an econometrician finds who gets the timeline wrong, in samples drawn at the true values."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.timelines.hypotheses import Hypotheses, blank_sample
from macrobeliefs.estimation.timelines.replications import store
from macrobeliefs.inference.bootstrap import Row, replicate
from macrobeliefs.inference.optimise.barrier_search import maximise, refit
from macrobeliefs.inference.settings import SearchSettings
from macrobeliefs.likelihoods.dated import TimelineLikelihood
from macrobeliefs.numerics.compiled import Floats


def rivals(estimation: Estimation, periods: int) -> dict[str, TimelineLikelihood]:
    """The true timeline; its changes as surprises that agents see at once; and no change."""
    hypotheses = Hypotheses.of(estimation, blank_sample(estimation.model, periods))
    correct = hypotheses.changes[0]
    seen = {date: {date: name} for date, name in correct.timeline.reality.items()}
    timeline = replace(correct.timeline, beliefs=seen)
    surprise = TimelineLikelihood(estimation.model, correct.sample, timeline)
    return {"correct": correct, "surprise": surprise, "constant": hypotheses.no_change}


def monte_carlo(
    inputs: list[Path],
    outputs: list[Path],
    rng: np.random.Generator,
    estimation: Estimation,
    periods: int,
    settings: SearchSettings,
    count: int,
) -> None:
    """A row for each sample, with the columns `<rival>.<parameter>`.

    A wrong timeline peaks far from the true values. So its climbs also start from the peak that a
    global search finds in a pilot sample.
    """
    likelihoods = rivals(estimation, periods)
    correct = likelihoods["correct"]
    pilot, starts = correct.simulate(correct.start, rng), {}
    for rival, likelihood in likelihoods.items():
        starts[rival] = [likelihood.start]
        if likelihood is not correct:
            starts[rival].append(maximise(likelihood.with_data(pilot), settings, rng).point)

    def estimate(data: Floats) -> Row:
        row = {"truth.log_likelihood": correct.with_data(data).by_period(correct.start).sum()}
        for rival, likelihood in likelihoods.items():
            fit = refit(likelihood.with_data(data), *starts[rival])
            row |= {f"{rival}.{n}": x for n, x in zip(likelihood.priors, fit.point, strict=True)}
            row[f"{rival}.log_likelihood"] = fit.log_likelihood
        return row

    store(replicate(lambda: correct.simulate(correct.start, rng), estimate, count, rng), outputs[0])
