"""A paper's claims, and the rules that turn computed results into verdicts."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from macrobeliefs.errors import InputError
from macrobeliefs.report.results import Results
from macrobeliefs.report.tables.table import format_number

REPRODUCED, NOT_REPRODUCED, NOT_TESTABLE = VERDICTS = (
    "reproduced",
    "not reproduced",
    "not testable here",
)
COLUMNS = ["claim", "verdict", "rule", "evidence", "status", "cause"]
_USABLE_R_HAT = 1.1  # the customary limit before that of 1.01
_REAL_MASS = 0.05  # of the posterior, around a mode that can leave a comparison open
_DRAFT_SHORTFALL = 30.0  # log points; short searches have missed the best mode by up to 24
GENERAL_RULES = (
    "A claim is reproduced if the comparisons in its rule hold, and not reproduced if they fail. "
    "All must hold, unless the rule asks for fewer.",
    "A comparison whose margin is within twice its simulation error is too close to call. If the "
    "verdict turns on it, or on figures that cannot be had, the claim is not testable here.",
    "Marginal densities are in logs: the bridge estimate, or Chib's after a Gibbs sampler. Where "
    "chains have not converged, the error is at least the distance to Laplace's value. "
    f"With an R-hat above {_USABLE_R_HAT}, or if independent estimates disagree, the density is "
    "not used.",
    "A comparison at the highest mode is open if it is reversed at another mode that holds at "
    f"least {_REAL_MASS:.0%} of the posterior, by Laplace's approximation.",
    "A draft's short search can miss the best mode. So a draft decides only comparisons that need "
    f"no search, and leads in fit of more than {_DRAFT_SHORTFALL:.0f} log points. It leaves the "
    "others open, and says which way they point.",
    "A claim that is not reproduced names its cause: the data's vintage, a mode or a misprint, "
    "with the experiment that shows it. Where no experiment does, the cause is unknown.",
    "A marked verdict is provisional: it rests on a draft, or on chains that have not converged. "
    "One from simulated data says nothing about the paper.",
)


@dataclass(frozen=True)
class Comparison:
    """`holds` is None if the results cannot decide. A draft decides only what is `firm`."""

    evidence: str
    holds: bool | None
    firm: bool = False  # whether it would stand if a search had missed the best mode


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


def without_search(*comparisons: Comparison) -> list[Comparison]:
    """Comparisons that a draft may decide: at calibrated or published values, or on data alone."""
    return [replace(found, firm=True) for found in comparisons]


def higher_fit(what: str, value: float, other: float, error: float = 0.0) -> Comparison:
    """`above`, for log likelihoods or log densities. A draft may decide it if the gap is wide."""
    is_wide = abs(value - other) > _DRAFT_SHORTFALL + 2 * error
    return replace(above(what, value, other, error), firm=bool(is_wide))


def modes_of_real_mass(stored: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The highest mode in a `mode.json`, then the others that hold a real share of the posterior.

    Each gains its `number`, which is 1 for the highest, as in the table of modes.
    """
    return [
        {**mode, "number": number}
        for number, mode in enumerate(stored.get("modes") or [stored], start=1)
        if number == 1 or mode.get("mass", 0) >= _REAL_MASS
    ]


def across_modes(
    results: Results, variants: Sequence[str], compare: Callable[..., Comparison]
) -> Comparison:
    """The comparison at the highest modes, left open if other modes of real mass reverse it.

    `compare` receives one of `modes_of_real_mass` for each variant. What cannot be read from a
    mode's `parameters` must come from a task that has stored it by the mode's `number`.
    """
    highest, *others = product(*(modes_of_real_mass(results.mode(name)) for name in variants))
    found = compare(*highest)
    for modes in others if found.holds is not None else ():
        if (other := compare(*modes)).holds == (not found.holds):
            places = " and ".join(
                f"mode {mode['number']} of {results.labels[name]} ({mode['mass']:.0%} of the mass)"
                for name, mode in zip(variants, modes, strict=True)
                if mode["number"] > 1
            )
            return Comparison(f"{found.evidence} Reversed at {places}. {other.evidence}", None)
    return found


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
    return higher_fit(what, own, other, math.hypot(own_error, other_error))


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
        if "draft" in results.marks:
            found = [_in_a_draft(one) for one in found]
        signs = {True: "Holds. ", False: "Fails. ", None: "Open. "}
        evidence = "\n".join(signs[one.holds] + one.evidence for one in found)
        outcome = verdict(found, claim.enough)
        cause = _cause(results, claim) if outcome == NOT_REPRODUCED else ""
        status = results.stamp() if found else ""
        rows.append([claim.text, outcome, claim.rule, evidence, status, cause])
    return pd.DataFrame(rows, columns=COLUMNS)


def _in_a_draft(found: Comparison) -> Comparison:
    """A mode that was missed can move an estimate by any amount, so no margin is safe."""
    if found.firm or found.holds is None:
        return found
    leaning = "holds" if found.holds else "fails"
    return Comparison(f"{found.evidence} It {leaning} in this draft, which cannot decide it.", None)


def _cause(results: Results, claim: Claim) -> str:
    try:
        cause = claim.cause(results) if claim.cause else Cause("unknown", "")
    except (FileNotFoundError, InputError) as error:
        cause = Cause("unknown", _lacking(error))
    return f"{cause.kind}. {cause.experiment}".strip()


def _comparisons(results: Results, claim: Claim) -> Sequence[Comparison]:
    """A user may have cut from a study's file what one of its claims reads."""
    if absent := [name for name in claim.variants if name not in results.labels]:
        return [Comparison(f"The study does not compute the variant '{absent[0]}'.", None)]
    try:
        return claim.test(results) if claim.test else []
    except (FileNotFoundError, InputError) as error:
        return [Comparison(_lacking(error), None)]


def _lacking(error: Exception) -> str:
    """Any other fault than a missing file is raised again."""
    missing = error.__cause__ if isinstance(error, InputError) else error
    if not isinstance(missing, FileNotFoundError):
        raise error
    file = Path(missing.filename).name if missing.filename else "a file that the rule reads"
    return f"The study does not compute {file}."
