"""A paper's claims, and the rules that turn computed results into verdicts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import pandas as pd

from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.table import format_number

REPRODUCED, NOT_REPRODUCED, NOT_TESTABLE = VERDICTS = (
    "reproduced",
    "not reproduced",
    "not testable here",
)
COLUMNS = ["claim", "verdict", "rule", "evidence", "status"]
_USABLE_R_HAT = 1.1  # the customary limit before that of 1.01
GENERAL_RULES = (
    "A claim is reproduced if the comparisons in its rule hold, and not reproduced if they fail. "
    "All must hold, unless the rule asks for fewer.",
    "A comparison whose margin is within twice its simulation error is too close to call. If the "
    "verdict turns on it, or on figures that cannot be had, the claim is not testable here.",
    "Marginal densities are in logs: the bridge estimate, or Chib's after a Gibbs sampler. Where "
    "chains have not converged, the error is at least the distance to Laplace's value. "
    f"With an R-hat above {_USABLE_R_HAT}, or if independent estimates disagree, the density is "
    "not used.",
    "A marked verdict is provisional: it rests on a draft, or on chains that have not converged. "
    "One from simulated data says nothing about the paper.",
)


@dataclass(frozen=True)
class Comparison:
    """`holds` is None if the results cannot decide."""

    evidence: str
    holds: bool | None


@dataclass(frozen=True)
class Cause:
    """Why a claim is not reproduced, with the computed figures of the experiment that shows it."""

    kind: Literal["data vintage", "a mode", "a misprint", "unknown"]
    experiment: str


@dataclass(frozen=True)
class Claim:
    """Without a `test`, the claim cannot be tested, and `rule` says why."""

    text: str
    rule: str
    test: Callable[[Results], Sequence[Comparison]] | None = None
    variants: Sequence[str] = ()  # those that the test reads
    enough: int | None = None  # how many comparisons must hold, if not all
    cause: Callable[[Results], Cause] | None = None  # asked only if the claim is not reproduced


def above(what: str, value: float, other: float, error: float = 0.0) -> Comparison:
    """Whether `value` is above `other`. `error` is the simulation error of their difference."""
    if not all(map(math.isfinite, (value, other, error))):
        return Comparison(f"{what}: not available.", None)
    figures = f"{what}: {format_number(value)} against {format_number(other)}"
    if error:
        figures += f" (error {float(f'{error:.2g}'):g})"
    if error and abs(value - other) <= 2 * error:
        return Comparison(f"{figures}, too close to call.", None)
    return Comparison(f"{figures}.", bool(value > other))


def below(what: str, value: float, other: float, error: float = 0.0) -> Comparison:
    found = above(what, value, other, error)
    return Comparison(found.evidence, above(what, other, value, error).holds)


def fits_better(results: Results, variant: str, rival: str) -> Comparison:
    """Whether the first variant has the higher marginal data density."""
    what = f"{results.labels[variant]} vs {results.labels[rival]}"
    worst = max(results.summary(name)["r_hat"].max() for name in (variant, rival))
    if worst > _USABLE_R_HAT:
        return Comparison(f"{what}: not compared, since an R-hat is {worst:.2f}.", None)
    if disputed := [name for name in (variant, rival) if results.is_disputed(name)]:
        return Comparison(
            f"{what}: not compared, since estimates for {disputed[0]} disagree.", None
        )
    (own, own_error), (other, other_error) = (_density(results, v) for v in (variant, rival))
    return above(what, own, other, math.hypot(own_error, other_error))


def _density(results: Results, variant: str) -> tuple[float, float]:
    value, error = results.best_mdd(variant)[["log_mdd", "standard_error"]]
    if not results.converged(variant):
        laplace = results.mdd(variant)["log_mdd"].get("laplace", value)
        error = max(error, abs(value - laplace))
    return value, error


def leads(
    text: str,
    rule: str,
    *pairs: tuple[str, str],
    enough: int | None = None,
    cause: Callable[[Results], Cause] | None = None,
) -> Claim:
    """The claim that the first variant of each pair fits better than the second."""
    variants = [variant for pair in pairs for variant in pair]

    def test(results: Results) -> list[Comparison]:
        return [fits_better(results, *pair) for pair in pairs]

    return Claim(text, rule, test, variants, enough, cause)


def verdict(comparisons: Sequence[Comparison], enough: int | None = None) -> str:
    outcomes, needed = [found.holds for found in comparisons], enough or len(comparisons)
    if all(holds is None for holds in outcomes):
        return NOT_TESTABLE
    if outcomes.count(True) >= needed:
        return REPRODUCED
    return NOT_REPRODUCED if len(outcomes) - outcomes.count(False) < needed else NOT_TESTABLE


def scorecard(results: Results, claims: Sequence[Claim]) -> pd.DataFrame:
    """A row for each claim. Its evidence has a line for each comparison."""
    rows = []
    for claim in claims:
        results.begin("scorecard")
        found = _comparisons(results, claim)
        signs = {True: "Holds. ", False: "Fails. ", None: "Open. "}
        evidence = "\n".join(signs[one.holds] + one.evidence for one in found)
        outcome = verdict(found, claim.enough)
        rows.append([claim.text, outcome, claim.rule, evidence, results.stamp() if found else ""])
    return pd.DataFrame(rows, columns=COLUMNS)


def _comparisons(results: Results, claim: Claim) -> Sequence[Comparison]:
    """A user may have cut from a study's file what one of its claims reads."""
    if absent := [name for name in claim.variants if name not in results.labels]:
        return [Comparison(f"The study does not compute the variant '{absent[0]}'.", None)]
    try:
        return claim.test(results) if claim.test else []
    except FileNotFoundError as error:
        lacking = Path(error.filename).name if error.filename else "a file that the rule reads"
        return [Comparison(f"The study does not compute {lacking}.", None)]
