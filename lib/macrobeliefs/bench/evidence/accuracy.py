"""Estimate each target with many seeds, and compare with the answer."""

import logging
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from macrobeliefs.bench.evidence.targets import TARGETS, USUAL, Target
from macrobeliefs.errors import InputError, did_you_mean
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.run import run_stages
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.inference.settings import Settings
from macrobeliefs.model.model import Model
from macrobeliefs.progress import Step, in_steps, shown_by
from macrobeliefs.report.results import Results

log = logging.getLogger(__name__)

_BRIEF = {"replicates": 1, "search": {"starts": 0, "steps": 2}, "mdd_draws": 100, "band_draws": 10}
_BRIEF |= {"proposal": {"particles": 100, "rounds": 1}, "chains": {"draws": 100, "target_ess": 0}}


@dataclass(frozen=True)
class Trial:
    case: str
    seed: int
    answer: float
    log_mdd: float
    standard_error: float
    own_log_mdd: float  # the sampler's own estimate, if it has one
    warned: bool  # on the estimate itself; unconverged chains count only at standard effort
    converged: bool
    cpu_seconds: float


def trials(cases: Sequence[str], seeds: Iterable[int], settings: Settings) -> list[Trial]:
    for case in cases:
        if case not in TARGETS:
            hint = did_you_mean(case, TARGETS) or f" There are {', '.join(TARGETS)}."
            raise InputError(f"there is no case '{case}'.{hint}", "--case")
    found: list[Trial] = []
    runs = product(cases or USUAL, seeds)
    for case, seed in in_steps(runs, lambda run: Step("{}, seed {}".format(*run))):
        if not found or found[-1].case != case:
            first = TARGETS[case](np.random.default_rng(0))
            trial(case, first, 0, Settings.model_validate(_BRIEF))  # compiling does not count
        found.append(trial(case, TARGETS[case](np.random.default_rng(seed)), seed, settings))
        last = found[-1]
        log.info("%s, seed %d: %.2f ± %.2f", case, seed, last.log_mdd, last.standard_error)
    return found


def trial(case: str, target: Target, seed: int, settings: Settings) -> Trial:
    model, started = Model(case, (), (), (), (), {}), time.process_time()
    with tempfile.TemporaryDirectory() as name, _quietly(), shown_by(lambda status: None):
        folder = Path(name, case)
        run_stages(
            Estimation(case, folder, model, Variant(), settings, seed, own=target.likelihood)
        )
        results = Results.of_variant(folder)
        table, converged = results.mdd(case), results.converged(case)
    value, error, warning = table.loc["bridge", ["log_mdd", "standard_error", "warning"]]
    own = table["log_mdd"].get(settings.chains.sampler, np.nan)
    warned = bool(warning) or (settings.chains.target_ess > 0 and not converged)
    seconds = time.process_time() - started
    return Trial(case, seed, target.log_mdd, value, error, own, warned, converged, seconds)


@contextmanager
def _quietly() -> Iterator[None]:
    logging.disable(logging.WARNING)
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)


def accuracy_table(found: Sequence[Trial]) -> str:
    """Covered means within two stated errors, and wrong means beyond both 0.5 and three."""
    rows = []
    for case, runs in pd.DataFrame(found).groupby("case", sort=False):
        errors, stated = runs["log_mdd"] - runs["answer"], runs["standard_error"]
        known, far = errors.notna().any(), ~(errors.abs() <= np.maximum(0.5, 3 * stated))
        rows.append(
            {
                "case": case,
                "seeds": len(runs),
                "bias": errors.mean(),
                "standard deviation": (errors if known else runs["log_mdd"]).std(),
                "largest error": errors.abs().max(),
                "stated error": stated.mean(),
                "covered": f"{(errors.abs() <= 2 * stated).sum()}" if known else "",
                "warned": runs["warned"].sum(),
                "silently wrong": f"{(far & ~runs['warned']).sum()}" if known else "",
                "CPU seconds": f"{runs['cpu_seconds'].mean():.1f}",
            }
        )
    return pd.DataFrame(rows).to_string(index=False, float_format="{:.3f}".format, na_rep="")
