"""What remains of a scheme's lead once it and the rational model both have switching volatility."""

import math
from typing import NamedTuple

import pandas as pd

from macrobeliefs.report.results import Results, with_volatility
from macrobeliefs.report.tables.table import Table

_RATIONAL = "rational"
_WEAK = 1.0  # log points, or odds of about 3 to 1


class _Lead(NamedTuple):
    size: float
    error: float
    is_disputed: bool


def _lead(results: Results, variant: str, rival: str) -> _Lead:
    if not {variant, rival} <= set(results.sampled):
        return _Lead(math.nan, math.nan, False)
    own, other = results.best_mdd(variant), results.best_mdd(rival)
    error = math.hypot(own["standard_error"], other["standard_error"])
    disputed = results.is_disputed(variant) or results.is_disputed(rival)
    return _Lead(own["log_mdd"] - other["log_mdd"], error, disputed)


def _controlled(results: Results) -> list[str]:
    """The schemes that were estimated with and without switching volatility."""
    has_control = with_volatility(_RATIONAL) in results.sampled
    others = [name for name in results.sampled if name != _RATIONAL and has_control]
    return [name for name in others if with_volatility(name) in results.sampled]


def remaining_lead(results: Results) -> list[str]:
    """For each such scheme, a few plain sentences."""
    return [_verdict(results, name) for name in _controlled(results)]


def _verdict(results: Results, name: str) -> str:
    control, label = with_volatility(_RATIONAL), results.labels[name]
    before, alone = _lead(results, name, _RATIONAL), _lead(results, name, control)
    after = _lead(results, with_volatility(name), control)
    text = ""
    if math.isfinite(before.size):
        text += f"{label} is {_gap(before)} rational expectations. "
    text += (
        f"{'It' if text else label} is {_gap(alone)} a rational model with calm and turbulent "
        f"times. When both models have such times, it is {_gap(after)} the rational one"
    )
    if after.is_disputed or not math.isfinite(after.size):
        return f"{text}, but that figure is in dispute, so it is open what remains."
    if after.size > max(_WEAK, 2 * after.error):
        return f"{text}: that much of a lead is not explained by two levels of volatility."
    return f"{text}: no lead remains that would say anything about expectations."


def _gap(lead: _Lead) -> str:
    return f"{abs(lead.size):.1f} log points {'ahead of' if lead.size > 0 else 'behind'}"


def controls(results: Results) -> Table:
    """Log marginal data densities with constant and with switching volatility."""

    def density(name: str) -> float:
        return results.best_mdd(name)["log_mdd"] if name in results.sampled else math.nan

    rows = [
        {
            ("", "scheme"): results.labels.get(name, "Rational"),
            ("Log marginal density", "constant volatility"): density(name),
            ("Log marginal density", "switching volatility"): density(with_volatility(name)),
            ("Lead over rational", "constant"): _lead(results, name, _RATIONAL).size,
            ("Lead over rational", "switching"): _lead(
                results, with_volatility(name), with_volatility(_RATIONAL)
            ).size,
        }
        for name in [_RATIONAL, *_controlled(results)]
    ]
    return Table(pd.DataFrame(rows), remaining_lead(results))
