"""The file posterior.nc, in the layout of ArviZ. Draws are (chains, draws, parameters)."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from macrobeliefs.numerics.compiled import Floats
from macrobeliefs.storage.files import replacing

_STORED_AS = {"chain": "chain (parameter)", "draw": "draw (parameter)"}  # ArviZ's dimensions


def save_draws(
    path: Path,
    names: Sequence[str],
    draws: Floats,
    log_posterior: Floats,
    attributes: Mapping[str, str | int],
) -> None:
    """Write the netCDF file that `arviz.from_netcdf` opens."""
    import xarray

    dimensions = ("chain", "draw")
    coordinates = {
        name: np.arange(size) for name, size in zip(dimensions, draws.shape, strict=False)
    }
    stored = [_STORED_AS.get(name, name) for name in names]
    groups = {
        "posterior": {name: (dimensions, draws[:, :, i]) for i, name in enumerate(stored)},
        "sample_stats": {"lp": (dimensions, log_posterior)},
    }
    described = {"format": 1, "inference_library": "macrobeliefs", **attributes}
    tree = {name: xarray.Dataset(group, coordinates, described) for name, group in groups.items()}
    with replacing(path) as scratch:
        xarray.DataTree.from_dict(tree).to_netcdf(scratch, engine="h5netcdf")


def load_draws(path: Path) -> dict[str, Floats]:
    """Each parameter's (chains, draws), from a file of `save_draws`."""
    import xarray

    with xarray.open_dataset(path, group="posterior", engine="h5netcdf") as posterior:
        return {str(name).split()[0]: values.to_numpy() for name, values in posterior.items()}


def spaced_draws(path: Path, count: int) -> Floats:
    """`count` evenly spaced draws (count, parameters) from all the chains of a file."""
    pooled = np.column_stack([draws.ravel() for draws in load_draws(path).values()])
    return pooled[np.linspace(0, len(pooled) - 1, count).astype(int)]


def open_with_arviz(path: Path) -> Any:
    """An InferenceData from ArviZ 0.x, which Python 3.11 has, and a DataTree from 1.x."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # 0.x announces 1.x
        import arviz

    stored = arviz.from_netcdf(path)
    stored.load()
    stored.close()
    return stored
