"""Models with timelines, for the tests of structural change."""

import pandas as pd
import yaml

from macrobeliefs.estimation.likelihood import build_likelihood
from macrobeliefs.estimation.variant import Variant
from macrobeliefs.estimation.variation import vary_model
from macrobeliefs.model.dynare.reader import parse_model

# Determinate if and only if phi is above one.
THREE_EQUATIONS = """\
var x p r u;
varexo e_u e_p e_r;
parameters kappa phi rho smoothing target shift;
kappa = 0.2; phi = 1.5; rho = 0.6; smoothing = 0.5; target = 2; shift = 0;
model(linear);
x = x(+1) - (r - p(+1)) + u;
p = target + 0.99*(p(+1) - target) + kappa*x + e_p;
r = smoothing*r(-1) + (1 - smoothing)*(target + phi*(p - target)) + shift + e_r;
u = rho*u(-1) + e_u;
end;
shocks; var e_u; stderr 1; var e_p; stderr 0.5; var e_r; stderr 0.3; end;
estimated_params;
phi, , 0, 4;
rho, , 0, 1;
target, , -5, 10;
end;
varobs x p r;
"""


def likelihood_of(text, variant, periods):
    """The likelihood of a sample of zeros, under a variant written in YAML."""
    variant = Variant.model_validate(yaml.safe_load(variant))
    model = vary_model(parse_model(text), variant)
    return build_likelihood(
        model, variant, pd.DataFrame(0.0, range(periods), list(model.observables)), {}
    )
