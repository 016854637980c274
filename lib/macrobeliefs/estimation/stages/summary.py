"""What follows from the chains: draws, summary, marginal data density and impulse responses."""

import numpy as np

from macrobeliefs.analysis.responses import response_bands, response_draws
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.outputs import store_draws
from macrobeliefs.estimation.stages.mdd import store_marginal_densities
from macrobeliefs.inference.draws import spaced_draws
from macrobeliefs.inference.posterior import Posterior
from macrobeliefs.inference.samplers.chains import Chain, load_chains
from macrobeliefs.storage.files import write_text


def run(estimation: Estimation) -> None:
    likelihood = estimation.likelihood()
    store_posterior(estimation, Posterior(likelihood))
    draws = spaced_draws(estimation.folder / "posterior.nc", estimation.settings.band_draws)
    responses = response_draws(likelihood, draws, estimation.rng("responses"))
    text = response_bands(likelihood.model, responses).to_csv(index=False, float_format="%.6g")
    write_text(estimation.folder / "impulse_responses.csv", text)


def store_posterior(estimation: Estimation, posterior: Posterior) -> None:
    """Write posterior.nc, summary.csv and mdd.csv."""
    chains = [chain for file in estimation.chain_files for chain in load_chains(file)]
    _store_draws(estimation, posterior, chains)
    store_marginal_densities(estimation, posterior, chains)


def _store_draws(estimation: Estimation, posterior: Posterior, chains: list[Chain]) -> None:
    points, log_slopes = zip(*(posterior.transform(chain.free) for chain in chains), strict=True)
    log_posterior = np.array([chain.density for chain in chains]) - np.sum(log_slopes, axis=2)
    attributes: dict[str, str | int] = {
        "sampler": estimation.settings.chains.sampler,
        "lengths": " ".join(str(chain.length) for chain in chains),
        "acceptance": " ".join(f"{chain.acceptance:.3f}" for chain in chains),
        "marks": " ".join(estimation.marks),
    }
    files = [estimation.folder / name for name in ("posterior.nc", "summary.csv")]
    store_draws(files, posterior.names, np.array(points), log_posterior, attributes)
