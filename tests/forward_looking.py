"""Small forward-looking models, for the tests of schemes and surveys."""

import macrobeliefs as mb
from common import ROOT

NKPC = ROOT / "config" / "models" / "nkpc.mod"
SCALAR = "pi = 0.9*pi(+1) + u; u = 0.8*u(-1) + e;"


def linear_model(folder, variables, equations, shocks="e", observables="", more=""):
    """Each shock has a standard deviation of one."""
    deviations = " ".join(f"var {shock}; stderr 1;" for shock in shocks.split())
    (file := folder / "model.mod").write_text(
        f"var {variables}; varexo {shocks};\nmodel(linear);\n{equations}\nend;\n"
        f"shocks; {deviations} end;\n{observables and f'varobs {observables};'}\n{more}"
    )
    return mb.load_model(file)


def under(model, scheme, **keys):
    return model.under(expectations=scheme, **({scheme: keys} if keys else {}))
