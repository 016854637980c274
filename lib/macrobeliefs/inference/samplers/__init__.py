"""Samplers of a posterior, and their registry.

A sampler is a module here, and the setting `chains.sampler` is its name. It defines

    sample(posterior, proposal, settings, count, rng) -> Draws

for `count` independent chains. For a Markov chain, `inference.chains.run_chains` supplies the
burn-in, the stopping rule and the checkpoints. A sampler that must be judged by other means than
R-hat and effective sample sizes over time also defines `diagnose(points) -> Diagnostics`.
"""

import pkgutil
from importlib import import_module
from types import ModuleType


def sampler_names() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__)]


def sampler_module(name: str) -> str:
    return f"{__name__}.{name}"


def sampler(name: str) -> ModuleType:
    return import_module(sampler_module(name))
