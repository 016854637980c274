"""Record Dynare's results for economy.mod in dynare.json, on the data in observed.m.

Run `python tests/reference/shocks/record.py` with Dynare 5.3 under Octave.
"""

import json
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from scipy.io import loadmat

HERE = Path(__file__).parent
VERSIONS = ("plain", "diffuse", "wide", "loglinear", "prefilter")
# Dynare's conditional forecast is a mean over simulated paths. Without noise, that mean is exact.
NO_NOISE = """
function x = randn(varargin)
  x = 0;
  if nargin && ~ischar(varargin{1})
    x = zeros(varargin{:});
  end
end
"""
RUN = """
dynare economy '-Dversion="{}"' nolog;
found.smooth = oo_.SmoothedVariables;
found.shocks = oo_.SmoothedShocks;
found.decomposition = oo_.shock_decomposition(1:M_.orig_endo_nbr, :, :);
found.shares = oo_.variance_decomposition / 100;
found.shares_by_horizon = oo_.conditional_variance_decomposition;
if isfield(oo_, 'conditional_forecast')
  found.conditional = oo_.conditional_forecast.cond.Mean;
  found.unconditional = oo_.conditional_forecast.uncond.Mean;
  found.controlled = oo_.conditional_forecast.controlled_exo_variables.Mean;
end
save('-v6', 'found.mat', '-struct', 'found');
"""


def plain(item):
    if isinstance(item, dict):
        return {key: plain(x) for key, x in item.items() if not key.startswith(("__", "AUX"))}
    return np.where(np.isnan(item), None, np.round(item, 9)).tolist()


def recorded(version):
    with tempfile.TemporaryDirectory() as folder:
        for name in ("economy.mod", "observed.m"):
            shutil.copy(HERE / name, folder)
        Path(folder, "randn.m").write_text(NO_NOISE)
        subprocess.run(["octave-cli", "--eval", RUN.format(version)], cwd=folder, check=True)
        return plain(loadmat(Path(folder, "found.mat"), simplify_cells=True))


if __name__ == "__main__":
    lines = [f'"{version}": {json.dumps(recorded(version))}' for version in VERSIONS]
    (HERE / "dynare.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
