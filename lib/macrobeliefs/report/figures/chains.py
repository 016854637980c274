"""Figures with a panel for each parameter: what the chains found, and whether they settled."""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import gaussian_filter1d

from macrobeliefs.inference.diagnostics import LARGEST_R_HAT, r_hat
from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.report.figures import style
from macrobeliefs.report.figures.style import Axes, Figure
from macrobeliefs.report.results import Results
from macrobeliefs.report.symbols import figure_text


def _grid(
    results: Results, variant: str, parameters: list[str] | None, x: str, y: str
) -> tuple[Figure, Iterator[tuple[Axes, str, Floats]]]:
    draws, symbols = results.draws(variant), results.symbols
    names = parameters or list(draws)
    titles = [figure_text(name, symbols.get(name)) for name in names]
    figure, axes = style.panels(titles, 5 if len(names) <= 25 else 6, x, y, height=1.45)
    for panel in axes:
        panel.locator_params(nbins=3)
    return figure, zip(axes, names, (draws[name] for name in names), strict=True)


def priors_and_posteriors(
    results: Results, variant: str, parameters: list[str] | None = None
) -> Figure:
    figure, cells = _grid(results, variant, parameters, "Value", "Density")
    mode = results.mode(variant)["parameters"]
    for panel, name, draws in cells:
        prior = results.models[variant].priors.get(name)  # unknown in results of release 0.1.0
        low, high = np.quantile(draws, [0.001, 0.999])
        margin = 0.4 * (high - low) + 1e-9
        lower, upper = (prior.lower, prior.upper) if prior else (draws.min(), draws.max() + 1e-9)
        low, high = max(low - margin, lower), min(high + margin, upper)
        counts, edges = np.histogram(draws, 200, (low, high))
        grid, width = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
        spread = min(draws.std(), np.ptp(np.quantile(draws, [0.25, 0.75])) / 1.34)
        smoothing = max(1.3 * spread * draws.size**-0.2 / width, 1.0)
        density = gaussian_filter1d(counts / (draws.size * width), smoothing)
        panel.plot(grid, density, label="Posterior", **style.line(0))
        if prior:
            panel.plot(grid, np.exp(prior.log_density(grid)), label="Prior", **style.line(1))
        panel.axvline(mode.get(name, np.nan), color=style.GREY, linewidth=0.8, label="Joint mode")
        panel.set_ylim(0, 1.25 * density.max())
    style.legend(figure)
    return figure


def traces(results: Results, variant: str, parameters: list[str] | None = None) -> Figure:
    figure, cells = _grid(results, variant, parameters, "Stored draw", "Value")
    for panel, _, draws in cells:
        shown = np.arange(0, draws.shape[1], max(draws.shape[1] // 400, 1))
        for number, chain in enumerate(draws, start=1):
            panel.plot(shown, chain[shown], linewidth=0.4, alpha=0.8, label=f"Chain {number}")
    style.legend(figure)
    return figure


def recursive_means(results: Results, variant: str, parameters: list[str] | None = None) -> Figure:
    figure, cells = _grid(results, variant, parameters, "Stored draws", "Mean so far")
    for panel, _, draws in cells:
        counts = np.linspace(max(draws.shape[1] // 50, 1), draws.shape[1], 200).astype(int)
        for number, chain in enumerate(draws):
            means = chain.cumsum()[counts - 1] / counts
            panel.plot(
                counts, means, linewidth=1, label=f"Chain {number + 1}", **style.line(number)
            )
    style.legend(figure)
    return figure


def gelman_rubin(results: Results, variant: str, parameters: list[str] | None = None) -> Figure:
    figure, cells = _grid(results, variant, parameters, "Stored draws", "R-hat so far")
    for panel, _, draws in cells:
        counts = np.linspace(max(draws.shape[1] // 12, 4), draws.shape[1], 12).astype(int)
        panel.plot(counts, [r_hat(draws[:, :count, None])[0] for count in counts], label="R-hat")
        panel.axhline(LARGEST_R_HAT, label=f"Limit, {LARGEST_R_HAT}", linewidth=1, **style.line(1))
    style.legend(figure)
    return figure
