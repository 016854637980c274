"""What follows from the chains: the draws, their summary, and impulse responses."""

from macrobeliefs.analysis.responses import response_bands, response_draws
from macrobeliefs.estimation.estimation import Estimation
from macrobeliefs.estimation.outputs import store_draws
from macrobeliefs.inference.diagnostics import by_time, diagnose
from macrobeliefs.inference.netcdf import spaced_draws
from macrobeliefs.inference.samplers import sampler
from macrobeliefs.likelihoods.base import ModelLikelihood
from macrobeliefs.storage.files import write_text


def run(estimation: Estimation) -> None:
    posterior, draws, name = estimation.posterior(), estimation.draws(), estimation.sampler
    points, log_posterior = draws.points(posterior)
    attributes: dict[str, str | int] = {
        "sampler": name,
        "walkers": points.shape[2],
        "lengths": " ".join(map(str, draws.length)),
        "acceptance": " ".join(f"{share:.3f}" for share in draws.acceptance),
        "marks": " ".join(estimation.marks),
    }
    verdict = getattr(sampler(name), "diagnose", diagnose)(points)
    files = [estimation.folder / file for file in ("posterior.nc", "summary.csv")]
    store_draws(
        files, posterior.names, by_time(points), by_time(log_posterior), attributes, verdict
    )
    if isinstance(likelihood := posterior.likelihood, ModelLikelihood):
        chosen = spaced_draws(files[0], estimation.settings.band_draws)
        responses = response_draws(likelihood, chosen, estimation.rng("responses"))
        text = response_bands(likelihood.model, responses).to_csv(index=False, float_format="%.6g")
        write_text(estimation.folder / "impulse_responses.csv", text)
