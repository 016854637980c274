"""Places and small models that many tests use."""

from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "tests" / "reference"
US_DATA = ROOT / "examples" / "us_data.csv"
SMETS_WOUTERS = ROOT / "config" / "models" / "smets_wouters_2007.mod"

AUTOREGRESSION = """\
var y;
varexo e;
parameters rho mu;
rho = 0.5; mu = 1;
model(linear);
y = mu + rho*(y(-1) - mu) + e;
end;
shocks; var e; stderr 1; end;
estimated_params;
rho, beta_pdf, 0.5, 0.2;
mu, normal_pdf, 1, 1;
stderr e, inv_gamma_pdf, 1, 1;
end;
varobs y;
"""

SMALLEST_SETTINGS = {
    "search": {"starts": 1, "hops": 0, "steps": 10},
    "proposal": {"particles": 200, "rounds": 2},
    "chains": {"count": 2, "draws": 200, "burn_in": 50, "target_ess": 0},
    "mdd_draws": 200,
    "forecast_draws": 100,
    "band_draws": 10,
}


def shared(relative):
    """A file that is not ours to ship. Without it, the test is skipped."""
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"../shared/{relative} is absent")
    return path


def changed(text, old, new):
    """The text with a part replaced that it must have."""
    assert old in text
    return text.replace(old, new)


# With log utility and full depreciation, k = alpha beta exp(z) k(-1)^alpha exactly.
GROWTH = """\
var c k z;
varexo e;
parameters alpha beta rho;
alpha = 0.3; beta = 0.95; rho = 0.8;
model;
1/c = beta/c(+1)*alpha*exp(z(+1))*k^(alpha - 1);
c + k = exp(z)*k(-1)^alpha;
z = rho*z(-1) + e;
end;
shocks; var e; stderr 0.01; end;
"""
GROWTH_FORMULAS = (
    "steady_state_model; k = (alpha*beta)^(1/(1 - alpha)); c = k^alpha - k; z = 0; end;\n"
)
