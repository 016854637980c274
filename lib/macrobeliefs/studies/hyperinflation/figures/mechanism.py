"""Two figures of how the model works, without shocks, at one country's λ and gain."""

import numpy as np
from pydantic import PositiveInt

from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Axes, Figure
from macrobeliefs.report.results import Results
from macrobeliefs.report.symbols import figure_text
from macrobeliefs.studies.hyperinflation.model.economy import Economy
from macrobeliefs.studies.hyperinflation.stored import Country, percent

_HIGH = 0  # a regime with the high deficit


def compress(panel: Axes, linear: float) -> None:
    """A scale that is linear near zero and logarithmic beyond, to show calm and crisis alike."""
    panel.set_yscale("symlog", linthresh=linear, linscale=0.7)
    panel.yaxis.set_major_formatter(lambda value, _: f"{value:g}".replace("-", "−"))


def adaptive_and_rational(results: Results, variant: str) -> Figure:
    """Where expected inflation moves under each scheme, with the deficit at its high median."""
    country = Country(results, variant)
    economy = country.economy
    lam, theta, deficit = economy.lam, economy.theta, economy.deficits[_HIGH]
    low, high = (states[_HIGH] for states in economy.steady_states)
    breakdown = (1 - deficit) / lam
    beliefs = np.geomspace(low * (low / breakdown) ** 0.2, np.sqrt(high * breakdown), 400)
    changes = {
        "Adaptive: inflation less the belief": theta / (1 - deficit / (1 - lam * beliefs)),
        "Rational: next month's inflation less this month's": (
            1 + theta * lam - deficit - theta / beliefs
        )
        / lam,
    }
    figure, axes = style.panels(list(changes), 2, "Expected inflation, 100 log", height=3)
    for number, (panel, following) in enumerate(zip(axes, changes.values(), strict=True)):
        change = percent(following / beliefs)
        panel.plot(percent(beliefs), change, color=style.COLOURS[number])
        style.zero_line(panel)
        panel.set_ylabel("100 log")
        _arrows(panel, percent(beliefs), change, percent(low), percent(high))
        for state, name, stable in ((low, "π₁*", number == 0), (high, "π₂*", number == 1)):
            fill, label = (style.INK, "Stable") if stable else ("white", "Unstable")
            panel.plot(percent(state), 0, "o", c=style.INK, mfc=fill, label=f"{label} steady state")
            beside = (3, 8) if stable else (-18, 8)
            panel.annotate(name, (percent(state), 0), beside, textcoords="offset points")
    axes[0].plot([], [], " ", label=f"{country.label}: λ = {lam:.3f}, deficit = {deficit:.4f}")
    style.legend(figure)
    return figure


def _arrows(panel: Axes, x: Floats, change: Floats, low: float, high: float) -> None:
    for place in ((x[0] + low) / 2, (low + high) / 2, (high + x[-1]) / 2):
        marker = ">" if np.interp(place, x, change) > 0 else "<"
        panel.plot(place, 0, marker, color=style.GREY, markersize=6)


def escape_event(results: Results, variant: str, months: PositiveInt = 30) -> Figure:
    """Beliefs and inflation from either side of π₂*, with the deficit at its high median."""
    country = Country(results, variant)
    economy = country.economy
    low, high = (states[_HIGH] for states in economy.steady_states)
    unit = "100 log of the gross rate; logarithmic beyond 10"
    titles = [f"Belief, at the estimates for {figure_text(country.label)}", "Inflation"]
    figure, axes = style.panels(titles, 2, "Months", unit, 3)
    starts = {
        "Starts below π₂*": high**0.97 * low**0.03,
        "Starts above π₂*": high**0.97 / economy.lam**0.03,
    }
    for number, (label, start) in enumerate(starts.items()):
        for panel, path in zip(axes, _calm_path(economy, start, months), strict=True):
            panel.plot(percent(path), label=label, **style.line(number))
    for panel in axes:
        compress(panel, 10)
        panel.locator_params(axis="y", subs=[1, 2, 5])
        panel.axhline(percent(low), c=style.GREY, lw=0.8, label="π₁*, where resets lead")
        panel.axhline(percent(high), c=style.INK, lw=0.8, ls=":", label="π₂*, where escapes begin")
    style.legend(figure)
    return figure


def _calm_path(economy: Economy, start: float, months: int) -> tuple[Floats, Floats]:
    """Beliefs and inflation when every shock is at its median."""
    beliefs, inflation = np.full(months + 1, start), np.empty(months)
    for t in range(months):
        inflation[t] = economy.draw(_HIGH, beliefs[t], beliefs[max(t - 1, 0)], np.full(2, 0.5))
        beliefs[t + 1] = beliefs[t] + economy.gain * (inflation[t] - beliefs[t])
    return beliefs[:-1], inflation
